import ko from "knockout";
import { canAdd } from "../../model/row-edits.js";
import { differingSpan } from "../shared/arrays.js";
import { keepIn, nestingOf, onClean, whileBound } from "../shared/elements.js";
import type { RowNode } from "../state/row-node.js";
import type { RowsSlot } from "../state/rows-slot.js";
import { bindTogether } from "./after-binding.js";
import { agree } from "./edits.js";
import { unread } from "./link.js";
import { linkNamed } from "./named-controls.js";
import { relabel, relabelLater, unsubmit } from "./row-labels.js";
import { spares, stamp, stamped } from "./row-template.js";
import { needsBinding, sleepers } from "./sleep.js";
import { type Context, isOutdated, partsOf, type Scope } from "./view.js";

/** The argument of the `rows` binding that `fieldsFor` writes. */
export interface RowsOptions {
  readonly of: string;
  readonly template: number;
  readonly spare?: boolean;
}

/** Not `ko.removeNode`, which reads a property of the parent. On a large form that is slow. */
function discard(nodes: readonly Node[]): void {
  for (const node of nodes) (ko.cleanNode(node) as ChildNode).remove();
}

/** One `fieldsFor` in the page. It adopts the server's rows, and makes the others from the template. */
export class RowsView {
  /** The comment before each row's nodes. */
  private readonly markers = new Map<RowNode, Comment>();
  private readonly edges = new WeakSet<Node>();
  private shown: readonly RowNode[] = [];
  private end!: ChildNode;

  constructor(
    start: Comment,
    private readonly slot: RowsSlot,
    private readonly options: RowsOptions,
    private readonly context: Context,
  ) {
    keepIn(partsOf(slot).regions, this, start);
    this.adopt(start);
    this.follow(slot.rows.peek(), true);
    // Not "change": under deferred updates, a row must still be in the page when the call that added it returns.
    const subscription = slot.rows.subscribe((rows) => this.follow(rows, false), null, "spectate");
    onClean(start, () => {
      subscription.dispose();
      this.markers.clear();
    });
    if (options.spare) whileBound(start, () => this.keepSpare());
  }

  private keepSpare(): void {
    const rows = this.slot.rows();
    const last = rows.at(-1);
    if (!canAdd(this.slot.member, rows.length) || (last && !last.persisted && last.isBlank())) return;
    // In a tree, a spare row's own spare row would have one too, without end.
    if (this.options.template in this.context.$knockform.rows && this.slot.row.isBlank()) return;
    // A computed does not run again for a change that it makes itself, so the new row is read here.
    ko.ignoreDependencies(() => this.addSpare()).isBlank();
  }

  private addSpare(): RowNode {
    const row = this.slot.row.tree.quietly(() => this.slot.add());
    spares.add(row);
    // What the page's listeners put into the row's controls is a preset. As an edit, it would call for the next spare row.
    for (const control of row.fields.flatMap((slot) => [...partsOf(slot).controls])) {
      agree(control);
      unread.add(control);
    }
    return row;
  }

  private adopt(start: Comment): void {
    const found: [Comment, RowNode | undefined][] = [];
    let depth = 0;
    for (let node = start.nextSibling; node && !this.end; node = node.nextSibling) {
      depth += nestingOf(node);
      const key = !depth && node instanceof Comment && /^row (.+)/.exec(node.data)?.[1];
      if (depth < 0) this.end = node;
      else if (key) found.push([node as Comment, this.slot.byKey.get(key)]);
    }
    this.edges.add(this.end);
    for (const [marker] of found) this.edges.add(marker);
    for (const [marker, row] of found) {
      // Markup that an `if` brings back, or that is part of a template, may be that of another row with this key.
      if (row?.listed && !stamped.has(row) && !stamped.has(this.slot.row)) this.markers.set(row, marker);
      else discard(this.nodesFrom(marker));
    }
    this.shown = [...this.markers.keys()];
    const lazy = !("preprocessNode" in ko.bindingProvider.instance) && !this.slot.row.tree.page.replaced;
    for (const row of this.shown) {
      const nodes = this.nodesOf(row);
      if (row.active) this.bind(row);
      else {
        row.wakers.push(() => this.bind(row));
        for (const node of nodes) sleepers.set(node, row);
        if (!lazy || nodes.some(needsBinding)) row.activate();
      }
    }
  }

  private nodesFrom(marker: Node): Node[] {
    const nodes = [marker];
    for (let node = marker.nextSibling; node && !this.edges.has(node); node = node.nextSibling) nodes.push(node);
    return nodes;
  }

