import type { Control } from "../../shared/elements.js";
import { activeFields, noteDisabled } from "../saving/disabled.js";
import { writeControl } from "./control-values.js";
import { agree } from "./edits.js";
import { linked } from "./link.js";
import { linkNamed } from "./named-controls.js";
import { bindRowsAt } from "./unbound-rows.js";
import { isOutdated, partsOf, type View } from "./view.js";

/** Follows the changes to a form's markup that send no event. `rebind` is called when its contents are other ones. */
export function watchMarkup(view: View, rebind: () => void): void {
  const { form, formState } = view;
  const observer = new MutationObserver((records) => {
    if (isOutdated(view)) return rebind();
    const moved: Node[] = [];
    for (const { target, attributeName, oldValue, removedNodes } of records) {
      const control = target as Control;
      if (attributeName === "value" && control.type === "hidden" && control.name && !linked.has(control)) {
        // A script wrote to a row that is not bound yet, and only the record knows what the input held.
        if (control.hasAttribute("data-bind")) agree(control, oldValue ?? "");
        bindRowsAt(control);
      } else if (/^(SELECT|OPTGROUP)$/.test(Reflect.get(Node.prototype, "nodeName", target))) bindRowsAt(target);
      for (const node of removedNodes)
        if (node instanceof Element && node.isConnected && !node.closest("form")) moved.push(node);
    }
    if (moved.length) linkNamed(view, false, moved);
    if (records.some(({ attributeName }) => attributeName === "disabled")) noteDisabled(formState);
  });
  observer.observe(form, {
    subtree: true,
    childList: true,
    attributeFilter: ["value", "disabled", "data-announcer"],
    attributeOldValue: true,
  });
  // A reset has put the controls without a binding back to their markup, which is older than the last save.
  view.listen(form, "knockform:reverted", () => {
    for (const field of activeFields(formState))
      for (const control of partsOf(field).controls)
        if (!control.hasAttribute("data-bind")) writeControl(control, field);
  });
  view.own({ dispose: () => observer.disconnect() });
}
