import { type Courier, type Reply, submissionFields, versionFields } from "../core.js";
import { recordBody } from "./body.js";
import type { Call } from "./hooks.js";
import type { Remote } from "./remote.js";

/** Makes a tree's saves go through its hooks: those of its form, or else as JSON to its REST route. */
export function giveCourier(remote: Remote): void {
  const { tree, endpoint, readers } = remote;
  const { root, courier: form } = tree;
  let call: Call;
  const courier: Courier = {
    ...form,
    prepare() {
      form?.prepare?.();
      for (const read of readers) read();
    },
    request(attempt) {
      call = remote.call(root.persisted ? "update" : "create");
      const native = form?.request(attempt);
      if (native && attempt.submitter?.hasAttribute("formaction"))
        call = { ...call, url: native.url, method: native.method };
      if (native) return endpoint.request(call, native.body, native);
      const body = recordBody(root);
      return endpoint.request(call, { [root.shape.name]: body, ...versionFields(tree), ...submissionFields(tree) });
    },
    saved(...outcome) {
      form?.saved?.(...outcome);
      remote.saved();
    },
  };
  tree.courier = courier;
  tree.events.addEventListener("knockform:reply", (event) => {
    if (tree.courier === courier) endpoint.reshape((event as CustomEvent<Reply>).detail, call);
  });
}
