import ko from "knockout";
import { errorId } from "../../model/paths.js";
import { bindControl, bindMessages, create, partsOf, slotOf, writeControl } from "../core.js";
import type { Control } from "../dom/elements.js";
import type { View } from "../dom/view.js";
import type { Accessors, Binding } from "../expressions/accessors.js";
import type { Where } from "../expressions/compile.js";
import type { FieldSlot } from "../state/field-slot.js";
import { remoteOf } from "./remote.js";

const TYPED = "knockformControl";
const VALUE_BINDING = /^(value|textInput|checked|selectedOptions|files)$/;
/** Members and nothing else, so that reading it twice does no harm. */
const MEMBERS = /^[\p{L}\p{N}_$.]+$/u;

type SetUp = [slot: FieldSlot | undefined, bind: (slot: FieldSlot) => void];

function fieldIn(observable: unknown): FieldSlot | undefined {
  const slot = slotOf(observable) as FieldSlot | undefined;
  return slot?.row.fields.includes(slot) ? slot : undefined;
}

function bindField(control: Control, slot: FieldSlot): void {
  const { tree } = slot.row;
  writeControl(control, slot);
  // A blank form has nowhere to ask about a server rule, so those wait for the save.
  const view = { form: create("form"), tree, boundAt: -1, readers: remoteOf(tree).readers };
  bindControl(control, slot, view as unknown as View);
}

/** The page's own place for a field's messages, which takes over from the one that a control makes without it. */
function bindError(element: Element, slot: FieldSlot): void {
  const id = errorId(slot.row.place, slot.name);
  const { messages } = partsOf(slot);
  for (const other of messages) if (other.id === id && other.hasAttribute("data-error")) ko.removeNode(other);
  if (![...messages].some((other) => other.id === id)) element.id ||= id;
  bindMessages(element, slot);
}

/** Binds a field's control by its type, as in our forms, and ties `text: title.error` to it. */
export function withTypedControls(
  node: Node,
  bindings: readonly Binding[],
  where: Where,
  accessors: Accessors,
): Accessors {
  // Options that Knockout makes hold objects, which only its own bindings can read.
  if (!(node instanceof Element) || "options" in accessors || "checkedValue" in accessors) return accessors;
  const isControl = node.matches("input,select,textarea");
  const binding = bindings.find(({ key, text }) =>
    isControl ? VALUE_BINDING.test(key) : key === "text" && /\.error\s*$/.test(text),
  );
  const locate = binding && MEMBERS.test(binding.text.trim()) ? binding.compiled?.locate : undefined;
  const field = (): FieldSlot | undefined =>
    fieldIn(isControl ? accessors[binding?.key ?? ""]?.() : locate?.(where)[0]);
  if (!binding || !locate || !field()) return accessors;
  const { [binding.key]: _replaced, ...others } = accessors;
  const setUp = (): SetUp => [field(), (slot) => (isControl ? bindField : bindError)(node as Control, slot)];
  return { ...others, [TYPED]: setUp };
}

const boundTo = new WeakMap<Node, FieldSlot | undefined>();

ko.bindingHandlers[TYPED] = {
  after: ["foreach", "attr"],
  init(node: Node, setUp: () => SetUp) {
    const [slot, bind] = setUp();
    boundTo.set(node, slot);
    bind(slot as FieldSlot);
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
