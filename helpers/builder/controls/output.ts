import { joinPath } from "../../model/paths.js";
import { SCOPE } from "../control-helpers.js";
import { BoundField } from "../elements/bound-field.js";
import { escapeText, raw } from "../html.js";
import { defineControl } from "../inputs/define-control.js";
import { tag, withClass } from "../tag.js";

/** A computed field's value as a reader sees it. */
export const output = defineControl("output", {
  render(f, { name, attributes, theme }) {
    const scope = f[SCOPE];
    const { rendering, row, place, inert } = scope;
    const control = new BoundField(scope, name);
    control.expect(control.field.compute, "an output", "compute");
    const text = inert ? "" : (rendering.subject.form?.display(joinPath(row.path, name)) ?? "");
    // A form that was made without its context may be unable to compute the value, which the page then asks for.
    const own = { id: control.id, "data-computed": joinPath(place.path, name), "data-unknown": row.uncomputed && "" };
    return raw(tag("output", { ...own, ...withClass(theme.output, attributes) }, escapeText(text)));
  },
});
