import type { Problem } from "../../../model/problem.js";
// biome-ignore lint/style/noRestrictedImports: this script's own copy of the date readers must learn the page's language
import { learnMarks } from "../../../model/types/marks.js";
import { beyondDoubt, typedDoubt } from "../../../model/typing/doubts.js";
import { core, type FieldState, format, typeOf, type View } from "../../core/for-extras.js";
import type { Control } from "../../shared/elements.js";

function boxesOf(field: FieldState): Control[] {
  return [...core.partsOf(field).controls].filter(({ type }) => /^(text|textarea|search|tel)$/.test(type));
}

function doubtIn({ member, row, name }: FieldState, { value }: Control): Problem | undefined {
  const { locale } = row.formState;
  return typedDoubt(typeOf(member), value, format(member, row.stored[name], locale), locale);
}

/** A value that code sets is not in doubt, so its boxes must not be left with the ISO text that the core writes. */
function respellOnceWritten(field: FieldState): void {
  const written = field.value.subscribe(() => {
    written.dispose();
    for (const box of boxesOf(field)) {
      if (field.raw === undefined && doubtIn(field, box))
        box.value = beyondDoubt(typeOf(field.member), box.value, field.row.formState.locale);
    }
  });
}

function judge(field: FieldState): void {
  const refusal = boxesOf(field)
    .map((box) => doubtIn(field, box))
    .find(Boolean);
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
    // A draft is restored quietly, and its value may have come from doubtful text.
    if (field.raw === undefined && !formState.quiet) respellOnceWritten(field);
    // The controls of a field that code has set are written after this.
    queueMicrotask(() => judge(field));
  });
  view.own(subscription);
  // Another spelling of the same date is no edit.
  for (const type of ["input", "change", "knockform:locale"]) view.listen(form, type, judgeAll);
  judgeAll();
}
