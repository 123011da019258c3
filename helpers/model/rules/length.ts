import { count, optionalString } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { isAssociation, type Member } from "../shape.js";
import { holdsText } from "./controls.js";
import { defineRule } from "./define.js";
import { checkBounds } from "./limits.js";

type Options = Partial<
  Record<"minimum" | "maximum" | "is", number> & Record<"tooShort" | "tooLong" | "wrongLength", string>
>;

export const length = defineRule<unknown, Options, Member>(
  "length",
  (value, { options }) => {
    const several = Array.isArray(value);
    const size = several ? value.length : [...String(value ?? "")].length;
    const { is = size, minimum = size, maximum = size } = options;
    const limits = [
      [size !== is, is, options.wrongLength, several ? "wrong_count" : "wrong_length"],
      [size < minimum, minimum, options.tooShort, several ? "too_few" : "too_short"],
      [size > maximum, maximum, options.tooLong, several ? "too_many" : "too_long"],
    ] as const;
    return limits.flatMap(([broken, count, message, code]) =>
      broken ? Object.assign(new Problem(code, { count }), { message }) : [],
    );
  },
  {
    judgesLength: true,
    ...(ON_SERVER && {
      members: ["value", "list", "hasMany"],
      options: {
        minimum: count,
        maximum: count,
        is: count,
        tooShort: optionalString,
        tooLong: optionalString,
        wrongLength: optionalString,
      },
      needs: ["minimum", "maximum", "is"],
      range: ["minimum", "maximum"],
      checkOptions: checkBounds,
      codes: ({ tooShort, tooLong, wrongLength }, member) =>
        isAssociation(member) || member.list
          ? ["too_few", "too_many", "wrong_count", tooShort, tooLong, wrongLength]
          : ["too_short", "too_long", "wrong_length", tooShort, tooLong, wrongLength],
      // There is no `maxlength`, which counts an emoji as two or more and cuts text silently, even under `novalidate`.
      attributes: ({ is, minimum }, field, control) =>
        holdsText(field, control) ? { minlength: is ?? minimum } : undefined,
    }),
  },
);
