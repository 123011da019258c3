import ko from "knockout";
import { toArray } from "../../../model/shape.js";
import { display, type FieldState, say, typeOf, type View } from "../../core/for-extras.js";
import { followMarked } from "../../shared/marked-elements.js";

const texts = new WeakMap<FieldState, ko.Observable<string | undefined>>();

/** The server's last wording of a field's value. */
export function serverText(field: FieldState): ko.Observable<string | undefined> {
  if (!texts.has(field)) texts.set(field, ko.observable());
  return texts.get(field) as ko.Observable<string | undefined>;
}

/** Only the server has the labels of choices and references, and the wording of an application's type. */
export function isWordedByServer({ member, value }: FieldState): boolean {
  return !ko.isComputed(value) && (!!member.options || "lookup" in member || !typeOf(member).literal);
}

function textOf(field: FieldState): string | undefined {
  if (isWordedByServer(field)) return serverText(field)();
  const { member, row } = field;
  const { formState } = row;
  const value = field.value();
  if (typeof value === "boolean") return say(formState, value ? "yes" : "no");
  if (toArray(value).some((each) => Number.isNaN(each))) return "";
  // A class may compute a decimal as a number, which has more digits than the server will keep.
  const rounded = typeof value === "number" && member.scale !== undefined ? value.toFixed(member.scale) : value;
  return display(member, formState.load(member, rounded), formState.locale);
}

/** Keeps each `<output>` in step with its field. While the server cannot be asked, its last value would be wrong. */
export function followOutputs(view: View, isUnanswered: () => boolean): void {
  followMarked(view, "data-computed", (output, field) =>
    ko.computed(() => {
      const state = field as FieldState;
      const text = isUnanswered() && !ko.isComputed(state.value) ? "…" : textOf(state);
      // A screen reader reads an output at every write, so it is written only when it changes.
      if (text !== undefined && text !== output.textContent) output.textContent = text;
    }),
  );
}
