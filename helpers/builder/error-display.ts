import type { Catalogue } from "../model/catalogue.js";
import type { Row } from "../model/form/row.js";
import { controlId, errorId, type Place, rowPlace } from "../model/paths.js";
import { fullMessage, joinMessages, say } from "../model/wording.js";
import { escapeText } from "./html.js";
import { nameOfRow } from "./model-words.js";
import type { RowScope } from "./rendering.js";
import type { ShownError } from "./subjects/subject.js";
import { type Attributes, addedTo, tag, tokens, withClass } from "./tag.js";
import type { Theme } from "./themes.js";

/** The errors on one member of one row, and what the template has rendered of it so far. */
interface Faulty {
  readonly row: Row;
  readonly name: string;
  readonly messages: string[];
  readonly stray?: boolean;
  /** The messages as the summary words them, escaped. */
  sentences?: string[];
  /** Where it came in the page. */
  order?: number;
  control?: string;
  hasElement?: boolean;
  /** Where its control was rendered, for the error element to put after it if the template renders none. */
  scope?: RowScope;
}

export function placeOf(row: Row, root: Place): Place {
  return row.parent && row.association ? rowPlace(placeOf(row.parent, root), row.association, row.key) : root;
}

/** Puts a form's errors in the page: beside their controls, and in the summary. */
export class ErrorDisplay {
  /** The phrase above the summary. */
  heading = "summary";
  /** Gives the markup of a summary's entry where a link to its control would not do. */
  elsewhere: ((row: Row, name: string, text: string) => string | undefined) | undefined;
  private readonly byRow = new Map<Row, Map<string, Faulty>>();
  private readonly all: Faulty[] = [];
  private readonly summaries: [draft: string, attributes: Attributes | undefined][] = [];
  private seen = 0;

  constructor(
    errors: readonly ShownError[],
    private readonly catalogue: Catalogue,
    private readonly theme: Theme,
  ) {
    for (const { row, name, message, stray } of errors) {
      if (stray) {
        this.all.push({ row, name, messages: [message], stray });
        continue;
      }
      const members = this.byRow.get(row) ?? new Map<string, Faulty>();
      const faulty = members.get(name) ?? { row, name, messages: [] };
      if (!members.has(name)) this.all.push(faulty);
      if (!faulty.messages.includes(message)) faulty.messages.push(message);
      this.byRow.set(row, members.set(name, faulty));
    }
  }

  private find(row: Row, name: string): Faulty | undefined {
    return this.byRow.get(row)?.get(name);
  }

  has(row: Row, name: string): boolean {
    return !!this.find(row, name);
  }

  /** Notes that the page has come to a member, for the summary's order. */
  reach(row: Row, name: string): Faulty | undefined {
    const faulty = this.find(row, name);
    if (faulty) faulty.order ??= ++this.seen;
    return faulty;
  }

  private tag(theme: Theme, place: Place, name: string, messages: readonly string[], attributes?: Attributes): string {
    const { errorTag = "div", errorPrefix } = theme;
    const all = withClass(theme.error, attributes);
    const invalidError = addedTo(all.class, theme.invalidError);
    all.id = errorId(place, name);
    all["data-error"] = name;
    all.hidden = !messages.length;
    if (invalidError) all["data-invalid-class"] = invalidError;
    if (invalidError && messages.length) all.class = tokens(all.class, invalidError);
    const text = escapeText(joinMessages(messages));
    if (errorPrefix === undefined) return tag(errorTag, all, text);
    const prefix = escapeText(say(this.catalogue, "error_prefix"));
    return tag(errorTag, all, `${tag("span", withClass(errorPrefix, { "data-error-prefix": "" }), prefix)} ${text}`);
  }

  private markup({ row, place, rendering }: RowScope, name: string, attributes?: Attributes): string {
    return this.tag(rendering.theme, place, name, this.find(row, name)?.messages ?? [], attributes);
  }

  /** The element that the browser copies for a control that has none, if the theme's is more than a div with a class. */
  template(root: Place): string {
    const { theme } = this;
    if ((theme.errorTag ?? theme.errorPrefix ?? theme.invalidError) === undefined) return "";
    return `<template data-error-template>${this.tag(theme, root, "", [])}</template>`;
  }

