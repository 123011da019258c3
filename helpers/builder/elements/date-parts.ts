import { takesDateParts } from "../../model/form/reading/posted-date.js";
import { controlName } from "../../model/paths.js";
import type { Data } from "../../model/shape.js";
import { marksOf } from "../../model/types/marks.js";
import { UsageError } from "../../model/usage-error.js";
import { DATE_PARTS, type DatePart, DISCARDED, partName, splitDate } from "../../model/wire/date-parts.js";
import { say } from "../../model/wording.js";
import { memberExpression } from "../binding.js";
import { escapeText } from "../html.js";
import * as checks from "../option-checks.js";
import type { RowScope } from "../rendering.js";
import { flatten, hiddenTwin, startTag, tag, withClass } from "../tag.js";
import { BoundField, type ControlOptions } from "./bound-field.js";
import { DATE_FORMATS, type DateFormat } from "./input-types.js";
import { labelText } from "./label.js";

/** The options that a date has as selects and as text boxes. */
export interface DatePartsOptions {
  /** The parts to show, in order. The default is all three in the locale's order. */
  readonly order?: readonly DatePart[];
  readonly discardYear?: boolean;
  /** Leaves out the day too. */
  readonly discardMonth?: boolean;
  readonly discardDay?: boolean;
  /** Replaces the field's value. */
  readonly selected?: string | Date;
  /** Is shown in a new record that has no date. */
  readonly default?: string | Date;
  readonly disabled?: boolean;
  /** Text between the parts. */
  readonly dateSeparator?: string;
}

/** One part, ready for its element. */
export interface ShownPart {
  readonly part: DatePart;
  readonly text: string;
  readonly caption: string;
  /** The element's attributes. `kind` is its type or tag. */
  attributes(kind: string, own: Data): Data;
}

const asText = DATE_FORMATS.date as DateFormat;

const isDate: checks.OptionChecks[string] = (given) =>
  !given || /^\d{4}-\d\d-\d\d$/.test(String(asText(given))) || 'a Date, or text such as "2030-12-31"';

export const DATE_PARTS_OPTIONS: checks.OptionChecks = {
  order: (given) =>
    !given ||
    (Array.isArray(given) && given.every((part, at) => DATE_PARTS.includes(part) && given.indexOf(part) === at)) ||
    'a list of "day", "month" and "year", each at most once',
  discardYear: checks.flag,
  discardMonth: checks.flag,
  discardDay: checks.flag,
  selected: isDate,
  default: isDate,
  disabled: checks.flag,
  dateSeparator: checks.wording,
};

function shownParts({ rendering }: RowScope, options: DatePartsOptions): DatePart[] {
  const order = options.order ?? (marksOf(rendering.catalogue.locale).dateOrder as DatePart[]);
  const month = options.discardMonth || !order.includes("month");
  const discards = { year: options.discardYear, month, day: options.discardDay || month };
  const shown = order.filter((part) => !discards[part]);
  if (!shown.length) throw new UsageError("A date needs a year or a month to show, but its options leave out both.");
  return shown;
}

function shownDate(control: BoundField, options: DatePartsOptions): string {
  if (control.failed) return control.text() ?? "";
  const { rendering } = control.scope;
  const date = options.selected || control.value || (control.takesDefault && options.default) || "";
  return rendering.subject.isParsed && typeof date === "string" ? date : String(asText(date) ?? date);
}

/**
 * A date as one element for each part, under Rails' names. The `dates` extra binds them. `isGrouped` says that a
 * fieldset is around them already.
 */
export function dateParts(
  scope: RowScope,
  name: string,
  { options, htmlOptions, isGrouped }: { options: DatePartsOptions; htmlOptions?: ControlOptions; isGrouped?: boolean },
  element: (part: ShownPart) => string,
): string {
  const { rendering, place } = scope;
  const control = new BoundField(scope, name, { dateFormat: asText });
  control.expect(!rendering.subject.isParsed || takesDateParts(control.field), "a day, month and year", "field.date()");
  const { id = control.id, "aria-label": label, autocomplete, autofocus, ...given } = flatten(htmlOptions);
  if (options.disabled) given.disabled = true;
  const isBound = given.bind !== false;
  const [shown, texts] = [shownParts(scope, options), splitDate(shownDate(control, options))];
  const nameOf = (part: DatePart): string => controlName(place, partName(name, DATE_PARTS.indexOf(part)));
  const elements = shown.map((part) => {
    const at = DATE_PARTS.indexOf(part);
    const attributes = (kind: string, own: Data): Data => {
      const all = control.attributes(kind, "value", own, { ...given, id: `${id}_${at + 1}i`, bind: false });
      all.name = nameOf(part);
      all.autocomplete = autocomplete === "bday" ? `bday-${part}` : autocomplete;
      if (autofocus && part === shown[0]) all.autofocus = true;
      if (isBound) all["data-bind"] = [`datePart: '${name}'`, all["data-bind"]].filter(Boolean).join(", ");
      return { ...all, "data-date-part": isBound ? name : undefined };
    };
    const caption = say(rendering.catalogue, `date_${part}`);
    // The language switch tells the parts apart by this class, whatever their order.
    return tag("span", { class: `kf-date-${part}` }, element({ part, text: texts[at] as string, caption, attributes }));
  });
  const unseen = DATE_PARTS.filter((part) => !shown.includes(part)).map((part) =>
    hiddenTwin({ name: nameOf(part), disabled: given.disabled || control.locked, form: given.form }, DISCARDED),
  );
  // Until the extra binds the parts, this is the field's only control, so the script leaves the field to the server.
  const placeholder = startTag("input", {
    type: "hidden",
    disabled: true,
    "data-bind": `value: ${memberExpression(name)}`,
  });
  if (isBound) rendering.extras.add("dates");
  const group = isGrouped ? {} : { id, role: "group", "aria-label": label ?? labelText(scope, name) };
  const own = withClass(rendering.theme.dateParts, { ...group, "data-date-order": shown.join(" ") });
  const separator = options.dateSeparator
    ? tag("span", { "aria-hidden": "true" }, escapeText(options.dateSeparator))
    : "";
  return tag("span", own, elements.join(separator) + unseen.join("") + placeholder) + control.after;
}

/** For a control that passes a helper's options on: its `options`, and a function that takes those from a call's. */
export function ownOptions(known: checks.OptionChecks): [defaults: Data, read: (options: Data) => Data] {
  const read = (options: Data): Data => Object.fromEntries(Object.keys(known).map((key) => [key, options[key]]));
  return [read({}), read];
}
