import { shapesOf } from "../model/shape.js";
import { typeOf } from "../model/types/type.js";
import { isDoubtedIfTyped } from "../model/typing/doubts.js";
import { controlHidden } from "../model/wire/hidden.js";
import type { Rendering } from "./rendering.js";
import { attributesOf, tagFinder } from "./tags-in.js";

const findControls = tagFinder("input|select|textarea");

/**
 * Finds the text boxes, hand-written ones too, in which this language could mean something else by ISO text. The server
 * is told of them, and the page gets the extra that judges them.
 */
export function noteTypedDates(rendering: Rendering, body: string): void {
  const { subject, valueLocale, templates, root } = rendering;
  if (!subject.isParsed) return;
  for (const shape of shapesOf(subject.root.shape)) {
    for (const field of shape.fields) {
      if (!isDoubtedIfTyped(typeOf(field), valueLocale)) continue;
      const markup = body + [...templates.distinct].map((each) => each.markup).join("");
      const areBoxes = findControls(markup).flatMap((tag) => {
        const { name = "", type = "text" } = Object.fromEntries(attributesOf(tag));
        if (name !== field.name && !name.endsWith(`[${field.name}]`)) return [];
        return tag.name !== "select" && /^(text|search|tel)$/i.test(type);
      });
      if (areBoxes.includes(true)) rendering.extras.add("dates");
      // A name in a row's template does not tell its model, so another model's date input may be among these.
      if (areBoxes.length && !areBoxes.includes(false))
        rendering.post(controlHidden(root, shape.name, field.name, "text"));
    }
  }
}