  element(scope: RowScope, name: string, attributes?: Attributes): string {
    const faulty = this.reach(scope.row, name);
    if (faulty) faulty.hasElement = true;
    return this.markup(scope, name, attributes);
  }

  /** Notes an invalid control. The result marks where its messages go if the template has no place for them. */
  control(scope: RowScope, name: string, id: string | undefined): string {
    const faulty = this.reach(scope.row, name) as Faulty;
    faulty.control ??= id;
    faulty.scope = scope;
    return `<!--error ${faulty.order}-->`;
  }

  private sentences(faulty: Faulty): string[] {
    if (faulty.sentences) return faulty.sentences;
    const { catalogue } = this;
    const { row, name, messages } = faulty;
    const label = name === "base" ? undefined : catalogue.messageContext(row.shape, name).attribute;
    const where = nameOfRow(row, catalogue);
    faulty.sentences = messages.map((message) => escapeText(fullMessage(catalogue, where, label, message)));
    return faulty.sentences;
  }

  private summaryOf(
    listed: readonly Faulty[],
    attributes: Attributes | undefined,
    link: (faulty: Faulty) => string | undefined,
  ): string {
    const { catalogue, theme } = this;
    const linkClass = theme.summaryLink ? ` class="${escapeText(theme.summaryLink)}"` : "";
    const items = listed.flatMap((faulty) => {
      const id = link(faulty);
      return this.sentences(faulty).map((text) => {
        const usual = id ? `<a href="#${escapeText(id)}"${linkClass}>${text}</a>` : text;
        return `<li>${this.elsewhere?.(faulty.row, faulty.name, text) ?? usual}</li>`;
      });
    });
    const count = items.length;
    const title = tag(
      "h2",
      withClass(theme.summaryTitle),
      count ? escapeText(say(catalogue, this.heading, { count })) : "",
    );
    const state = { role: "alert", tabindex: -1, hidden: !count, autofocus: !!count };
    const own = { "data-summary": "", ...state, ...withClass(theme.summary, attributes) };
    return tag("div", own, title + tag("ul", withClass(theme.summaryList), items.join("")));
  }

  /** The controls are still to come, so this is a draft with the usual ids, which `finish` puts right. */
  summary(root: Place, attributes?: Attributes): string {
    const draft = this.summaryOf(this.all, attributes, ({ row, name, stray }) =>
      !stray && row.shape.fields.some((field) => field.name === name) ? controlId(placeOf(row, root), name) : undefined,
    );
    this.summaries.push([draft, attributes]);
    return draft;
  }

  /** Completes the block's markup, now that it is known what the template rendered. `extra` follows the summary. */
  finish(markup: string, extra: string): string {
    const listed = this.all.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0));
    const link = (faulty: Faulty): string | undefined => faulty.control;
    let finished = markup;
    let unplaced = extra;
    if (listed.length) {
      const waiting = new Map(listed.filter((each) => !each.hasElement).map((each) => [String(each.order), each]));
      // A group's messages go after its last control.
      const parts = markup.split(/<!--error (\d+)-->/);
      for (let at = parts.length - 2; at > 0; at -= 2) {
        const order = parts[at] ?? "";
        const faulty = waiting.get(order);
        parts[at] = faulty?.scope ? this.markup(faulty.scope, faulty.name) : "";
        waiting.delete(order);
      }
      finished = parts.join("");
      for (const [draft, attributes] of this.summaries) {
        finished = finished.replace(draft, () => {
          const summary = this.summaryOf(listed, attributes, link) + unplaced;
          unplaced = "";
          return summary;
        });
      }
    }
    if (this.summaries.length) return unplaced + finished;
    // A template with no summary still needs a place for the errors that nothing else shows.
    const unshown = listed.filter(
      (each) => (!each.hasElement && !each.scope) || this.elsewhere?.(each.row, each.name, ""),
    );
    return this.summaryOf(unshown, { "data-summary": "rest" }, link) + unplaced + finished;
  }
}
