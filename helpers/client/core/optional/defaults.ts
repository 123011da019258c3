import type { Data } from "../../../model/shape.js";
import { withTexts } from "../for-optional.js";
import type { Defaults } from "../interface.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";

function renewRow(row: RowState, names: readonly string[], given: Data): void {
  const { formState } = row;
  const values = withTexts(formState, row.shape, given);
  for (const field of row.fields.filter(({ name }) => names.includes(name))) {
    const [value, isTyped] = [formState.load(field.member, values[field.name]), field.isDirty()];
    row.stored = { ...row.stored, [field.name]: value };
    if (!isTyped) formState.quietly(() => field.assign(value));
  }
  formState.storedChanged.valueHasMutated();
}

function renewForAddedRows({ page }: FormState, given: readonly Data[]): void {
  const changed = given.flatMap((values, at) =>
    Object.keys(values).filter((name) => JSON.stringify(values[name]) !== JSON.stringify(page.defaults[at]?.[name])),
  );
  Object.assign(page, { defaults: given, renewed: [...new Set([...(page.renewed ?? []), ...changed])] });
}

export const defaults: Defaults = { renewRow, renewForAddedRows };
