import ko from "knockout";
import type { Data } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import { type Accessors, bindingsOf, nodeOf, toAccessors, withEval } from "../core.js";
import { withTypedControls } from "./controls.js";

/** Marks the binding contexts that are read without `eval`. */
const MARK = "$knockformPage";

function installProvider(): void {
  const inner = ko.bindingProvider.instance;
  const provider: ko.IBindingProvider = Object.create(inner);
  provider.getBindingAccessors = (node, context) => {
    const theirs = (): ko.BindingAccessors => inner.getBindingAccessors(node, context);
    const isForm = "$knockform" in context || (node instanceof Element && node.matches("form.ko-form"));
    if (isForm || !(MARK in context || nodeOf(context.$data))) return theirs();
    // Knockout reads a component's `params` with its own parser.
    if (node instanceof Element && ko.components.getComponentNameForNode(node)) return withEval(node.nodeName, theirs);
    const bindings = bindingsOf(node);
    const where = { context: context as unknown as Data, node };
    const accessors = MARK in context ? toAccessors(bindings, where) : (theirs() as Accessors | null);
    if (!accessors) return null as never;
    return withTypedControls(node, bindings, where, accessors) as ko.BindingAccessors;
  };
  ko.bindingProvider.instance = provider;
}

if (typeof document !== "undefined") installProvider();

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
  const bind = ko.applyBindings as (viewmodel: object, node: Node, extend: (context: Data) => void) => void;
  bind(viewmodel, element, (context) => {
    context[MARK] = true;
  });
}
