import type { Catalogue } from "../../model/catalogue.js";
import { type Choice, choiceText } from "../../model/choices.js";
import { describe, describeDefaults } from "../../model/describe/describe.js";
import type { PageData } from "../../model/description.js";
import { fieldsToLoad, searchesOf } from "../../model/form/choices/load-choices.js";
import { Offers } from "../../model/form/choices/offers.js";
import { messageOf } from "../../model/form/errors.js";
import type { FormState } from "../../model/form/form-state.js";
import { readRow } from "../../model/form/reading/read-rows.js";
import { Row } from "../../model/form/row.js";
import { recordJson, rowJson } from "../../model/form/row-json.js";
import {
  type Association,
  type Context,
  type Data,
  type Field,
  memberFor,
  type ServerShape,
} from "../../model/shape.js";
import { UsageError, unknownName } from "../../model/usage-error.js";
import type { DateFormat } from "../elements/input-types.js";

/** What a helper knows of a field. A form without a model infers its description from these. */
export interface Guess extends Partial<Pick<Field, "type" | "list" | "options" | "control">> {
  readonly dateFormat?: DateFormat;
}

export interface ShownError {
  readonly row: Row;
  readonly name: string;
  readonly message: string;
  /** The error's row is not in the form. `row` is then the root, and none of its controls shows the error. */
  readonly stray: boolean;
}

/** What a builder reads: a form of a model, or a plain object. */
export interface Subject {
  readonly root: Row;
  /** Absent for a plain object. */
  readonly form?: FormState;
  readonly context: Context;
  /** Our parser reads what the form posts. It then takes notes about controls and rows, and acts on row buttons. */
  readonly isParsed: boolean;
  /** The language of numbers, where that is not the page's. */
  readonly valueLocale?: string;
  /** What `f.object` gives. */
  valuesOf(row: Row): Data | undefined;
  /** The name of the member that a label, hint or error is for. This adds nothing to an inferred description. */
  memberName(row: Row, name: string): string;
  /** A value as a choice posts it. */
  choiceText(field: Field, value: unknown, locale: string): string;
  /** Absent for a plain object. */
  readonly offers?: Offers;
  /** The results of the search that the page shows for the lookup at this path, if it shows any. */
  searched?(path: string): Choice[] | undefined;
  /** The choices of a field that has `options` or `lookup`. */
  choices(row: Row, field: Field): Choice[];
  field(row: Row, name: string, guess?: Guess): Field;
  association(row: Row, name: string): Association;
  /** The names that `f.inputs()` renders. */
  names(row: Row): readonly string[];
  holdsRows(row: Row, name: string): boolean;
  blankRow(parent: Row, association: Association): Row;
  errors(catalogue: Catalogue): ShownError[];
  data(catalogue: Catalogue, hasDateParts: boolean): PageData;
}

export class ModelSubject implements Subject {
  readonly root: Row;
  readonly context: Context;
  readonly isParsed = true;
  readonly choiceText = choiceText;
  readonly offers: Offers;
  private hasFound = false;
  private searches: ReturnType<typeof searchesOf> | undefined;

  constructor(readonly form: FormState) {
    this.root = form.root;
    this.context = form.context;
    this.offers = new Offers(form);
  }

  choices(row: Row, field: Field): Choice[] {
    // In a form that was not loaded, all rows' references are found when the first is needed.
    if (field.lookup && !this.hasFound) this.offers.findAll(fieldsToLoad(this.form));
    this.hasFound ||= !!field.lookup;
    return this.offers.choices(row, field);
  }

  searched(path: string): Choice[] | undefined {
    this.searches ??= searchesOf(this.form);
    const search = this.searches.get(path);
    return search && this.offers.ready(this.offers.lookup(search[0]).search(...search), path);
  }

  valuesOf(row: Row): Data {
    return row.values;
  }

  memberName(row: Row, name: string): string {
    return (memberFor(row.shape, name) ?? this.field(row, name)).name;
  }

  field(row: Row, name: string): Field {
    const { shape } = row;
    for (const field of shape.fields) if (field.name === name) return field;
    if (this.holdsRows(row, name)) {
      throw new UsageError(`${shape.name}.${name} holds rows. Render it with f.fieldsFor("${name}", (row) => …).`);
    }
    const { message } = unknownName(shape.name, "field", String(name), (shape as ServerShape).names);
    const holder = shape.associations.find(({ model }) => model.fields.some((field) => field.name === name));
    const advice = holder && ` For the one in ${holder.name}, use the builder that fieldsFor passes to its block.`;
    throw new UsageError(message + (advice ?? ""));
  }

  association({ shape }: Row, name: string): Association {
    const association = shape.associations.find((each) => each.name === name);
    if (association) return association;
    const known = shape.associations.map((each) => each.name);
    throw unknownName(shape.name, "hasMany or hasOne", String(name), known);
  }

  names({ shape, association }: Row): readonly string[] {
    return (shape as ServerShape).names.filter((name) => name !== association?.orderBy);
  }

  holdsRows({ shape }: Row, name: string): boolean {
    return shape.associations.some((each) => each.name === name);
  }

  blankRow(parent: Row, association: Association): Row {
    return readRow(new Row(association.model, parent, association), undefined, undefined, this.form.reading);
  }

  errors(catalogue: Catalogue): ShownError[] {
    return this.form.errors.entries.map((entry) => {
      const { row, name, path } = entry;
      return { row, name, message: messageOf(entry, catalogue), stray: !row.parent && path.includes(".") };
    });
  }

  data(catalogue: Catalogue, hasDateParts: boolean): PageData {
    const { model, intent, record, errors, version, stale } = this.form;
    return {
      description: describe(this.root.shape, catalogue, hasDateParts),
      defaults: describeDefaults(model, this.context, catalogue.locale),
      record: rowJson(this.root, true, catalogue.locale),
      // A query has no unsaved changes: its address holds all of it.
      stored: this.form.reading.isQuery
        ? undefined
        : intent && recordJson(model, record ?? {}, this.context, catalogue.locale),
      errors: errors.size ? errors.inLanguage(catalogue) : undefined,
      version,
      stale: stale || undefined,
      answers: this.form.answers,
    };
  }
}
