import { core, type RowState, say } from "../../core/for-extras.js";
import { setHidden, whileBound } from "../../shared/elements.js";
import { drag } from "./drag.js";
import type { ElementBinding } from "./element-binding.js";

/** Makes a button the handle of its row, for dragging and for the arrow keys. */
export function reorder(binding: ElementBinding): void {
  const handle = binding.control<HTMLButtonElement>("button[type=button]", 'a <button type="button">');
  const { row, view } = binding.rowContext;
  const { collection: collectionState, formState } = row;
  if (!collectionState?.member.many) throw binding.misuse("belongs inside a row of a hasMany");
  let dragging: AbortController | undefined;
  handle.classList.add("kf-handle");
  whileBound(handle, () => {
    // A row's number changes with its own collection and with each one above.
    for (let at: RowState = row; at.collection; at = at.collection.row) at.collection.rows();
    const action = handle.textContent?.match(/\p{L}.*/u)?.[0] ?? say(formState, "reorder");
    handle.ariaLabel = say(formState, "row_action", { action, row: row.title });
    handle.title = say(formState, "reorder_hint");
    setHidden(handle, binding.value === false);
    // What a drag has measured no longer holds.
    dragging?.abort();
  });
  binding.onDispose(() => dragging?.abort());

  const moveTo = (index: number): void => {
    const rows = collectionState.rows.peek().filter((each) => each !== row);
    if (index === row.index || index < 0 || index > rows.length) return;
    rows.splice(index, 0, row);
    collectionState.value(rows.map(({ viewmodel }) => viewmodel));
    handle.focus({ preventScroll: true });
    handle.scrollIntoView({ block: "nearest" });
    core.announce(view.form, say(formState, "moved", { number: index + 1, count: rows.length }));
  };
  binding.listen<KeyboardEvent>(handle, "keydown", (event) => {
    const last = collectionState.rows.peek().length - 1;
    const index = { ArrowUp: row.index - 1, ArrowDown: row.index + 1, Home: 0, End: last }[event.key];
    if (index === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    moveTo(index);
  });
  binding.listen<PointerEvent>(handle, "pointerdown", async (event) => {
    const region = [...core.partsOf(collectionState).regions].find((each) =>
      each.nodesOf(row).some((node) => node.contains(handle)),
    );
    if (!region || event.button || !event.isPrimary) return;
    const rows = collectionState.rows
      .peek()
      .map((each) => region.nodesOf(each).filter((node) => node instanceof HTMLElement));
    const from = row.index;
    dragging = new AbortController();
    const to = await drag(event, rows, from, dragging);
    if (to !== from) moveTo(to);
  });
}