  nodesOf(row: RowNode): Node[] {
    const marker = this.markers.get(row);
    return marker ? this.nodesFrom(marker) : [];
  }

  private scopeOf(row: RowNode): Scope {
    const { view, rows } = this.context.$knockform;
    return { view, row, rows: { ...rows, [this.options.template]: row } };
  }

  private bind(row: RowNode): void {
    const marker = this.markers.get(row);
    const { view } = this.context.$knockform;
    if (!marker || isOutdated(view)) return;
    const $index = ko.pureComputed(() => this.slot.rows() && row.index);
    const extend = (context: object): unknown => Object.assign(context, { $index, $knockform: this.scopeOf(row) });
    const context = this.context.createChildContext(row.viewmodel, { extend } as never);
    const { nextSibling } = ko.virtualElements;
    const provider = ko.bindingProvider.instance;
    bindTogether(() => {
      if (provider.preprocessNode) for (const node of this.nodesFrom(marker).slice(1)) provider.preprocessNode(node);
      for (let node: Node | null = nextSibling(marker); node && !this.edges.has(node); ) {
        const next: Node | null = nextSibling(node);
        if (node.nodeType === Node.ELEMENT_NODE || node.nodeType === Node.COMMENT_NODE) ko.applyBindings(context, node);
        node = next;
      }
      linkNamed(view, false, this.nodesFrom(marker));
    });
  }

  private emit(event: string, row: RowNode): void {
    const elements = this.nodesOf(row).filter((node) => node instanceof Element);
    const { view } = this.context.$knockform;
    view.tree.emit(event, { row: row.viewmodel, path: row.place.path, elements }, elements[0] ?? view.form);
  }

  private create(row: RowNode, before: ChildNode): void {
    const { view, rows } = this.scopeOf(row);
    const marker = document.createComment(`row ${row.key}`);
    // A row that was removed in its sleep still waits to be bound, which does nothing while it has no marker.
    row.activate();
    this.markers.set(row, marker);
    this.edges.add(marker);
    stamped.add(row);
    const fragment = stamp(view.templates.get(this.options.template) as HTMLTemplateElement, rows);
    unsubmit(view.tree, [...fragment.children]);
    before.before(marker, fragment);
    this.bind(row);
    relabel(view, this.nodesOf(row));
  }

  /** Puts `wanted` before `limit`, where `present` is now. */
  private arrange(present: RowNode[], wanted: RowNode[], limit: ChildNode): void {
    const { tree } = this.slot.row;
    const focused = document.activeElement as HTMLElement | null;
    const first = this.nodesOf(present[0] as RowNode);
    // A row that goes down is moved past the others, but in a swap the one with the focus stays where it is.
    if (first.length && present[0] === wanted.at(-1) && wanted.length > 1) {
      if (wanted.length > 2 || !first.some((node) => node.contains(focused))) {
        limit.before(...unsubmit(tree, first));
        limit = first[0] as ChildNode;
        present.shift();
        wanted.pop();
      }
    }
    const placed = new Set<RowNode>();
    let at = 0;
    for (const row of wanted) {
      while (placed.has(present[at] as RowNode)) at++;
      const next = this.markers.get(present[at] as RowNode) ?? limit;
      if (!this.markers.has(row)) this.create(row, next);
      else if (row !== present[at]) next.before(...unsubmit(tree, this.nodesOf(row)));
      placed.add(row);
    }
    if (focused !== document.activeElement && focused?.isConnected) focused.focus({ preventScroll: true });
  }

  /** Makes the page match the rows, touching only those that came, went or changed places. */
  private follow(rows: readonly RowNode[], first: boolean): void {
    const { view } = this.context.$knockform;
    const before = this.shown;
    const [start, endBefore, endAfter] = differingSpan(before, rows, Object.is);
    if (start === endBefore && start === endAfter) return;
    this.shown = rows;
    const [present, wanted] = [before.slice(start, endBefore), rows.slice(start, endAfter)];
    const gone = present.filter((row) => !row.listed);
    const added = wanted.filter((row) => !this.markers.has(row));
    for (const row of gone) {
      this.emit("row-removed", row);
      discard(unsubmit(view.tree, this.nodesOf(row)));
      this.markers.delete(row);
    }
    const staying = present.filter((row) => row.listed);
    this.arrange(staying, wanted, this.markers.get(rows[endAfter] as RowNode) ?? this.end);
    view.ledger.update(this.slot, [...gone, ...added]);
    relabelLater(view, this, rows, start, before.length === rows.length ? endAfter : rows.length);
    if (!first) for (const row of added) this.emit("row-added", row);
  }
}
