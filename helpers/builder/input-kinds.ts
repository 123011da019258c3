import type { Field } from "../model/shape.js";
import { typeOf } from "../model/types/type.js";
import { unknownName } from "../model/usage-error.js";

/** The helper and input type behind each kind of control that is one line of text. */
export const TEXT_KINDS = {
  string: ["textField", "text"],
  integer: ["textField", "text"],
  decimal: ["textField", "text"],
  password: ["passwordField", "password"],
  email: ["emailField", "email"],
  url: ["urlField", "url"],
  tel: ["telephoneField", "tel"],
  search: ["searchField", "search"],
  number: ["numberField", "number"],
  range: ["rangeField", "range"],
  color: ["colorField", "color"],
  date: ["dateField", "date"],
  time: ["timeField", "time"],
  datetime: ["datetimeLocalField", "datetime-local"],
  month: ["monthField", "month"],
  week: ["weekField", "week"],
  hidden: ["hiddenField", "hidden"],
  textarea: ["textArea", "textarea"],
} as const;

const OTHER_KINDS = ["checkbox", "select", "radio", "checkboxes", "file"] as const;

/** simple_form's names. */
const ALIASES = {
  text: "textarea",
  float: "decimal",
  boolean: "checkbox",
  radioButtons: "radio",
  radio_buttons: "radio",
  checkBoxes: "checkboxes",
  check_boxes: "checkboxes",
} as const;

export type Kind = keyof typeof TEXT_KINDS | (typeof OTHER_KINDS)[number];
export type InputKind = Kind | keyof typeof ALIASES;

function usualKind(field: Field, hasChoices: boolean): string {
  if (field.type === "file") return "file";
  if (hasChoices) return field.list ? "checkboxes" : "select";
  if (field.list) return "textarea";
  const ruled = field.rules.find(({ name }) => name === "email" || name === "url")?.name;
  return field.type === "string" ? (ruled ?? "string") : (typeOf(field).control ?? "string");
}

/** The control that `f.input` renders for a field. Without a model `control` is a guess, which a collection beats. */
export function kindOf(field: Field, asked: string | undefined, hasCollection: boolean, modelled: boolean): Kind {
  const kind =
    asked ??
    (hasCollection && !modelled ? undefined : field.control) ??
    usualKind(field, hasCollection || !!field.options);
  if (Object.hasOwn(TEXT_KINDS, kind) || (OTHER_KINDS as readonly string[]).includes(kind)) return kind as Kind;
  if (Object.hasOwn(ALIASES, kind)) return ALIASES[kind as keyof typeof ALIASES];
  throw unknownName("f.input", "control", kind, [...Object.keys(TEXT_KINDS), ...OTHER_KINDS]);
}
