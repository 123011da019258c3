import { checksum } from "../model/checksum.js";
import { TEMPLATE_PLACE } from "../model/paths.js";
import { UsageError } from "../model/usage-error.js";
import { attributesOf, copyAttributes, type FoundTag, tagFinder } from "./tags-in.js";

const findTags = tagFinder("form|button|template");

/** The attributes of a form that say how it looks, and so stay with its button. */
const APPEARANCE = ["class", "style", "hidden", "data-bind"];

function hasClass(form: FoundTag, name: string): boolean {
  return !!attributesOf(form).get("class")?.split(" ").includes(name);
}

function refusal(tag: FoundTag): UsageError {
  const reason = "A browser would end the outer form there, and the rest of it would not be saved.";
  return new UsageError(
    hasClass(tag, "ko-form")
      ? `A formFor is inside another formFor. ${reason} Put it after the outer one, or use f.fieldsFor for nested records.`
      : `The block of formFor holds ${tag.text}. ${reason} Use buttonTo, or put that form after this one and give its controls form="its-id".`,
  );
}

function namesTemplateRow(markup: string): boolean {
  return markup.search(TEMPLATE_PLACE) >= 0;
}

/**
 * HTML has no form inside a form. A `buttonTo` leaves its button in place, tied by `form=` to a form that goes after
 * the outer one, and any other form is refused. This reads markup, which may have been made before the block ran.
 */
export class InnerForms {
  /** The forms to put after the outer one. */
  markup = "";
  private readonly ids = new Map<string, string>();

  constructor(private readonly prefix: string) {}

  /** Gives the markup without the forms that were in it. */
  takeFrom(markup: string): string {
    if (!/<\/?form/i.test(markup)) return markup;
    const tags = findTags(markup);
    let [kept, from, templates] = ["", 0, 0];
    for (let at = 0; at < tags.length; at++) {
      const tag = tags[at] as FoundTag;
      if (tag.name.endsWith("template")) templates += tag.name === "template" ? 1 : -1;
      if (!tag.name.endsWith("form")) continue;
      const [button, buttonEnd, formEnd] = tags.slice(at + 1, at + 4) as [FoundTag, FoundTag, FoundTag?];
      if (formEnd?.name === "/form" && button.start === tag.end && hasClass(tag, "button_to")) {
        const inputs = markup.slice(buttonEnd.end, formEnd.start);
        kept +=
          markup.slice(from, tag.start) + this.split(tag, button, markup.slice(button.end, buttonEnd.end), inputs);
        from = formEnd.end;
        at += 3;
        // A `<template>` is parsed apart from the form around it, so a form may be in one.
      } else if (!templates) throw refusal(tag);
    }
    return kept + markup.slice(from);
  }

  /** Keeps a `buttonTo`'s form, and gives what stays in its place. */
  private split(form: FoundTag, button: FoundTag, label: string, inputs: string): string {
    const attributes = attributesOf(form);
    const others = [...attributes.keys()].filter((name) => name !== "action" && !APPEARANCE.includes(name));
    const rest = copyAttributes(attributes, others);
    if (namesTemplateRow(rest + inputs)) {
      throw new UsageError(
        "The added rows share the form of a buttonTo, so its params and form options cannot hold a row's fieldName " +
          "or fieldId. Put that in its URL, or in the button's name and value.",
      );
    }
    const action = attributes.get("action") ?? "";
    const whole = `${copyAttributes(attributes, ["class", "action"])}${rest} hidden>${inputs}</form>`;
    let id = this.ids.get(whole);
    if (id === undefined) {
      // Two forms of a page may have one prefix, and the checksum keeps each button from the other's address.
      const target = checksum(action + inputs.replace(/name="_csrf" value="[^"]*"/, "")).toString(36);
      id = attributes.get("id") ?? `${this.prefix}-button-${this.ids.size}-${target}`;
      this.ids.set(whole, id);
      this.markup += `<form${attributes.has("id") ? "" : ` id="${id}"`}${whole}`;
    }
    // The script fills in a new row's place only inside the row.
    const address = namesTemplateRow(action) ? ` formaction="${action}"` : "";
    return `<span${copyAttributes(attributes, APPEARANCE)}>${button.text.slice(0, -1)} form="${id}"${address}>${label}</span>`;
  }
}
