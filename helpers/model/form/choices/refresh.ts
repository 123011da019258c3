import { choiceText } from "../../choices.js";
import { joinPath } from "../../paths.js";
import type { FormState } from "../form-state.js";
import { loadChoices } from "./load-choices.js";
import { chosenIn, inRow, Offers, refusedIn } from "./offers.js";

/** Takes the values that are not among the new choices out of what was posted. It gives whether there were any. */
function dropRefused(form: FormState, dropped: Set<string>): boolean {
  const [offers, before] = [new Offers(form), dropped.size];
  for (const row of form.root.all()) {
    for (const field of row.shape.fields) {
      const path = field.dependsOn && joinPath(row.path, field.name);
      if (!path || !row.posted || !row.isActive(field.name) || dropped.has(path)) continue;
      const at = inRow(row, field);
      const refused = new Set(refusedIn(at, offers.choices(row, field)));
      if (!refused.size) continue;
      const kept = chosenIn(at).flatMap((each) =>
        refused.has(each) ? [] : choiceText(field, each, form.reading.locale),
      );
      row.posted.set(field.name, field.list ? ["", ...kept] : "");
      dropped.add(path);
    }
  }
  return dropped.size > before;
}

/** Does for the button beside a control what the script does when new choices come. */
export async function refreshChoices(form: FormState): Promise<void> {
  form.dropped = new Set();
  while (dropRefused(form, form.dropped)) {
    form.readAgainst(form.record);
    await loadChoices(form);
  }
}
