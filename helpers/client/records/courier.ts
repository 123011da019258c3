import type { FieldSlot } from "../state/field-slot.js";
import type { Courier } from "../state/save.js";
import type { Reply } from "../state/send.js";
import { recordBody } from "./body.js";
import type { Call } from "./hooks.js";
import type { Remote } from "./remote.js";

/** `randomUUID` is missing on a page that is not served over HTTPS. */
function newSubmission(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** Makes a tree's saves go through its hooks: those of its form, or else as JSON to its REST route. */
export function giveCourier(remote: Remote): void {
  const { tree, endpoint, readers } = remote;
  const { root, courier: form } = tree;
  const unconfirmed = new Set<FieldSlot>();
  let submission = newSubmission();
  let call: Call;
  const courier: Courier = {
    prepare() {
      form?.prepare?.();
      for (const read of readers) read();
    },
    request(attempt) {
      call = remote.call(root.persisted ? "update" : "create");
      const native = form?.request(attempt);
      if (native) return endpoint.request(call, native.body, native);
      const body = recordBody(root, unconfirmed);
      return endpoint.request(call, { [root.shape.name]: body, _version: tree.version(), _submission: submission });
    },
    saved(reply, created) {
      form?.saved?.(reply, created);
      unconfirmed.clear();
      submission = newSubmission();
      remote.saved();
    },
  };
  tree.courier = courier;
  tree.events.addEventListener("knockform:reply", (event) => {
    if (tree.courier === courier) endpoint.reshape((event as CustomEvent<Reply>).detail, call);
  });
}
