import { formAction } from "./form-action.js";
import { type Content, SafeHtml, toMarkup } from "./html.js";
import * as checks from "./option-checks.js";
import { type Attributes, flatten, hiddenInput, tag, withClass } from "./tag.js";

/** What `buttonTo` takes. Anything else is an attribute of the button. */
export interface ButtonToOptions extends Attributes {
  /** The default is `post`. */
  readonly method?: string;
  /** A question to ask first. It needs the script from `formScripts()`. */
  readonly confirm?: string;
  /** Names and values to post. */
  readonly params?: Readonly<Record<string, string | number | boolean>>;
  /** Attributes of the form. */
  readonly form?: Attributes;
  readonly csrfToken?: string;
}

/**
 * A form with one button. It may be inside a `formFor`, which it does not submit.
 * @example
 * buttonTo("Delete", `/posts/${post.id}`, { method: "delete", confirm: "Delete this post?" });
 */
export function buttonTo(label: Content, url: string, options: ButtonToOptions = {}): SafeHtml {
  const { method: verb = "post", confirm, params = {}, form, csrfToken, ...attributes } = options;
  checks.checkValues("buttonTo", options, {
    method: checks.wording,
    confirm: checks.wording,
    params: checks.object,
    form: checks.object,
  });
  const { action, method, hiddens } = formAction(url, verb, csrfToken, (name) => Object.hasOwn(params, name));
  const { "data-confirm": question = confirm, ...own } = flatten(attributes);
  const posted = Object.entries(params).map(([name, value]) => hiddenInput(name, String(value)));
  const button = tag("button", { type: "submit", ...own }, toMarkup(label));
  const outer = { ...withClass("button_to", form), action, method, "data-ko-confirm": question };
  return new SafeHtml(tag("form", outer, button + hiddens + posted.join("")));
}
