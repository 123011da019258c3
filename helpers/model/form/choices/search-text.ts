/** The text that was posted from a lookup's search box. */
import { lastText } from "../../input/envelope.js";
import { type Field, toArray } from "../../shape.js";
import { FIND, FOUND } from "../../wire/choices.js";
import type { Row } from "../row.js";

function postedText({ posted }: Row, under: string, { name }: Field): string {
  const texts = posted?.get(under);
  return (texts instanceof Map && lastText(texts.get(name))?.trim()) || "";
}

export function searchText(row: Row, field: Field): string {
  return postedText(row, FIND, field);
}

/** Whether saving would drop the text. It has served once the visitor has seen its results and has a choice. */
export function isUnchosen(row: Row, field: Field): boolean {
  const text = searchText(row, field);
  const hasChoice = toArray(row.entered(field.name)).some((id) => id !== "");
  return !!text && !(hasChoice && text === postedText(row, FOUND, field));
}
