import { html, raw } from "../builder/html.js";
import { UsageError } from "../model/usage-error.js";

function missing(name: string): [string, () => never] {
  const helper = (): never => {
    throw new UsageError(`${name} comes from forms(). Add app.use(forms()) before this route.`);
  };
  return [name, helper];
}

/** What a template gets when the `forms()` middleware has not run. */
export const missingHelpers: object = {
  ...Object.fromEntries(["formFor", "buttonTo", "formScripts", "formStyles"].map(missing)),
  html,
  raw,
};
