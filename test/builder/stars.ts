import { defineControl, html } from "knockform";

/** A control as a user would write it, from the public entry alone. */
export const stars = defineControl("stars", {
  layout: "group",
  options: { count: 5 },
  render: (f, { name, attributes, options }) =>
    Array.from({ length: options.count }, (_, index) => index + 1).map(
      (value) =>
        html`<span class="star">${f.radioButton(name, value, attributes)}${f.label(name, "★".repeat(value), { value })}</span>`,
    ),
});
