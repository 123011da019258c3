import ko from "knockout";
import { errorId } from "../../model/paths.js";
import {
  type Accessors,
  type Binding,
  bindControl,
  type Control,
  create,
  type FieldSlot,
  onClean,
  partsOf,
  slotOf,
  type View,
  type Where,
  watchControl,
  writeControl,
} from "../core.js";
import { remoteOf } from "./remote.js";

const TYPED = "knockformControl";
const VALUE_BINDING = /^(value|textInput|checked|selectedOptions|files)$/;
/** Choices that Knockout makes may hold objects, which only its own bindings can read. */
const MAKES_CHOICES = /^(options|checkedValue|foreach)$/;
/** Members and nothing else, so that reading it twice does no harm. */
const MEMBERS = /^[\p{L}\p{N}_$.]+$/u;

type SetUp = [slot: FieldSlot | undefined, bind: (slot: FieldSlot) => void];

function fieldIn(observable: unknown): FieldSlot | undefined {
  const slot = slotOf(observable) as FieldSlot | undefined;
  return slot?.row.fields.includes(slot) ? slot : undefined;
}

/** A blank form has nowhere to ask about a server rule, so those wait for the save. */
function viewOf({ row: { tree } }: FieldSlot): View {
  return { form: create("form"), tree, boundAt: -1, readers: remoteOf(tree).readers } as unknown as View;
}

function bindField(control: Control, slot: FieldSlot): void {
  writeControl(control, slot);
  bindControl(control, slot, viewOf(slot));
}

function watchField(control: Control, slot: FieldSlot): void {
  watchControl(control, slot, viewOf(slot));
}

/** The page's own place for a field's messages, which takes over from the one that a control makes without it. */
function bindError(element: Element, slot: FieldSlot): void {
  const id = errorId(slot.row.place, slot.name);
  const { messages } = partsOf(slot);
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
  where: Where,
  accessors: Accessors,
): Accessors {
  if (!(node instanceof Element)) return accessors;
  const isControl = node.matches("input,select,textarea");
  const binding = bindings.find(({ key, text }) =>
    isControl ? VALUE_BINDING.test(key) : key === "text" && /\.error\s*$/.test(text),
  );
  const locate = binding && MEMBERS.test(binding.text.trim()) && binding.compiled?.locate;
  if (!locate) return accessors;
  const field = (): FieldSlot | undefined => fieldIn(isControl ? accessors[binding.key]?.() : locate(where)[0]);
  if (!field()) return accessors;
  const bind = !isControl ? bindError : bindings.some(({ key }) => MAKES_CHOICES.test(key)) ? watchField : bindField;
  const { [binding.key]: _replaced, ...others } = accessors;
  const setUp = (): SetUp => [field(), (slot) => bind(node as Control, slot)];
  return { ...(bind === bindField ? others : accessors), [TYPED]: setUp };
}

const boundTo = new WeakMap<Node, FieldSlot | undefined>();

ko.bindingHandlers[TYPED] = {
  after: ["attr"],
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
