import { rowPlace } from "../../../model/paths.js";
import { type Hidden, noteName } from "../../../model/wire/hidden.js";
import { orderHidden, rowHiddens } from "../../../model/wire/rows.js";
import { create } from "../../shared/elements.js";
import { partsOf } from "../binding/view.js";
import type { CollectionState } from "../state/collection-state.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";
import { randomId, submissionFields, versionFields } from "./submission.js";

/** Matches our hidden inputs, except those for a page without the script, which stay disabled while it runs. */
const OWN_NAME = /^(?!.*\[_(shown|unordered|strict|emptied)\])/;
const ROW_NAME = /\[(id|_new|_destroy)\]$|\[_(order|shown)\]\[[^\]]+\]$/;

/** Rows that the template does not render are left as they are stored, unless code has changed or made them. */
function isPosted(collection: CollectionState): boolean {
  const { row } = collection;
  const isNew = !!row.collection && !row.persisted && collection.rows.peek().length > 0;
  return !row.active || !!partsOf(collection).regions.size || !!collection.changedAt || isNew;
}

/** Whether a save posts a stored row's fields. A `fieldsFor` that was given objects may leave the row out. */
export function postsRow(collection: CollectionState, row: RowState): boolean {
  const regions = [...partsOf(collection).regions];
  return regions.length ? regions.some((region) => region.shows(row)) : isPosted(collection);
}

/**
 * The form's hidden inputs. They are written from the state and never read, since a browser may restore them wrongly.
 */
export class HiddenInputs {
  #inputs: Map<string, HTMLInputElement> | undefined;
  readonly #container: Element;
  readonly #formState: FormState;

  constructor(container: Element, formState: FormState) {
    this.#container = container;
    this.#formState = formState;
  }

  get #byName(): Map<string, HTMLInputElement> {
    this.#inputs ??= new Map([...this.#container.querySelectorAll("input")].map((input) => [input.name, input]));
    return this.#inputs;
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  set(name: string, value: string | undefined): void {
    if (this.#formState.page.query) return;
    const input = this.#byName.get(name);
    if (value === undefined) {
      input?.remove();
      this.#byName.delete(name);
    } else if (!input)
      this.#byName.set(name, this.#container.appendChild(create("input", { type: "hidden", name, value })));
    else if (input.value !== value) input.value = value;
  }

  /** The hidden inputs of a collection's rows, or of the given ones, with the rows below those that are not removed. */
  #ofRows(collection: CollectionState, into: Hidden[], only?: readonly RowState[]): Hidden[] {
    const {
      row: { place },
      member,
    } = collection;
    const isParsed = !this.#formState.page.plain;
    const all = collection.posted();
    for (const each of only ? collection.posted(only) : all) {
      into.push(...rowHiddens(rowPlace(place, member, each.key), each, isParsed));
      if (each.row && !each.removed) this.#below(each.row, into);
    }
    if (member.many && isParsed) into.push(orderHidden(place, collection.name, all));
    return into;
  }

  #below(row: RowState, into: Hidden[]): Hidden[] {
    // The server takes a blank that the page says it showed for no input, and keeps what is stored.
    for (const field of row.fields)
      if (field.isUnknown) into.push([noteName(row.place, "_shown", row, field.member), "="]);
    for (const collection of row.collections)
      if (isPosted(collection) || collection.isDirty()) this.#ofRows(collection, into);
    return into;
  }

  #erase(row: RowState): void {
    const { name } = row.place;
    for (const flag of ["id", "_new", "_destroy"]) this.set(`${name}[${flag}]`, undefined);
    for (const collection of row.collections) {
      this.set(orderHidden(row.place, collection.name, [])[0], undefined);
      for (const child of [...collection.rows.peek(), ...collection.baseline]) this.#erase(child);
    }
  }

  /** Updates the inputs after rows were added or removed. Only those rows' inputs and the order are written. */
  update(collection: CollectionState, changed: readonly RowState[]): void {
    for (const row of changed) this.#erase(row);
    for (const hidden of this.#ofRows(collection, [], collection.member.many ? changed : undefined))
      this.set(...hidden);
  }

  rewrite(): void {
    const wanted = new Map(this.#below(this.#formState.root, []));
    for (const name of this.#byName.keys()) if (ROW_NAME.test(name) && !wanted.has(name)) this.set(name, undefined);
    for (const hidden of wanted) this.set(...hidden);
    for (const field of Object.entries(versionFields(this.#formState))) this.set(...field);
  }

  /** Writes all that a save posts. A form that has no token, such as a search, gets none. */
  prepareSave(): void {
    this.rewrite();
    if (this.has("_submission"))
      for (const field of Object.entries(submissionFields(this.#formState))) this.set(...field);
  }

  /** Adds the inputs that a page has disabled along with all its others. */
  addDisabled(data: FormData): void {
    for (const [name, input] of this.#byName) if (input.disabled && OWN_NAME.test(name)) data.set(name, input.value);
  }

  /**
   * Gives a request that the script does not see, such as one that htmx sends on a change, a token that has not been
   * used.
   */
  renewToken(): void {
    if (this.has("_submission")) this.set("_submission", randomId());
    for (const name of ["_attempt", "_identities"]) this.set(name, undefined);
  }
}
