import { UsageError } from "../model/usage-error.js";
import { hiddenInput } from "./tag.js";

/** Where a form goes, and the hidden inputs that go with it. */
interface FormAction {
  readonly action: string;
  readonly method: "get" | "post";
  readonly hiddens: string;
}

/** A browser replaces the query of a GET form's action, so that travels in hidden inputs. */
function queryAction(url: string, isReplaced?: (name: string) => boolean): FormAction {
  const [, path = "", query = "", fragment = ""] = /^([^?#]*)([^#]*)(.*)/s.exec(url) ?? [];
  const kept = [...new URLSearchParams(query)].filter(([name]) => !isReplaced?.(name));
  return { action: path + fragment, method: "get", hiddens: kept.map((pair) => hiddenInput(...pair)).join("") };
}

/** A browser sends only GET and POST. The real method goes in the URL, where routing sees it before any body is read. */
export function formAction(
  url: string,
  verb: string,
  csrfToken: string | undefined,
  isReplaced?: (name: string) => boolean,
): FormAction {
  const method = verb.toLowerCase();
  if (!["get", "post", "put", "patch", "delete"].includes(method)) {
    throw new UsageError(`A form's method is get, post, put, patch or delete, not "${verb}".`);
  }
  if (method === "get") return queryAction(url, isReplaced);
  const token = csrfToken ? hiddenInput("_csrf", csrfToken) : "";
  if (method === "post") return { action: url, method, hiddens: token };
  const action = url.replace(/(?=#)|$/, `${/^[^#]*\?/.test(url) ? "&" : "?"}_method=${method.toUpperCase()}`);
  return { action, method: "post", hiddens: hiddenInput("_method", method) + token };
}
