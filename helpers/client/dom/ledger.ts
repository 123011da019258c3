import { rowPlace } from "../../model/paths.js";
import type { Hidden } from "../../model/wire/hidden.js";
import { orderHidden, rowHiddens } from "../../model/wire/rows.js";
import { create } from "../shared/elements.js";
import type { RowNode } from "../state/row-node.js";
import type { RowsSlot } from "../state/rows-slot.js";
import { randomId, submissionFields, versionFields } from "../state/submission.js";
import type { Tree } from "../state/tree.js";
import { partsOf } from "./view.js";

/** All but the notes for a page without the script, which stay disabled while it runs. */
const OWN_NAME = /^(?!.*\[_(shown|unordered|strict|emptied)\])/;
const ROW_NAME = /\[(id|_new|_destroy)\]$|\[_order\]\[[^\]]+\]$/;

/** Rows that the template does not render are left as they are stored, unless code has changed or made them. */
export function isPosted(slot: RowsSlot): boolean {
  const { row } = slot;
  const isNew = !!row.collection && !row.persisted && slot.rows.peek().length > 0;
  return !row.active || !!partsOf(slot).regions.size || !!slot.changedAt || isNew;
}

/** The form's hidden inputs. They are written from the state and never read, since a browser may restore them wrongly. */
export class Ledger {
  private inputs: Map<string, HTMLInputElement> | undefined;

  constructor(
    private readonly container: Element,
    private readonly tree: Tree,
  ) {}

  private get byName(): Map<string, HTMLInputElement> {
    this.inputs ??= new Map([...this.container.querySelectorAll("input")].map((input) => [input.name, input]));
    return this.inputs;
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  set(name: string, value: string | undefined): void {
    const input = this.byName.get(name);
    if (value === undefined) {
      input?.remove();
      this.byName.delete(name);
    } else if (!input)
      this.byName.set(name, this.container.appendChild(create("input", { type: "hidden", name, value })));
    else if (input.value !== value) input.value = value;
  }

  /** The hidden inputs of a collection's rows, or of the given ones, with the rows below those that are not removed. */
  private ofRows(slot: RowsSlot, into: Hidden[], only?: readonly RowNode[]): Hidden[] {
    const {
      row: { place },
      member,
    } = slot;
    const isParsed = !this.tree.page.plain;
    const all = slot.posted();
    for (const each of only ? slot.posted(only) : all) {
      into.push(...rowHiddens(rowPlace(place, member, each.key), each, isParsed));
      if (each.row && !each.removed) this.below(each.row, into);
    }
    if (member.many && isParsed) into.push(orderHidden(place, slot.name, all));
    return into;
  }

  private below(row: RowNode, into: Hidden[]): Hidden[] {
    for (const slot of row.collections) if (isPosted(slot) || slot.isDirty()) this.ofRows(slot, into);
    return into;
  }

  private erase(row: RowNode): void {
    const { name } = row.place;
    for (const flag of ["id", "_new", "_destroy"]) this.set(`${name}[${flag}]`, undefined);
    for (const slot of row.collections) {
      this.set(orderHidden(row.place, slot.name, [])[0], undefined);
      for (const child of [...slot.rows.peek(), ...slot.baseline]) this.erase(child);
    }
  }

  /** After rows have come or gone. The work does not grow with the form, but for the list of keys. */
  update(slot: RowsSlot, changed: readonly RowNode[]): void {
    for (const row of changed) this.erase(row);
    for (const hidden of this.ofRows(slot, [], slot.member.many ? changed : undefined)) this.set(...hidden);
  }

  rewrite(): void {
    const wanted = new Map(this.below(this.tree.root, []));
    for (const name of this.byName.keys()) if (ROW_NAME.test(name) && !wanted.has(name)) this.set(name, undefined);
    for (const hidden of wanted) this.set(...hidden);
    for (const field of Object.entries(versionFields(this.tree))) this.set(...field);
  }

  /** Writes all that a save posts. A form that has no token, such as a search, gets none. */
  prepareSave(): void {
    this.rewrite();
    if (this.has("_submission")) for (const field of Object.entries(submissionFields(this.tree))) this.set(...field);
  }

  /** Adds the inputs that a page has disabled along with all its others. */
  addDisabled(data: FormData): void {
    for (const [name, input] of this.byName) if (input.disabled && OWN_NAME.test(name)) data.set(name, input.value);
  }

  /** Gives a request that the script does not see, such as one that htmx sends on a change, a token that has not been used. */
  renewToken(): void {
    if (this.has("_submission")) this.set("_submission", randomId());
    for (const name of ["_attempt", "_identities"]) this.set(name, undefined);
  }
}
