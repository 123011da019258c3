import { blankForm } from "../../model/form/open.js";
import type { Row } from "../../model/form/row.js";
import { joinPath } from "../../model/paths.js";
import type { Association, Field, ServerShape } from "../../model/shape.js";
import { fullMessage, say } from "../../model/wording.js";
import { escapeText } from "../html.js";
import { nameOfRow, shortNameOfRow } from "../model-words.js";
import type { Rendering } from "../rendering.js";
import { tag, tokens, withClass } from "../tag.js";
import { isShowable, overwrites, storedText } from "./stored-note.js";
import { visibleNotes } from "./visible-notes.js";

/** A row's fields, without those that only keep its place and its version. */
function fieldsOf({ shape, association }: Row): Field[] {
  const bookkeeping = [association?.orderBy, (shape as ServerShape).version];
  return shape.fields.filter((field) => isShowable(field) && !bookkeeping.includes(field.name));
}

/** For each stored row that saving keeps, the form's row that is saved over it. They come in the form's order. */
function pairRows(live: readonly Row[], stored: readonly Row[], { many }: Association): Map<Row, Row> {
  const bySource = new Map(stored.map((row) => [row.source, row]));
  // Rows without ids are all replaced by the form's, so they are compared by position.
  const anonymous = many ? stored.filter((row) => !row.persisted).values() : undefined;
  const pairs = new Map<Row, Row>();
  for (const row of live) {
    const match = row.source ? bySource.get(row.source) : row.unknown ? undefined : anonymous?.next().value;
    if (match) pairs.set(match, row);
  }
  return pairs;
}

/** Compares a form's rows with the stored ones. Each method gives list items. */
class Comparison {
  constructor(
    private readonly rendering: Rendering,
    /** The paths whose difference is shown beside a control. */
    private readonly shown: ReadonlySet<string>,
  ) {}

  list(name: "ul" | "ol", items: readonly string[]): string {
    return items.length ? tag(name, withClass(this.rendering.theme.summaryList), items.join("")) : "";
  }

  private item(text: string, below = ""): string {
    return `<li>${escapeText(text)}${below}</li>`;
  }

  private under(heading: string, message: string): string {
    return heading ? say(this.rendering.catalogue, "in_row", { row: heading, message }) : message;
  }

  private aboutRow(row: Row, phrase: string): string {
    const { catalogue } = this.rendering;
    return this.item(fullMessage(catalogue, "", nameOfRow(row, catalogue), say(catalogue, phrase)));
  }

  private aboutRows(parent: Row, association: Association, phrase: string, below: string): string {
    const { catalogue } = this.rendering;
    const text = this.under(catalogue.label(parent.shape, association), say(catalogue, phrase));
    return this.item(this.under(nameOfRow(parent, catalogue), text), below);
  }

  private textOf(stored: Row, field: Field): string {
    return storedText(this.rendering, stored, field, stored.value(field.name));
  }

  /** All that a stored row holds, at any depth. */
  private contents(stored: Row): string {
    const { catalogue } = this.rendering;
    const fields = fieldsOf(stored).flatMap((field) => {
      const text = this.textOf(stored, field);
      return text ? this.item(this.under(catalogue.label(stored.shape, field), text)) : [];
    });
    const rows = stored.shape.associations.flatMap(({ name }) => stored.rows(name));
    return this.list("ul", [
      ...fields,
      ...rows.map((row) => this.item(shortNameOfRow(row, catalogue), this.contents(row))),
    ]);
  }

  private fields(row: Row, stored: Row): string[] {
    const { catalogue } = this.rendering;
    return fieldsOf(row).flatMap((field) => {
      if (!overwrites(row, field, stored.value(field.name)) || this.shown.has(joinPath(row.path, field.name)))
        return [];
      const value = this.textOf(stored, field) || say(catalogue, "empty");
      const text = say(catalogue, "stored_as", { attribute: catalogue.label(row.shape, field), value });
      return this.item(this.under(nameOfRow(row, catalogue), text));
    });
  }

  /** The stored order, each row by its name in this page and its first value. */
  private order(parent: Row, association: Association, stored: readonly Row[], pairs: Map<Row, Row>): string[] {
    const kept = stored.filter((row) => pairs.has(row));
    if ([...pairs.keys()].every((row, at) => row === kept[at])) return [];
    const items = kept.map((row) => {
      const title = shortNameOfRow(pairs.get(row) as Row, this.rendering.catalogue);
      const field = fieldsOf(row).find((each) => this.textOf(row, each));
      return this.item(field ? this.under(title, this.textOf(row, field)) : title);
    });
    return [this.aboutRows(parent, association, "stored_order", this.list("ol", items))];
  }

  private rows(parent: Row, storedParent: Row, association: Association): string[] {
    const live = parent.live(association.name);
    const stored = storedParent.rows(association.name);
    const pairs = pairRows(live, stored, association);
    const partners = new Map([...pairs].map(([theirs, row]) => [row, theirs]));
    const isRendered = this.rendering.templates.distinct.some((each) => each.association === association);
    const ofLive = live.flatMap((row) => {
      const theirs = partners.get(row);
      if (row.unknown) return this.shown.has(row.path) ? [] : this.aboutRow(row, "they_removed");
      // After a row button has reloaded the page, a row that they removed cannot be told from one that is new.
      if (!theirs) return this.aboutRow(row, "not_stored");
      return [
        ...(isRendered && parent.posted && !row.posted ? [this.aboutRow(row, "they_added")] : []),
        ...this.of(row, theirs),
      ];
    });
    // The version that the visitor saw is gone, so any row that saving would remove may hold the other person's work.
    const removed = stored.filter((row) => !pairs.has(row));
    return [
      ...ofLive,
      ...removed.map((row) => this.aboutRows(parent, association, "would_remove", this.contents(row))),
      ...this.order(parent, association, stored, pairs),
    ];
  }

  of(row: Row, stored: Row): string[] {
    return [...this.fields(row, stored), ...row.shape.associations.flatMap((each) => this.rows(row, stored, each))];
  }
}

/** After a conflict, a list of the differences from the stored record that no note in `body` shows. */
export function differences(rendering: Rendering, body: string): string {
  const { subject, catalogue, theme } = rendering;
  const { form, context } = subject;
  if (!form?.showsStored) return "";
  const comparison = new Comparison(rendering, visibleNotes(body));
  const list = comparison.list("ul", comparison.of(form.root, blankForm(form.model, form.record, { context }).root));
  const title = tag("strong", {}, escapeText(say(catalogue, "differences")));
  return list && tag("div", { class: tokens(theme.wrapper, theme.note), "data-stored": "" }, title + list);
}
