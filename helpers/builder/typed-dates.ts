import { shapesOf } from "../model/shape.js";
import { typeOf } from "../model/types/type.js";
import { isDoubtedIfTyped } from "../model/typing/doubts.js";
import { controlHidden } from "../model/wire/hidden.js";
import type { Rendering } from "./rendering.js";
import { attributesOf, tagFinder } from "./tags-in.js";

const findControls = tagFinder("input|select|textarea");

function controlsIn(markup: string): [name: string, isBox: boolean][] {
  return findControls(markup).map((tag) => {
    const { name = "", type = "text" } = Object.fromEntries(attributesOf(tag));
    return [name, tag.name !== "select" && /^(text|search|tel)$/i.test(type)];
  });
}

/**
 * Finds the text boxes, hand-written ones too, in which this language could mean something else by ISO text. The server
 * is told of them, and the page gets the extra that judges them.
 */
export function noteTypedDates(rendering: Rendering, body: string): void {
  const { subject, valueLocale, templates, root } = rendering;
  if (!subject.isParsed) return;
  let controls: [name: string, isBox: boolean][] | undefined;
  for (const shape of shapesOf(subject.root.shape)) {
    for (const field of shape.fields) {
      if (!isDoubtedIfTyped(typeOf(field), valueLocale)) continue;
      controls ??= controlsIn(body + [...templates.distinct].map((each) => each.markup).join(""));
      const own = controls.filter(([name]) => name === field.name || name.endsWith(`[${field.name}]`));
      const boxes = own.filter(([, isBox]) => isBox);
      if (!boxes.length) continue;
      rendering.extras.add("dates");
      // A name in a row's template does not tell its model, so another model's date input may be among these.
      if (boxes.length === own.length) rendering.post(controlHidden(root, shape.name, field.name, "text"));
    }
  }
}
