import { type Choice, checkedChoices } from "../../model/choices.js";
import type { ReviewData } from "../../model/description.js";
import { displayValue } from "../../model/form/display.js";
import { rowTitles } from "../../model/form/errors.js";
import type { Row } from "../../model/form/row.js";
import { failedText } from "../../model/form/row-json.js";
import {
  type Association,
  type Field,
  isAssociation,
  type Member,
  memberOf,
  type ServerShape,
  type Shape,
  shapesOf,
  toArray,
} from "../../model/shape.js";
import { elementOf, format, load } from "../../model/types/cast.js";
import { typeOf } from "../../model/types/type.js";
import { rowName, say } from "../../model/wording.js";
import { fileNames, filesIn } from "../conflicts/stored-note.js";
import { escapeText } from "../html.js";
import type { Rendering, RowScope } from "../rendering.js";
import { tag, withClass } from "../tag.js";
import { moveButton, stepTitle } from "./parts.js";
import { stepPage } from "./step.js";

/** Whether a member is an answer that may be shown. */
function isAnswer(member: Member): boolean {
  return isAssociation(member) || !(typeOf(member).secret || member.implied || member.control === "hidden");
}

function answersIn(shape: Shape): string[] {
  return (shape as ServerShape).names.filter((name) => isAnswer(memberOf(shape, name) as Member));
}

function textOf(rendering: Rendering, row: Row, field: Field): string {
  const value = row.value(field.name);
  const given = rendering.steps?.choices.get(field);
  if (row.failures?.has(field.name)) return toArray(failedText(row, field.name)).join(", ");
  if (typeOf(field).file) return fileNames(filesIn(value));
  const choices = given ? [...given.values()] : rendering.subject.choices(row, field);
  return displayValue(row.shape, field, value, rendering.catalogue, choices);
}

/** The `steps` extra writes the same markup from the form's state. */
function answers(rendering: Rendering, row: Row, names: readonly string[]): string {
  const { theme, catalogue } = rendering;
  const entry = (label: string, markup: string): string =>
    tag("dt", withClass(theme.reviewLabel), escapeText(label)) +
    tag("dd", withClass(theme.reviewValue), markup || escapeText(say(catalogue, "empty")));
  const rowsOf = ({ name, many, model, orderBy }: Association): string => {
    const rows = row.shown(name).filter((child) => !child.skipped);
    const inner = answersIn(model).filter((each) => each !== orderBy);
    if (!many) return rows[0] ? answers(rendering, rows[0], inner) : "";
    const items = rows.map((child) => {
      const title = escapeText(rowName(catalogue, rowTitles(child, catalogue).slice(-1)));
      return tag("div", withClass(theme.row), tag("strong", {}, title) + answers(rendering, child, inner));
    });
    return items.join("");
  };
  const entries = names
    .filter((name) => row.isActive(name))
    .map((name) => {
      const member = memberOf(row.shape, name) as Member;
      const label = catalogue.label(row.shape, member);
      if (isAssociation(member)) return entry(label, rowsOf(member));
      return entry(label, escapeText(textOf(rendering, row, member)));
    });
  return tag("dl", withClass(theme.reviewList), entries.join(""));
}

/** The labels of the choices that a model's rows hold, and of those that an add button may give. */
function labelsIn({ subject, catalogue, presetFields }: Rendering, shape: Shape): ReviewData["labels"][number] {
  const fields = shape.fields.filter((field) => field.options && isAnswer(field));
  const rows = fields.length ? subject.root.all().filter((row) => row.shape === shape) : [];
  const labelsOf = (field: Field): [string, string][] => {
    const [one, labels] = [elementOf(field), new Map<string, string>()];
    const add = (value: unknown, choices: () => readonly Choice[]): void => {
      const text = format(one, value, catalogue.locale);
      if (!labels.has(text)) labels.set(text, displayValue(shape, one, value, catalogue, choices()));
    };
    for (const row of rows) {
      for (const value of toArray(row.value(field.name))) add(value, () => subject.choices(row, field));
    }
    if (presetFields.has(field) && typeof field.options !== "function") {
      const choices = checkedChoices(field, field.options);
      for (const { value } of choices) add(load(one, value), () => choices);
    }
    return [...labels];
  };
  return Object.fromEntries(fields.map((field) => [field.name, labelsOf(field)]));
}

/** What the `steps` extra needs to write the answers again. */
export function reviewData(rendering: Rendering): ReviewData {
  const { subject, theme } = rendering;
  const shapes = shapesOf(subject.root.shape);
  const { reviewList: list, reviewLabel: label, reviewValue: value, row } = theme;
  return {
    answers: shapes.map(answersIn),
    labels: shapes.map((shape) => labelsIn(rendering, shape)),
    classes: { list, label, value, row },
  };
}

/** The answers of each step, with a button that opens it. Inside a step, those of the steps before it. */
export function review(scope: RowScope): string {
  const { rendering, row } = scope;
  const { theme, catalogue } = rendering;
  const { steps, active, inside } = stepPage(scope, "f.review");
  const showable = answersIn(row.shape);
  const groups = steps.slice(0, inside && steps.indexOf(inside)).map((each) => {
    if (!each.members.length) return "";
    const title = stepTitle(rendering, each);
    const text = `${escapeText(say(catalogue, "steps.change"))}${tag("span", withClass(theme.unseen), ` (${escapeText(title)})`)}`;
    const change = moveButton({ kind: "step", to: each.name }, withClass(theme.button), text);
    const head = tag(
      "div",
      withClass(theme.reviewHead),
      tag("h3", withClass(theme.reviewTitle), escapeText(title)) + change,
    );
    const names = each.members.filter((name) => showable.includes(name));
    const own = withClass(theme.wrapper, { "data-review": each.name, hidden: !active.includes(each) });
    return tag("div", own, head + answers(rendering, row, names));
  });
  return groups.join("");
}
