import type { Rendering } from "./rendering.js";
import { attributesOf, copyAttributes, tagFinder } from "./tags-in.js";

interface Submit {
  readonly attributes: ReadonlyMap<string, string>;
  /** It is from `f.submit` or `f.button`. */
  readonly ours: boolean;
}

const ELSEWHERE = ["formaction", "formmethod", "formtarget"];
const CARRIED = ["name", "value", "formenctype", "formnovalidate", "data-ko-confirm", ...ELSEWHERE];

/** Row buttons and the builder's own inputs are most of a long form, so the search leaves them out. */
const BUTTON = 'button(?! type="submit" name="_intent" value="(?:add|remove|up|down|refresh):)';
const CANDIDATES = `template|${BUTTON}|input(?! type="hidden"| name="[^"]*" id="[^"]*?" type="(?!submit|image))`;
const findTags = tagFinder(CANDIDATES);

/** A candidate, or a tag that could hide one. This search is several times faster than `findTags`. */
const MAY_MATTER = new RegExp(`<(?:${CANDIDATES}|/template|/?script|/?style)`, "gi");

/** A button, or the type of an input that submits. With only two words to look for, this search is faster again. */
const MAY_SUBMIT = new RegExp(`<${BUTTON}|type\\s*=(?<!<button type=)\\s*["']?(?:submit|image)`, "i");
const ROW_START = "<!--row ";

/** The markup from the row of the first submit button on. That button usually ends the form. */
function fromFirstSubmit(markup: string): string {
  const first = markup.search(MAY_SUBMIT);
  if (first < 0) return "";
  const start = markup.lastIndexOf(ROW_START, first);
  // An element that hides the button may start in an earlier row, and its end tag tells of that.
  return start < 0 || /<\/(?:template|script|style)/i.test(markup.slice(start)) ? markup : markup.slice(start);
}

/** The markup without the rows in which nothing matters, which in a long form is nearly all of them. */
function relevantRows(markup: string): string {
  let [relevant, end] = ["", 0];
  for (const { index } of markup.matchAll(MAY_MATTER)) {
    if (index < end) continue;
    const start = Math.max(0, markup.lastIndexOf(ROW_START, index));
    end = markup.indexOf(ROW_START, index) + 1 || markup.length + 1;
    relevant += markup.slice(start, end - 1);
  }
  return relevant;
}

/** The submit buttons that belong to the form, in page order. */
function submitsIn(markup: string, { submits }: Rendering, formId: unknown): Submit[] {
  const found: Submit[] = [];
  let templates = 0;
  for (const tag of findTags(relevantRows(fromFirstSubmit(markup)))) {
    const { name, text } = tag;
    if (name.endsWith("template")) templates += name === "template" ? 1 : -1;
    else if (!templates && (name === "button" || (name === "input" && /submit|image/i.test(text)))) {
      const attributes = attributesOf(tag);
      const type = attributes.get("type")?.toLowerCase() ?? "";
      const isSubmit = name === "button" ? !/^(button|reset)$/.test(type) : /^(submit|image)$/.test(type);
      if (isSubmit && (attributes.get("form") ?? formId) === formId)
        found.push({ attributes, ours: submits.has(text) });
    }
  }
  return found;
}

function maySave({ attributes }: Submit): boolean {
  const intent = attributes.get("name") === "_intent" ? attributes.get("value") : "save";
  return intent === "save" && attributes.get("formmethod")?.toLowerCase() !== "dialog";
}

/** How far a button is from a plain save. Back and Cancel skip the rules, and Preview goes elsewhere. */
function distance({ attributes }: Submit): number {
  if (attributes.has("data-default")) return 0;
  return attributes.has("formnovalidate") ? 3 : ELSEWHERE.some((name) => attributes.has(name)) ? 2 : 1;
}

/** Whether a button's name tells the server nothing but to save. */
function isUnnamed({ attributes, ours }: Submit): boolean {
  const name = attributes.get("name") ?? "commit";
  return name === "commit" || name === "_intent" || (ours && name === "button");
}

/** The builder's first button wins, but a name of its own does not put it ahead of an earlier hand-written Save. */
function saveAmong(submits: readonly Submit[]): Submit | undefined {
  const possible = submits.filter(maySave);
  const least = possible.reduce((most, each) => Math.min(most, distance(each)), Infinity);
  const nearest = possible.filter((each) => distance(each) === least);
  const ours = nearest.find((each) => each.ours);
  if (ours && isUnnamed(ours)) return ours;
  return nearest.find((each) => each === ours || isUnnamed(each)) ?? nearest[0];
}

/** Whether nothing can submit but one button of the builder's that saves, as in most forms. */
function hasOnlySave(body: string, { submits }: Rendering): boolean {
  const [only] = submits;
  if (!only || submits.size > 1 || /_intent|formmethod/.test(only)) return false;
  const at = body.lastIndexOf(only);
  return at >= 0 && !MAY_SUBMIT.test(body.slice(0, at)) && !MAY_SUBMIT.test(body.slice(at + only.length));
}

/** Enter presses a form's first submit button. Where that may not be Save, a hidden one that posts the same goes first. */
export function defaultButton(rendering: Rendering, body: string, formId: unknown): string {
  const inRows =
    rendering.hasRowButtons ||
    rendering.templates.distinct.some(({ markup }) => submitsIn(markup, rendering, formId).length);
  if (!inRows && hasOnlySave(body, rendering)) return "";
  const submits = submitsIn(body, rendering, formId);
  const save = saveAmong(submits);
  if (!inRows && save === submits[0]) return "";
  return `<button hidden="hidden"${save ? copyAttributes(save.attributes, CARRIED) : ""}></button>`;
}
