import { type Choice, checkedChoices } from "../choices.js";
import { type Context, type Data, type Field, type Shape, shapesOf } from "../shape.js";
import { UsageError } from "../usage-error.js";
import { allDone } from "./all-done.js";
import type { FormState } from "./form-state.js";
import { readRow } from "./read-rows.js";
import { Row } from "./row.js";

/** One call of an `options` function. */
interface Call {
  readonly values: Data;
  choices?: Choice[];
  failure?: { readonly error: unknown };
  pending?: Promise<void>;
}

function keyOf(values: Data, names: Iterable<string>): string {
  const exact = (_: string, value: unknown): unknown => (typeof value === "bigint" ? `${value}` : value);
  return JSON.stringify(
    Array.from(names, (name) => values[name] ?? null),
    exact,
  );
}

/**
 * The results of one field's `options` function. Rows share a result when they agree in the fields of `dependsOn` and
 * in any other that the function was seen to read.
 */
class OptionsMemo {
  isAsync = false;
  private readonly names: Set<string>;
  private readonly calls: Call[] = [];
  private byKey: Map<string, Call> | undefined;

  constructor(
    private readonly field: Field,
    readonly context: Context,
  ) {
    this.names = new Set(field.dependsOn);
  }

  callFor(values: Data): Call {
    this.byKey ??= new Map(this.calls.map((call) => [keyOf(call.values, this.names), call]));
    return this.byKey.get(keyOf(values, this.names)) ?? this.start({ values: { ...values } });
  }

  private start(call: Call): Call {
    const watched = new Proxy(call.values, {
      get: (values, name) => {
        const isNew = typeof name === "string" && !this.names.has(name) && !call.choices && !call.failure;
        if (isNew && (name === "id" || Object.hasOwn(values, name))) {
          this.names.add(name);
          this.byKey = undefined;
        }
        return Reflect.get(values, name);
      },
    });
    const take = (given: unknown): void => {
      call.choices = checkedChoices(this.field, given);
    };
    const fail = (error: unknown): void => {
      call.failure = { error };
    };
    try {
      const given = (this.field.options as (context: Context, values: Data) => unknown)(this.context, watched);
      if (typeof (given as Promise<unknown> | undefined)?.then === "function") {
        this.isAsync = true;
        call.pending = Promise.resolve(given).then(take).catch(fail);
      } else take(given);
    } catch (error) {
      fail(error);
    }
    this.calls.push(call);
    this.byKey?.set(keyOf(call.values, this.names), call);
    return call;
  }
}

function memoOf(form: FormState, field: Field, kept: Map<object, unknown>): OptionsMemo {
  let found = kept.get(field) as OptionsMemo | undefined;
  // A form without a context is rendered with the request's, which a function that needs no waiting can still be given.
  if (!found || (found.context !== form.context && !found.isAsync)) {
    found = new OptionsMemo(field, form.context);
    kept.set(field, found);
  }
  return found;
}

/** A field's `options` in one row. `scratch` holds the results for a form that was never loaded. */
export function rowChoices(form: FormState, row: Row, field: Field, scratch?: Map<object, unknown>): Choice[] {
  if (typeof field.options !== "function") return checkedChoices(field, field.options);
  const { choices, failure, pending } = memoOf(form, field, form.loaded ?? scratch ?? new Map()).callFor(row.values);
  if (choices) return choices;
  // A form that has failed is shown for the sake of what was typed. Its controls then offer just their own values.
  if (failure && pending && form.failure) return [];
  if (failure) throw failure.error;
  throw new UsageError(
    `The options of ${row.shape.name}.${field.name} are async. Use renderForm, or await form.load() first.`,
  );
}

/** Calls each `options` function for the rows that it has not answered for. A failure of a plain one waits for its use. */
export function loadRowChoices(form: FormState, places: readonly [Row, Field][]): Promise<void> | undefined {
  form.loaded ??= new Map();
  const { loaded } = form;
  const calls = [...new Set(places.map(([row, field]) => memoOf(form, field, loaded).callFor(row.values)))];
  const waiting = allDone(calls.map(({ choices, failure, pending }) => (choices || failure ? undefined : pending)));
  // A function may have read a value after it began to wait, which sets more rows apart.
  if (waiting) return waiting.then(() => loadRowChoices(form, places));
  const failed = !form.failure && calls.find(({ failure, pending }) => failure && pending);
  return failed ? Promise.reject(failed.failure?.error) : undefined;
}

const hasFunction = ({ options }: Field): boolean => typeof options === "function";
const withFunctions = new WeakMap<Shape, boolean>();

export function hasOptionFunctions(model: Shape): boolean {
  if (!withFunctions.has(model))
    withFunctions.set(
      model,
      shapesOf(model).some(({ fields }) => fields.some(hasFunction)),
    );
  return !!withFunctions.get(model);
}

/** Loads the choices of every row, and of the blank rows that row templates are made from. */
export function loadOptions(form: FormState): Promise<void> | undefined {
  if (!hasOptionFunctions(form.model)) return undefined;
  const blanks = shapesOf(form.model)
    .flatMap(({ associations }) => associations)
    .filter(({ model }) => model.fields.some(hasFunction))
    .flatMap((association) => {
      try {
        return readRow(new Row(association.model, form.root, association), undefined, undefined, form.reading);
      } catch {
        // A default may need a context that this form lacks. Only rendering such a row is then an error.
        return [];
      }
    });
  const rows = [...form.root.all(), ...blanks];
  return loadRowChoices(
    form,
    rows.flatMap((row) => row.shape.fields.filter(hasFunction).map((field): [Row, Field] => [row, field])),
  );
}
