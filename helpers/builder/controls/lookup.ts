import type { Choice } from "../../model/choices.js";
import { isUnchosen, searchText } from "../../model/form/choices/search-text.js";
import { LONGEST_SEARCH, MOST_RESULTS, searchResults } from "../../model/lookup.js";
import { controlName, joinPath } from "../../model/paths.js";
import type { Data } from "../../model/shape.js";
import { FIND, FOUND } from "../../model/wire/choices.js";
import { say } from "../../model/wording.js";
import { SCOPE } from "../control-helpers.js";
import { BoundField } from "../elements/bound-field.js";
import { lookupBoxes } from "../elements/lookup-boxes.js";
import { isRefreshed, refreshButton } from "../elements/refresh.js";
import { escapeText, raw } from "../html.js";
import { CACHE, defineControl } from "../inputs/define-control.js";
import { hiddenTwin, startTag, tag, withClass } from "../tag.js";

/** The rules' limits are on the id, and the search box holds other text. */
function searchBox(control: BoundField, given: Data, value: string): Data {
  const { scope, field } = control;
  const own = control.attributes("text", "value", {}, { ...given, bind: false });
  const kept = ["id", "class", "readonly", "autofocus", "aria-invalid", "aria-describedby", "data-invalid-class"];
  return {
    type: "text",
    value,
    autocomplete: "off",
    maxlength: LONGEST_SEARCH,
    "aria-required": own.required ? "true" : undefined,
    ...given,
    ...Object.fromEntries(kept.map((name) => [name, own[name]])),
    ...(isRefreshed(scope, field) && { autofocus: true }),
    required: undefined,
    name: `${controlName(scope.place, FIND)}[${field.name}]`,
  };
}

/** Says what a search came to, and tells the server that the visitor has seen that. */
function outcome({ scope, field }: BoundField, found: readonly Choice[], text: string, form: unknown): string {
  const { catalogue, theme, isQuery } = scope.rendering;
  const count = searchResults(found).length;
  const said = say(catalogue, found.length > MOST_RESULTS ? "first_results" : "suggestions", { count });
  const name = `${controlName(scope.place, FOUND)}[${field.name}]`;
  const seen = isQuery ? "" : hiddenTwin({ name, form }, text);
  return tag("div", withClass(theme.hint, { "data-found": "" }), escapeText(said) + seen);
}

/** A search box, a Find button and the choices so far. The `lookup` extra makes a combobox of these. */
export const lookup = defineControl("lookup", {
  [CACHE]: { reference: true },
  render(f, { name, attributes, theme }) {
    const scope = f[SCOPE];
    const { rendering, row, place } = scope;
    const control = new BoundField(scope, name);
    const { field } = control;
    control.expect(field.lookup, "a lookup", "lookup: { search, find }");
    const path = joinPath(place.path, name);
    const found = rendering.subject.searched?.(path);
    const text = searchText(row, field);
    // A query has no hidden input to say that the results were seen, so text that has some leaves the box.
    const keepsText = found ? !(rendering.isQuery && found.length) : isUnchosen(row, field);
    const box = searchBox(control, withClass(theme.input, attributes), keepsText ? text : "");
    const { form, disabled } = box;
    const find = control.locked ? "" : refreshButton(scope, field, "find", { form, disabled });
    const boxes = lookupBoxes(control, searchResults(found ?? []), { form, disabled });
    rendering.extras.add("lookup");
    const search = tag("div", withClass("kf-search", { class: theme.affixed }), startTag("input", box) + find);
    const results = found ? outcome(control, found, text, form) : "";
    return raw(tag("div", { "data-lookup": path }, search + results + boxes) + control.after);
  },
});
