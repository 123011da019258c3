import { UsageError } from "../../../model/usage-error.js";
import { core } from "../../core/for-extras.js";

/**
 * Like `ko.applyBindings`, but without `eval`, so that it works under `script-src 'self'`.
 * @example
 * applyBindings({ posts: list("/posts") }, document.querySelector("#posts"));
 */
export function applyBindings(viewmodel: object, element: Element): void {
  if (element?.nodeType !== 1)
    throw new UsageError(
      'applyBindings needs an element that is in the page: applyBindings(vm, document.querySelector("main")).',
    );
  core.bindWithoutEval(viewmodel, element);
}
