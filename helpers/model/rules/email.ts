import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { isBlank } from "../types/typed-text.js";
import { defineRule } from "./define.js";

// This is what <input type="email"> takes, with letters of any script, a dot in the domain and SMTP's longest length.
const EMAIL = /^(?=.{3,254}$)[\p{L}\p{M}\p{N}.!#$%&'*+/=?^_`{|}~-]+@[\p{L}\p{M}\p{N}-]+(\.[\p{L}\p{M}\p{N}-]+)+$/u;

export const email = defineRule<string>(
  "email",
  (value) => isBlank(value) || EMAIL.test(value) || new Problem("not_an_email"),
  ON_SERVER && { members: ["text"], options: {}, codes: ["not_an_email"], control: "email", trims: true },
);
