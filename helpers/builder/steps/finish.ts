import type { StepsData } from "../../model/description.js";
import type { Row } from "../../model/form/row.js";
import { filesToChooseAgain, secretsToRetype, stepOfError } from "../../model/form/steps.js";
import { controlId, joinPath, type Place } from "../../model/paths.js";
import type { Field } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import { AFTER_CONFLICT, ENDS_EARLY, RETYPE, STEP } from "../../model/wire/steps.js";
import { say } from "../../model/wording.js";
import { note } from "../elements/notes.js";
import { placeOf } from "../error-display.js";
import type { FormBuilder } from "../form-builder.js";
import { escapeText } from "../html.js";
import { nameOfRow } from "../model-words.js";
import type { Rendering, RowScope } from "../rendering.js";
import { tag, tokens, withClass } from "../tag.js";
import { moveButton, type StepPage } from "./parts.js";
import { reviewData } from "./review.js";
import { STEP_END, SUBMIT_END, SUBMIT_START } from "./step.js";

type Builder = new (scope: RowScope) => unknown;

/** A field's second control has its name, and an id of its own. */
function placeAgain({ root }: Rendering, row: Row): Place {
  const place = placeOf(row, root);
  return { ...place, id: `${place.id}-again` };
}

/** A second control for a field of an earlier step. It follows all steps, so its value is the last of its name. */
function inputAgain(rendering: Rendering, [row, field]: [Row, Field], Class: Builder): string {
  const { catalogue } = rendering;
  const f = new Class({ rendering, row, place: placeAgain(rendering, row), inert: false }) as FormBuilder;
  const [own, where] = [catalogue.label(row.shape, field), nameOfRow(row, catalogue)];
  const label = where ? say(catalogue, "in_row", { row: where, message: own }) : own;
  const markup = String(f.input(field.name, { label, bind: false }));
  // Outside its row, these attributes would bind the markup to the root's field of that name.
  return tag("div", { "data-retype": "" }, where ? markup.replace(/ data-(field|error)="[^"]*"/g, "") : markup);
}

/** A file that the server has no room to keep can still be sent with the last submit. */
function lostFilesBlock(rendering: Rendering, { form, shown, isLast }: StepPage, Class: Builder): string {
  const lost = isLast ? filesToChooseAgain(form, shown) : [];
  const inputs = lost.map((each) => inputAgain(rendering, each, Class));
  return inputs.length ? tag("div", { "data-last-step": "" }, inputs.join("")) : "";
}

/** Controls for passwords that were typed earlier. */
function retypeBlock(rendering: Rendering, { isLast }: StepPage, secrets: [Row, Field][], Class: Builder): string {
  const { theme, catalogue } = rendering;
  if (!secrets.length) return "";
  rendering.post([RETYPE, secrets.map(([row, { name }]) => joinPath(row.path, name)).join(" ")]);
  const inputs = secrets.map((each) => inputAgain(rendering, each, Class));
  const why = tag("p", { class: tokens(theme.wrapper, theme.note) }, escapeText(say(catalogue, "steps.retype")));
  return tag("div", { "data-last-step": "", hidden: !isLast }, why + inputs.join(""));
}

/** The template's own plain submit is the last step's, in place of the one from `f.stepButtons`. */
function withLastSubmit({ submits }: Rendering, { isLast }: StepPage, markup: string): string {
  const plain = [...submits].filter(
    (start) =>
      / name="(commit|button)"/.test(start) &&
      start.includes(' type="submit"') &&
      !/ (data-last-step|form[a-z]+)="/.test(start) &&
      markup.includes(start),
  );
  let finished = markup;
  for (const start of plain) {
    const marked = `${start.slice(0, -1)} data-last-step=""${isLast ? "" : ' hidden="hidden"'}>`;
    submits.add(marked);
    finished = finished.replaceAll(start, () => marked);
  }
  return finished.replace(new RegExp(`${SUBMIT_START}(.*?)${SUBMIT_END}`, "gs"), plain.length ? "" : "$1");
}

/** A link cannot open a hidden step without the script, so the summary has a button for an error there. */
function linkSummary(rendering: Rendering, { form, shown, active }: StepPage, secrets: [Row, Field][]): void {
  rendering.errors.elsewhere = (row, name, text) => {
    const step = stepOfError(form, row, name);
    if (step && step !== shown && active.includes(step))
      return moveButton({ kind: "errors", to: step.name }, withClass(rendering.theme.link), text);
    const isRetyped = secrets.some(([owner, field]) => owner === row && field.name === name);
    return isRetyped ? tag("a", { href: `#${controlId(placeAgain(rendering, row), name)}` }, text) : undefined;
  };
}

/** Completes a form in steps, now that it is known what the template rendered. */
export function finishSteps(rendering: Rendering, markup: string, Class: Builder): string {
  const page = rendering.steps;
  if (!page) return markup;
  const { form, steps, shown, isLast, rendered } = page;
  const missing = steps.find((each) => !rendered.has(each));
  if (missing) {
    throw new UsageError(
      `The form lacks the step "${missing.name}". Render every step with f.step, and it hides all but one.`,
    );
  }
  const secrets = secretsToRetype(form, shown);
  rendering.post([STEP, shown.name]);
  if (form.move && form.move.kind !== "errors") rendering.errors.heading = "step_summary";
  linkSummary(rendering, page, secrets);
  const parts = withLastSubmit(rendering, page, markup).split(STEP_END);
  const tail = parts.pop();
  const early = isLast && shown !== steps.at(-1) ? note(ENDS_EARLY, "1") : "";
  const conflict = form.showsStored ? note(AFTER_CONFLICT, "1") : "";
  const again = lostFilesBlock(rendering, page, Class) + retypeBlock(rendering, page, secrets, Class);
  return parts.join("") + again + tail + early + conflict;
}

/** Enter presses a form's first submit button. On the last step this one submits nothing, so the next one counts. */
export function enterButton({ steps: page }: Rendering): string {
  const type = page?.isLast ? "button" : "submit";
  return page ? moveButton({ kind: "next" }, { type, hidden: true, "data-enter": "" }, "") : "";
}

export function stepsData(rendering: Rendering): StepsData | undefined {
  return (
    rendering.steps && { list: rendering.steps.steps, heading: rendering.errors.heading, ...reviewData(rendering) }
  );
}
