/** After `startNew`, asks the form's route for the defaults that are functions, so that no record repeats the last one's. */
import type { Defaulted } from "../../../model/description.js";
import type { Data } from "../../../model/shape.js";
import { core, type FormState, type RowState, type View } from "../../core/for-extras.js";
import { defaults } from "../../core/optional/defaults.js";
import { forEachForm, isBound } from "../../shared/bound-forms.js";
import { answerIn } from "../../shared/replies.js";

const pending = new WeakMap<FormState, Promise<void>>();

/** A row and those that it starts with, each with the names of its defaulted fields. */
function defaultedRows(row: RowState, defaulted: Defaulted = {}): [row: RowState, names: string[]][] {
  const names = Object.keys(defaulted).filter((name) => defaulted[name] === true);
  const below = row.collections.flatMap(({ name, baseline }) =>
    baseline.flatMap((child, at) => defaultedRows(child, (defaulted[name] as Defaulted[] | undefined)?.[at])),
  );
  return names.length ? [[row, names], ...below] : below;
}

function renew(view: View): void {
  const { formState } = view;
  const { root, page, shapes } = formState;
  const rows = defaultedRows(root, page.defaulted);
  const indexes = [...rows.map(([row]) => shapes.indexOf(row.shape)), ...shapes.keys()];
  const request = page.defaulted && core.checkRequest(view, { defaults: indexes.join(" ") });
  if (!request) return;
  const answered = core.ask(page.defaulted, request).then((reply) => {
    if (!reply) return;
    pending.delete(formState);
    if (root.persisted || !isBound(view)) return;
    const answer = answerIn<Data[]>(reply, "defaults");
    if (answer) defaults.renewForAddedRows(formState, answer.slice(rows.length));
    // Without an answer the fields are left blank, since the last record's values may be wrong for this one.
    for (const [at, [row, names]] of rows.entries()) defaults.renewRow(row, names, answer?.[at] ?? {});
  });
  pending.set(formState, answered);
}

core.extend({ pending: (formState) => pending.get(formState) });
forEachForm((view) => view.listen(view.form, "knockform:started-new", () => renew(view)));
