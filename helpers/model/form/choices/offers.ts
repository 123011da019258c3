/** What a field with `options` or `lookup` offers in one row. */
import { type Choice, choiceText, offeredValues } from "../../choices.js";
import type { Lookup } from "../../lookup.js";
import { type Data, type Field, isLocked, memberOf, type Shape, toArray } from "../../shape.js";
import { alike, CANONICAL } from "../../types/cast.js";
import { UsageError } from "../../usage-error.js";
import type { FormState } from "../form-state.js";
import type { Row } from "../row.js";
import { ContextUse } from "./context-use.js";
import { LookupMemo } from "./lookup-memo.js";
import type { Offer } from "./offer.js";
import { OptionsMemo } from "./options-memo.js";

/** A field with the values of its row. */
export interface FieldInRow {
  readonly shape: Shape;
  readonly field: Field;
  readonly values: Data;
  /** Undefined in a new row. */
  readonly stored: Data | undefined;
}

/** A field that its `when` has hidden goes by what the page holds, which is what it will be shown with again. */
export function inRow(row: Row, field: Field): FieldInRow {
  const { shape, hidden } = row;
  const entered = hidden?.has(field.name) && [...hidden.keys()].map((name) => [name, row.entered(name)]);
  const values = entered ? { ...row.values, ...Object.fromEntries(entered) } : row.values;
  return { shape, field, values, stored: row.persisted ? row.stored : undefined };
}

export function asStored({ shape, stored, id }: Row, field: Field): FieldInRow {
  return { shape, field, values: { id, ...stored }, stored };
}

export function chosenIn({ field, values }: FieldInRow): unknown[] {
  return toArray(values[field.name]).filter((value) => value != null && value !== "");
}

const textSets = new WeakMap<readonly Choice[], Set<string>>();

/** `offeredValues` as a set, which is made once for all the rows that have these choices. */
export function offeredTexts(field: Field, choices: readonly Choice[]): Set<string> {
  const texts = textSets.get(choices) ?? new Set(offeredValues(field, choices));
  textSets.set(choices, texts);
  return texts;
}

/** The values that are not offered. A stored one is excused, until a field that it depends on changes. */
export function refusedIn(at: FieldInRow, choices: readonly Choice[]): unknown[] {
  const { shape, field, values, stored } = at;
  if (isLocked(field, !!stored, stored?.[field.name]) || field.compute) return [];
  const offered = offeredTexts(field, choices);
  const textOf = (value: unknown): string => choiceText(field, value, CANONICAL);
  const isSame = (name: string): boolean => alike(memberOf(shape, name) as Field, values[name], stored?.[name]);
  const excused = new Set((field.dependsOn ?? []).every(isSame) ? toArray(stored?.[field.name]).map(textOf) : []);
  return chosenIn(at).filter((value) => !offered.has(textOf(value)) && !excused.has(textOf(value)));
}

/** The canonical texts of the values that are not refused. */
export function acceptedTexts(at: FieldInRow, choices: readonly Choice[]): Set<string> {
  const refused = new Set(refusedIn(at, choices));
  return new Set(chosenIn(at).flatMap((value) => (refused.has(value) ? [] : choiceText(at.field, value, CANONICAL))));
}

const NOTHING: Offer = { choices: [] };

/** The offers of one form, or of the forms that were loaded together. */
export class Offers {
  /** `kept` is where results go. For a form that was never loaded, they last only as long as this object. */
  constructor(
    private readonly form: FormState,
    private readonly kept = form.loaded ?? new Map<object, unknown>(),
  ) {}

  private memo<Memo extends { use: ContextUse; isAsync: boolean }>(key: object, make: (use: ContextUse) => Memo): Memo {
    const { context } = this.form;
    const found = this.kept.get(key) as Memo | undefined;
    // A function that needs no waiting is simply called again in another context.
    if (found && (found.isAsync ? found.use.suits(context) : found.use.own === context)) return found;
    return this.kept.set(key, make(new ContextUse(context))).get(key) as Memo;
  }

  private options(field: Field): OptionsMemo {
    return this.memo(field, (use) => new OptionsMemo(field, use));
  }

  lookup({ lookup }: Field): LookupMemo {
    return this.memo(lookup as Lookup, (use) => new LookupMemo(lookup as Lookup, use));
  }

  /** Whether two rows may have different choices. */
  vary(field: Field): boolean {
    return !!field.lookup || (typeof field.options === "function" && this.options(field).names.size > 0);
  }

  /** Calls the `find` of each lookup once for all of these. */
  findAll(all: readonly FieldInRow[]): void {
    const wanted = new Map<LookupMemo, [Field, unknown][]>();
    for (const at of all) {
      if (!at.field.lookup) continue;
      const memo = this.lookup(at.field);
      const ids = wanted.get(memo) ?? [];
      wanted.set(memo, ids);
      for (const id of chosenIn(at)) ids.push([at.field, id]);
    }
    for (const [memo, ids] of wanted) memo.find(ids);
  }

  /** A lookup offers only those of its own values that `find` gives. */
  offer(at: FieldInRow): Offer {
    if (at.field.lookup) {
      this.findAll([at]);
      return this.lookup(at.field).offerFor(at.field, chosenIn(at));
    }
    for (const name of at.field.dependsOn ?? []) {
      const above = { ...at, field: memberOf(at.shape, name) as Field };
      if (!(above.field.options || above.field.lookup) || !chosenIn(above).length) continue;
      const offer = this.offer(above);
      if (!offer.choices) return offer;
      // The function never sees a value that the visitor may not choose, so it cannot be made to list what is below one.
      if (refusedIn(above, offer.choices).length) return NOTHING;
    }
    return this.options(at.field).offerFor(at.values);
  }

  /** The choices of an offer, for code that cannot wait. */
  ready({ choices, failure, pending }: Offer, owner: string): Choice[] {
    if (choices) return choices;
    // A form that has failed is shown for the sake of what was typed. Its controls then offer just their own values.
    if (failure && pending && this.form.failure) return [];
    if (failure) throw failure.error;
    throw new UsageError(
      `The choices of ${owner} are async. Use renderForm, or await form.load() first. ` +
        "If they read the context, make the form with it: Model.form(record, { context }).",
    );
  }

  choices(row: Row, field: Field): Choice[] {
    if (!field.options && !field.lookup) return [];
    return this.ready(this.offer(inRow(row, field)), `${row.shape.name}.${field.name}`);
  }

  /** The choices that give a row's stored value its label. */
  storedChoices(row: Row, field: Field): Choice[] {
    return field.options || field.lookup ? (this.offer(asStored(row, field)).choices ?? []) : [];
  }
}
