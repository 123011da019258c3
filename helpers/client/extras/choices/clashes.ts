/** A clash on a dependent field offers only a side that is among the present choices, since another would be dropped. */
import { type Clash, core, type FieldState } from "../../core/for-extras.js";
import { textsOf } from "./posted-texts.js";

/** `offered` is undefined while the field's choices are not known. */
export function offerSides(field: FieldState, dependencies: readonly FieldState[], offered?: readonly string[]): void {
  const { row, name } = field;
  const clashOn = (subject: FieldState): Clash | undefined =>
    row.formState.clashes.peek().find((clash) => core.subjectOfClash(clash) === subject);
  const clash = clashOn(field);
  if (!clash || !offered || !field.isActive()) return;
  // The answer to a clash on a field above may bring either side's choices.
  const isOpen = dependencies.some(clashOn);
  const [yours, theirs] = [field.value.peek(), row.stored[name] ?? null].map(
    (value) => isOpen || textsOf(field, value).every((text) => offered.includes(text)),
  );
  if (yours || theirs) clash.only(yours === theirs ? undefined : yours ? "yours" : "theirs");
  // The visitor has since chosen a third value above, and the note under the control tells them what goes.
  else clash.keepYours();
}
