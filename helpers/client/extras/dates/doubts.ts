// biome-ignore lint/style/noRestrictedImports: this script's own copy of the date readers must learn the page's language
import { learnMarks } from "../../../model/types/marks.js";
import { typedDoubt } from "../../../model/typing/doubts.js";
import { core, type FieldState, format, typeOf, type View } from "../../core/for-extras.js";

function judge(field: FieldState): void {
  const { member, row, name } = field;
  const { locale } = row.formState;
  const boxes = [...core.partsOf(field).controls].filter(({ type }) => /^(text|textarea|search|tel)$/.test(type));
  const text = boxes.map(({ value }) => value).join("\n");
  const refusal = typedDoubt(typeOf(member), text, format(member, row.stored[name], locale), locale);
  if (refusal?.code !== field.status.refusal?.code) field.update({ refusal });
}

/** Gives a date or time in a text box the error that the server would, if its text could be read two ways. */
export function refuseDoubts(view: View): void {
  const { form, formState } = view;
  const edited = new Set<FieldState>();
  const judgeAll = (): void => {
    learnMarks(formState.description.peek());
    edited.forEach(judge);
  };
  const subscription = formState.edits.subscribe((member) => {
    const field = member as FieldState;
    if ("rows" in field || !typeOf(field.member).takesDates) return;
    edited.add(field);
    // The controls of a field that code has set are written after this.
    queueMicrotask(() => judge(field));
  });
  view.own(subscription);
  // Another spelling of the same date is no edit.
  for (const type of ["input", "change", "knockform:locale"]) view.listen(form, type, judgeAll);
  judgeAll();
}
