import ko from "knockout";
import type { Data } from "../../../model/shape.js";
import { isInferred } from "../../../model/types/inferred.js";
import { isKnownType } from "../../../model/types/type.js";
import type { Control } from "../../shared/elements.js";
import { type Accessors, type Binding, bindingsOf, toAccessors, withEval } from "../expressions/accessors.js";
import { extras } from "../loaded-extras.js";
import type { FieldState } from "../state/field-state.js";
import { fieldIn } from "../state/observable-state.js";
import { rowOf } from "../state/row-state.js";
import { afterBinding } from "./after-binding.js";
import { bindControl, bindFlag, MAKES_CHOICES, VALUE_BINDING, watchControl } from "./control.js";
import { isEdit } from "./edits.js";
import { bindMessages, bindWrapper } from "./error-view.js";
import { bindStoredFiles } from "./files.js";
import { postWholeList } from "./knockout-boxes.js";
import { linkNamed, nameOf } from "./named-controls.js";
import { type RowsOptions, RowsView } from "./rows-view.js";
import type { FormContext } from "./view.js";

const MEMBER = /^(?:\$data(?:\.|\['))?([^'.()[\]\s]+)(?:'\])?$/;

/** Marks the binding contexts outside our forms that are read without `eval`. */
export const WITHOUT_EVAL = "$knockformPage";

/** The binding that we add to a node in a form. Its value sets the node up, and says if it binds what is inside. */
const SET_UP = "knockform";

function fieldNamed(viewmodel: unknown, name: string | null | undefined): FieldState | undefined {
  return rowOf(viewmodel)?.fields.find((field) => field.name === name);
}

/** What the builder's `data-` attributes ask for. A page's own attribute of the same name matches no member. */
function hookOf(element: HTMLElement, { $knockform: { row } }: FormContext): (() => unknown) | undefined {
  // The hidden inputs have no bindings, and there is one for each row, so Knockout is kept from visiting them.
  if (element.hasAttribute("data-form-state")) return () => true;
  const error = element.getAttribute("data-error");
  if (error && element.id.endsWith("-error")) return () => bindMessages(element, row.stateOf(error));
  const wrapped = fieldNamed(row.viewmodel, element.getAttribute("data-field"));
  if (wrapped) return () => bindWrapper(element, wrapped);
  const files = fieldNamed(row.viewmodel, element.getAttribute("data-files"));
  if (files) return () => bindStoredFiles(element, files);
  return element.matches("input[data-destroy]") ? () => bindFlag(element as HTMLInputElement, row) : undefined;
}

/**
 * The field that a binding's expression names. Inside the page's own `with`, a builder's control still means its row.
 */
function fieldBoundBy({ text }: Binding, { $data, $knockform }: FormContext): FieldState | undefined {
  const name = MEMBER.exec(text.trim())?.[1];
  return name ? fieldNamed(name in Object($data) ? $data : $knockform.row.viewmodel, name) : undefined;
}

/**
 * Whether Knockout's own binding keeps a control's value. Not `selectedOptions`, which drops values when options come.
 */
function isKnockouts(bindings: readonly Binding[], { member }: FieldState): boolean {
  const keys = bindings.map(({ key }) => key);
  const holdsText = isKnownType(member.type) && !isInferred(member);
  return keys.some((key) => MAKES_CHOICES.test(key)) && !(holdsText && keys.includes("selectedOptions"));
}

/**
 * Knockout's `if` brings a control back as the server rendered it. One without a binding would then post that old value
 * over a later one. A hidden input is left alone, because its value is the template's own.
 */
function catchUp(control: Control, { $knockform: { view, row } }: FormContext): void {
  if (!("validity" in control) || control.type === "hidden") return;
  if (row.fields.some((field) => field.changedAt && control.name.replace("[]", "") === nameOf(field)))
    afterBinding(() => isEdit(control) || linkNamed(view, false, [control]));
}

/** A node's bindings inside one of our forms: read without `eval`, and with a field's control bound by its type. */
export function accessorsFor(node: Node, context: FormContext): Accessors | null {
  const bindings = bindingsOf(node);
  const { view, row } = context.$knockform;
  const accessors = toAccessors(bindings, { context: context as unknown as Data, node });
  let setUp: (() => unknown) | undefined;
  if (node.nodeType === Node.COMMENT_NODE) {
    const options = accessors.rows?.() as RowsOptions | undefined;
    const collection = options && row.collections.find(({ name }) => name === options.of);
    if (collection) return { [SET_UP]: () => () => new RowsView(node as Comment, collection, options, context) };
  } else {
    const binding = bindings.find(({ key }) => VALUE_BINDING.test(key));
    const field = binding && "validity" in node ? fieldBoundBy(binding, context) : undefined;
    if (!bindings.length) catchUp(node as Control, context);
    if (!binding || !field) setUp = hookOf(node as HTMLElement, context);
    else if (isKnockouts(bindings, field)) {
      const control = node as HTMLSelectElement;
      // Knockout would put the first option in the place of a value whose own option has not come yet.
      accessors.valueAllowUnset ??= () => {
        const value = field.value.peek();
        return (
          ((field.row.persisted || value != null) &&
            String(ko.selectExtensions.readValue(control) ?? "") !== String(value ?? "")) ||
          (field.row.persisted && control.selectedIndex < 0)
        );
      };
      setUp = () => watchControl(control, field, view);
    } else {
      delete accessors[binding.key];
      setUp = () => bindControl(node as Control, field, view);
    }
    const { checked } = accessors;
    if (checked) afterBinding(() => ko.ignoreDependencies(() => postWholeList(view, fieldIn(checked()))));
  }
  return setUp ? { [SET_UP]: () => setUp, ...accessors } : bindings.length ? accessors : null;
}

type OnForm = (form: HTMLFormElement, viewmodel: unknown) => void;

const installed = new WeakSet<object>();
/** Unset in a second copy of the core that a bundle has brought for its records. The first copy has the forms. */
let onForm: OnForm | undefined;

/**
 * Puts our reader in front of the page's binding provider, which keeps every node that is neither in a form of ours
 * nor bound to a record. `adopt` is called when the page's own `ko.applyBindings` comes to a form of ours.
 */
export function installProvider(adopt?: OnForm): void {
  onForm ??= adopt;
  const inner = ko.bindingProvider.instance;
  if (installed.has(inner)) return;
  const provider: ko.IBindingProvider = Object.create(inner);
  provider.nodeHasBindings = (node) => inner.nodeHasBindings(node);
  provider.getBindingAccessors = (node, context) => {
    const theirs = (): ko.BindingAccessors => inner.getBindingAccessors(node, context);
    const isElement = node.nodeType === Node.ELEMENT_NODE;
    const isForm = isElement && (node as Element).matches("form.ko-form");
    const [inForm, isMarked] = ["$knockform" in context, WITHOUT_EVAL in context];
    if ((isForm || inForm) && !onForm) return theirs();
    if (isForm) return { [SET_UP]: () => () => onForm?.(node as HTMLFormElement, context.$data) ?? node };
    const typed = extras.find((extra) => extra.outsideForms)?.outsideForms;
    if (!inForm && !isMarked && !(typed && rowOf(context.$data))) return theirs();
    // Knockout reads a component's `params` with its own parser.
    if (isElement && ko.components.getComponentNameForNode(node)) return withEval(node.nodeName, theirs);
    if (inForm) return accessorsFor(node, context as FormContext) as ko.BindingAccessors;
    const [bindings, where] = [bindingsOf(node), { context: context as unknown as Data, node }];
    const accessors = isMarked ? toAccessors(bindings, where) : (theirs() as Accessors | null);
    return (accessors && typed ? typed(node, bindings, where, accessors) : accessors) as ko.BindingAccessors;
  };
  installed.add(provider);
  ko.bindingProvider.instance = provider;
  ko.bindingHandlers[SET_UP] = {
    init: (_node: Node, setUp: () => () => unknown) => ({ controlsDescendantBindings: !!setUp()() }),
  };
  ko.virtualElements.allowedBindings[SET_UP] = true;
}
