import ko from "knockout";
import { isFollowable, type LiveOptions, live } from "./live.js";

interface BindingOptions extends LiveOptions {
  /** A list or a viewmodel other than the one that the node is bound to. */
  readonly of?: object;
  /** An observable that is told whether it is connected. */
  readonly connected?: (connected: boolean) => void;
}

/** `live`, `live: posts`, `live: isOn` or `live: { readOnly: true }`, on an element or as a comment. */
ko.bindingHandlers.live = {
  init(node: Node, accessor: () => unknown, _all: unknown, viewmodel: object) {
    let stop: (() => void) | undefined;
    const following = ko.computed(() => {
      const given = accessor();
      const value = isFollowable(given) ? given : ko.unwrap(given);
      const own = (isFollowable(value) ? { of: value } : typeof value === "object" ? value : {}) as BindingOptions;
      stop?.();
      stop = undefined;
      if (value === false || value === null) return;
      const { of = viewmodel, connected, ...options } = own;
      const handle = live(of, options);
      if (connected) handle.connected.subscribe(connected);
      stop = handle.dispose;
    });
    ko.utils.domNodeDisposal.addDisposeCallback(node, () => {
      following.dispose();
      stop?.();
    });
  },
};
ko.virtualElements.allowedBindings.live = true;
