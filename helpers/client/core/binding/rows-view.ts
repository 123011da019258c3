import ko from "knockout";
import { canAdd } from "../../../model/row-edits.js";
import { differingSpan } from "../../shared/arrays.js";
import { nestingOf } from "../../shared/comments.js";
import { keepIn, onClean, whileBound } from "../../shared/elements.js";
import type { CollectionState } from "../state/collection-state.js";
import type { RowState } from "../state/row-state.js";
import { bindTogether } from "./after-binding.js";
import { agree } from "./edits.js";
import { unread } from "./link.js";
import { linkNamed } from "./named-controls.js";
import { relabel, relabelLater, unsubmit } from "./row-labels.js";
import { fillTemplate, fromTemplate, spares } from "./row-template.js";
import { needsBinding, unboundRows } from "./unbound-rows.js";
import { type FormContext, isOutdated, partsOf, type RowContext } from "./view.js";

/** The argument of the `rows` binding that `fieldsFor` writes. */
export interface RowsOptions {
  readonly of: string;
  readonly template: number;
  readonly spare?: boolean;
  /** For a `fieldsFor` that was given objects: the keys of the rows that it shows, or hides, and their order. */
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  readonly order?: readonly string[];
}

/** `ko.removeNode` is avoided, because it reads a property of the parent, which is slow on a large form. */
function discard(nodes: readonly Node[]): void {
  for (const node of nodes) (ko.cleanNode(node) as ChildNode).remove();
}

/**
 * Takes nodes out before it puts them back. In one step, a custom element would hear of its removal while it is in the
 * page again, which Trix takes for a morph and answers by dropping its toolbar.
 */
function move(nodes: readonly Node[], before: ChildNode): void {
  const fragment = new DocumentFragment();
  fragment.append(...nodes);
  before.before(fragment);
}

/** One `fieldsFor` in the page. It adopts the server's rows, and makes the others from the template. */
export class RowsView {
  /** The comment before each row's nodes. */
  readonly #markers = new Map<RowState, Comment>();
  readonly #edges = new WeakSet<Node>();
  #shown: readonly RowState[] = [];
  #end!: ChildNode;
  readonly #collection: CollectionState;
  readonly #options: RowsOptions;
  readonly #context: FormContext;

