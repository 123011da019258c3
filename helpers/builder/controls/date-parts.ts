import { SCOPE } from "../control-helpers.js";
import { DATE_PARTS_OPTIONS, ownOptions, dateParts as parts } from "../elements/date-parts.js";
import { escapeText, raw } from "../html.js";
import { defineControl } from "../inputs/define-control.js";
import { checkValues } from "../option-checks.js";
import { startTag, tag, withClass } from "../tag.js";

const [defaults, read] = ownOptions(DATE_PARTS_OPTIONS);

/** A labelled text box each for the day, the month and the year. */
export const dateParts = defineControl("dateParts", {
  layout: "group",
  options: defaults,
  render(f, { name, options, attributes, theme }) {
    checkValues('The control "dateParts"', options, DATE_PARTS_OPTIONS);
    const given = { options: read(options), htmlOptions: withClass(theme.input, attributes), isGrouped: true };
    return raw(
      parts(f[SCOPE], name, given, ({ part, text, caption, attributes: attributesOf }) => {
        const all = attributesOf("text", {
          type: "text",
          value: text,
          inputmode: "numeric",
          size: part === "year" ? 4 : 2,
        });
        return (
          tag("label", withClass(theme.datePartLabel, { for: all.id }), escapeText(caption)) + startTag("input", all)
        );
      }),
    );
  },
});
