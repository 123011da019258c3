import ko from "knockout";
import { errorId } from "../../../model/paths.js";
import { type Control, onClean } from "../../shared/elements.js";
import { TYPED } from "../../shared/typed-binding.js";
import type { Accessors, Binding } from "../expressions/accessors.js";
import type { BindingPlace } from "../expressions/compile.js";
import {
  bindControl,
  fieldIn,
  MAKES_CHOICES,
  partsOf,
  VALUE_BINDING,
  watchControl,
  writeControl,
} from "../for-optional.js";
import type { FieldState } from "../state/field-state.js";

/** Members and nothing else, so that reading it twice does no harm. */
const MEMBERS = /^[\p{L}\p{N}_$.]+$/u;

type SetUp = [field: FieldState | undefined, bind: (field: FieldState) => void];

function bindField(control: Control, field: FieldState): void {
  writeControl(control, field);
  bindControl(control, field);
}

/** The page's own place for a field's messages, which takes over from the one that a control makes without it. */
function bindError(element: Element, field: FieldState): void {
  const id = errorId(field.row.place, field.name);
  const { messages } = partsOf(field);
  for (const other of messages) if (other.id === id && other.hasAttribute("data-error")) ko.removeNode(other);
  const named = !element.id && ![...messages].some((other) => other.id === id);
  if (named) element.id = id;
  messages.add(element);
  onClean(element, () => {
    messages.delete(element);
    if (named) element.removeAttribute("id");
  });
}

/** Binds a field's control by its type, as in our forms, and ties `text: title.error` to it. */
export function withTypedControls(
  node: Node,
  bindings: readonly Binding[],
  where: BindingPlace,
  accessors: Accessors,
): Accessors {
  if (!(node instanceof Element)) return accessors;
  const isControl = node.matches("input,select,textarea");
  const binding = bindings.find(({ key, text }) =>
    isControl ? VALUE_BINDING.test(key) : key === "text" && /\.error\s*$/.test(text),
  );
  const locate = binding && MEMBERS.test(binding.text.trim()) && binding.compiled?.locate;
  if (!locate) return accessors;
  const field = (): FieldState | undefined => fieldIn(isControl ? accessors[binding.key]?.() : locate(where)[0]);
  if (!field()) return accessors;
  const bind = !isControl ? bindError : bindings.some(({ key }) => MAKES_CHOICES.test(key)) ? watchControl : bindField;
  ko.bindingHandlers[TYPED] = typedBinding;
  const { [binding.key]: _replaced, ...others } = accessors;
  const setUp = (): SetUp => [field(), (fieldState) => bind(node as Control, fieldState)];
  return { ...(bind === bindField ? others : accessors), [TYPED]: setUp };
}

const boundTo = new WeakMap<Node, FieldState | undefined>();

const typedBinding = {
  after: ["attr"],
  init(node: Node, setUp: () => SetUp) {
    const [field, bind] = setUp();
    boundTo.set(node, field);
    bind(field as FieldState);
  },
  // `using` and `let` keep their nodes when they come to stand for another record.
  update(node: Node, setUp: () => SetUp, _all: unknown, _data: unknown, context: ko.BindingContext) {
    if (setUp()[0] === boundTo.get(node)) return;
    ko.ignoreDependencies(() => {
      ko.cleanNode(node);
      ko.applyBindings(context, node);
    });
  },
};
