import { type Choice, checkedChoices } from "../../model/choices.js";
import type { ReviewData } from "../../model/description.js";
import { displayValue } from "../../model/form/display.js";
import { isListable, isListedIn, listableMembers, listedText } from "../../model/form/listing.js";
import type { Row } from "../../model/form/row.js";
import { failedText } from "../../model/form/row-json.js";
import {
  type Association,
  type Field,
  isAssociation,
  type Member,
  type Shape,
  shapesOf,
  toArray,
} from "../../model/shape.js";
import { elementOf, format, load } from "../../model/types/cast.js";
import { typeOf } from "../../model/types/type.js";
import { say } from "../../model/wording.js";
import { escapeText } from "../html.js";
import { controls, TRAITS } from "../inputs/define-control.js";
import { shortNameOfRow } from "../model-words.js";
import type { Rendering, RowScope } from "../rendering.js";
import { tag, withClass } from "../tag.js";
import { moveButton, stepTitle } from "./parts.js";
import { stepPage } from "./step.js";

/** A visitor gave no answer in a field whose control they cannot see. */
function isAnswer(member: Member): boolean {
  return isAssociation(member) || !controls.get(member.control ?? typeOf(member).control ?? "")?.[TRAITS]?.unseen;
}

function answersIn(shape: Shape): Member[] {
  return listableMembers(shape).filter(isAnswer);
}

function answerText({ steps, subject, catalogue }: Rendering, row: Row, field: Field): string {
  const { name } = field;
  if (row.failures?.has(name) && !typeOf(field).file) return toArray(failedText(row, name)).join(", ");
  const given = steps?.choices.get(field);
  return listedText(row, field, row.value(name), catalogue, given ? [...given.values()] : subject.choices(row, field));
}

function rowAnswers(rendering: Rendering, parent: Row, { name, many, model }: Association): string {
  const members = answersIn(model);
  const items = parent.live(name).map((row) => {
    const list = answers(rendering, row, members);
    const title = tag("strong", {}, escapeText(shortNameOfRow(row, rendering.catalogue)));
    return many ? tag("div", withClass(rendering.theme.row), title + list) : list;
  });
  return items.join("");
}

/** The `steps` extra writes the same markup from the form's state. */
function answers(rendering: Rendering, row: Row, members: readonly Member[]): string {
  const { theme, catalogue } = rendering;
  const entry = (member: Member): string => {
    const value = isAssociation(member)
      ? rowAnswers(rendering, row, member)
      : escapeText(answerText(rendering, row, member));
    return (
      tag("dt", withClass(theme.reviewLabel), escapeText(catalogue.label(row.shape, member))) +
      tag("dd", withClass(theme.reviewValue), value || escapeText(say(catalogue, "empty")))
    );
  };
  const listed = members.filter((member) => isListedIn(row, member));
  return tag("dl", withClass(theme.reviewList), listed.map(entry).join(""));
}

/** The labels of the choices that a model's rows hold, and of those that an add button may give. */
function labelsIn({ subject, catalogue, presetFields }: Rendering, shape: Shape): ReviewData["labels"][number] {
  const fields = shape.fields.filter((field) => field.options && isListable(field) && isAnswer(field));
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
    answers: shapes.map((shape) => answersIn(shape).map(({ name }) => name)),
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
    const members = each.members.flatMap((name) => showable.find((member) => member.name === name) ?? []);
    const own = withClass(theme.wrapper, { "data-review": each.name, hidden: !active.includes(each) });
    return tag("div", own, head + answers(rendering, row, members));
  });
  return groups.join("");
}