  constructor(start: Comment, collection: CollectionState, options: RowsOptions, context: FormContext) {
    this.#collection = collection;
    this.#options = options;
    this.#context = context;
    keepIn(partsOf(collection).regions, this, start);
    this.#adopt(start);
    this.#follow(collection.rows.peek(), true);
    // "spectate" comes at once under deferred updates, so a row is in the page when the call that added it returns.
    const subscription = collection.rows.subscribe((rows) => this.#follow(rows, false), null, "spectate");
    onClean(start, () => {
      subscription.dispose();
      this.#markers.clear();
    });
    if (options.spare) whileBound(start, () => this.#keepSpare());
  }

  #keepSpare(): void {
    const rows = this.#collection.rows();
    const last = rows.at(-1);
    if (!canAdd(this.#collection.member, rows.length) || (last && !last.persisted && last.isBlank())) return;
    // In a tree, a spare row's own spare row would have one too, without end.
    if (this.#options.template in this.#context.$knockform.rows && this.#collection.row.isBlank()) return;
    // A computed does not run again for a change that it makes itself, so the new row is read here.
    ko.ignoreDependencies(() => this.#addSpare()).isBlank();
  }

  #addSpare(): RowState {
    const row = this.#collection.row.formState.quietly(() => this.#collection.add());
    spares.add(row);
    // What the page's listeners put into the row's controls is a preset. As an edit, it would call for the next spare
    // row.
    for (const control of row.fields.flatMap((field) => [...partsOf(field).controls])) {
      agree(control);
      unread.add(control);
    }
    return row;
  }

  #adopt(start: Comment): void {
    const found: [Comment, RowState | undefined][] = [];
    let depth = 0;
    for (let node = start.nextSibling; node && !this.#end; node = node.nextSibling) {
      depth += nestingOf(node);
      const key = !depth && node instanceof Comment && /^row (.+)/.exec(node.data)?.[1];
      if (depth < 0) this.#end = node;
      else if (key) found.push([node as Comment, this.#collection.byKey.get(key)]);
    }
    this.#edges.add(this.#end);
    for (const [marker] of found) this.#edges.add(marker);
    for (const [marker, row] of found) {
      // Markup that an `if` brings back, or that is part of a template, may be that of another row with this key.
      if (row?.listed && !fromTemplate.has(row) && !fromTemplate.has(this.#collection.row))
        this.#markers.set(row, marker);
      else discard(this.#nodesFrom(marker));
    }
    this.#shown = [...this.#markers.keys()];
    const lazy = !("preprocessNode" in ko.bindingProvider.instance) && !this.#collection.row.formState.page.replaced;
    for (const row of this.#shown) {
      if (row.active) this.#bind(row);
      else {
        const nodes = this.nodesOf(row).filter((node) => node.nodeType !== Node.TEXT_NODE);
        // An extra may be waiting already, since a nested row gets here only when its parent is bound.
        row.onActivate.unshift(() => this.#bind(row));
        for (const node of nodes) unboundRows.set(node, row);
        if (!lazy || nodes.some(needsBinding)) row.activate();
      }
    }
  }

  #nodesFrom(marker: Node): Node[] {
    const nodes = [marker];
    for (let node = marker.nextSibling; node && !this.#edges.has(node); node = node.nextSibling) nodes.push(node);
    return nodes;
  }

  nodesOf(row: RowState): Node[] {
    const marker = this.#markers.get(row);
    return marker ? this.#nodesFrom(marker) : [];
  }

  #rowContextOf(row: RowState): RowContext {
    const { view, rows } = this.#context.$knockform;
    return { view, row, rows: { ...rows, [this.#options.template]: row } };
  }

  #bind(row: RowState): void {
    const marker = this.#markers.get(row);
    const { view } = this.#context.$knockform;
    if (!marker || isOutdated(view)) return;
    const $index = ko.pureComputed(() => this.#collection.rows() && row.index);
    const extend = (context: object): unknown =>
      Object.assign(context, { $index, $knockform: this.#rowContextOf(row) });
    const context = this.#context.createChildContext(row.viewmodel, { extend } as never);
    const { nextSibling } = ko.virtualElements;
    const provider = ko.bindingProvider.instance;
    bindTogether(() => {
      if (provider.preprocessNode) for (const node of this.#nodesFrom(marker).slice(1)) provider.preprocessNode(node);
      for (let node: Node | null = nextSibling(marker); node && !this.#edges.has(node); ) {
        const next: Node | null = nextSibling(node);
        if (node.nodeType === Node.ELEMENT_NODE || node.nodeType === Node.COMMENT_NODE) ko.applyBindings(context, node);
        node = next;
      }
      linkNamed(view, false, this.#nodesFrom(marker));
    });
  }

  #emit(event: string, row: RowState): void {
    const elements = this.nodesOf(row).filter((node) => node instanceof Element);
    const { view } = this.#context.$knockform;
    view.formState.emit(event, { row: row.viewmodel, path: row.place.path, elements }, elements[0] ?? view.form);
  }

  #create(row: RowState, before: ChildNode): void {
    const { view, rows } = this.#rowContextOf(row);
    const marker = document.createComment(`row ${row.key}`);
    // A row that was removed while unbound still has its callback to bind it, which does nothing before it has a
    // marker.
    row.activate();
    this.#markers.set(row, marker);
    this.#edges.add(marker);
    fromTemplate.add(row);
    const fragment = fillTemplate(view.templates.get(this.#options.template) as HTMLTemplateElement, rows);
    unsubmit(view.formState, [...fragment.children]);
    before.before(marker, fragment);
    this.#bind(row);
    relabel(view, this.nodesOf(row));
  }

  /** Puts `wanted` before `limit`, where `present` is now. */
  #arrange(present: RowState[], wanted: RowState[], limit: ChildNode): void {
    const { formState } = this.#collection.row;
    const focused = document.activeElement as HTMLElement | null;
    const first = this.nodesOf(present[0] as RowState);
    // A row that goes down is moved past the others, but in a swap the one with the focus stays where it is.
    if (first.length && present[0] === wanted.at(-1) && wanted.length > 1) {
      if (wanted.length > 2 || !first.some((node) => node.contains(focused))) {
        move(unsubmit(formState, first), limit);
        limit = first[0] as ChildNode;
        present.shift();
        wanted.pop();
      }
    }
    const placed = new Set<RowState>();
    let at = 0;
    for (const row of wanted) {
      while (placed.has(present[at] as RowState)) at++;
      const next = this.#markers.get(present[at] as RowState) ?? limit;
      if (!this.#markers.has(row)) this.#create(row, next);
      else if (row !== present[at]) move(unsubmit(formState, this.nodesOf(row)), next);
      placed.add(row);
    }
    if (focused !== document.activeElement && focused?.isConnected) focused.focus({ preventScroll: true });
  }

  shows({ key }: RowState): boolean {
    const { only, except } = this.#options;
    return only ? only.includes(key) : !except?.includes(key);
  }

  /** Makes the page match the rows, touching only those that came, went or changed places. */
  #follow(all: readonly RowState[], first: boolean): void {
    const { order } = this.#options;
    const rows = all.filter((row) => this.shows(row));
    // A row that was added since has no place in the order, and comes last.
    if (order) rows.sort((a, b) => (order.indexOf(a.key) >>> 0) - (order.indexOf(b.key) >>> 0));
    const { view } = this.#context.$knockform;
    const before = this.#shown;
    const [start, endBefore, endAfter] = differingSpan(before, rows, Object.is);
    if (start === endBefore && start === endAfter) return;
    this.#shown = rows;
    const [present, wanted] = [before.slice(start, endBefore), rows.slice(start, endAfter)];
    const gone = present.filter((row) => !row.listed);
    const added = wanted.filter((row) => !this.#markers.has(row));
    for (const row of gone) {
      this.#emit("row-removed", row);
      discard(unsubmit(view.formState, this.nodesOf(row)));
      this.#markers.delete(row);
    }
    const staying = present.filter((row) => row.listed);
    this.#arrange(staying, wanted, this.#markers.get(rows[endAfter] as RowState) ?? this.#end);
    view.hiddenInputs.update(this.#collection, [...gone, ...added]);
    relabelLater(view, this, rows, start, before.length === rows.length ? endAfter : rows.length);
    if (!first) for (const row of added) this.#emit("row-added", row);
  }
}
