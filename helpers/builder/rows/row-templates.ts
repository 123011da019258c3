import { TEMPLATE_PLACE, templatePlace } from "../../model/paths.js";
import type { Association } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import type { CachedMarkup } from "../cache/markup-cache.js";
import type { RowScope } from "../rendering.js";

/** The markup for the new rows of one `fieldsFor` call, however many parent rows the call is made in. */
export interface RowTemplate {
  id: number;
  markup: string;
  readonly association: Association;
  readonly block: object;
  /** The block's source text. Each parent row makes a new function for one call, and this is what they have in common. */
  readonly source: string;
  /** The templates around it, the nearest first. */
  readonly above: readonly RowTemplate[];
  /** It is a later level of a tree, or is inside one. */
  readonly repeats: boolean;
  /** The scope that called it last. A second call from that scope needs another template, though its source is the same. */
  caller: RowScope;
  /** The markup that the call's rows share. Rows of one model elsewhere in the form have other parents, and their own. */
  readonly markupCache: Map<object, Map<string, CachedMarkup>>;
}

const MOST_TEMPLATES = 500;
const DEEPEST = 64;
/** How deep a request can nest the rows of a `hasMany` under the default limits. A `hasOne` can go twice as deep. */
const TREE_LEVELS = 16;
/** From this depth on, a tree's branches share a template for each level, or their number would double with each. */
const SHARED_LEVEL = 3;

const TEMPLATE_ID = /(<!--ko rows: \{ of: '[^']+', template: |__(?:name|id|path))(\d+)/g;

/** A row button's label names the rows around it. The browser writes it again, so it does not tell templates apart. */
const ROW_LABEL = / aria-label="[^"]*"(?= data-label=)/g;

/** The row templates of one form. */
export class RowTemplates {
  /** The templates that go into the page. Each has its index as its id. */
  readonly distinct: RowTemplate[] = [];
  /** One for each call, including those that were merged into another. */
  private readonly all: RowTemplate[] = [];
  private open = 0;

  /**
   * The template for a call, which the first such call renders. A block that calls itself has one for all levels.
   * Two functions with one source may render different markup, as `level(1)` and `level(2)` do, so each is rendered.
   */
  for(scope: RowScope, association: Association, block: object, render: (scope: RowScope) => string): RowTemplate {
    const parent = scope.template;
    const source = String(block);
    const above = parent ? [parent, ...parent.above] : [];
    const isAlike = (each: RowTemplate): boolean => each.association === association && each.source === source;
    const itself = above.find((each) => isAlike(each) && each.block === block);
    if (itself) return itself;
    const lastLevel = above.find(isAlike);
    const repeats = !!(lastLevel || parent?.repeats);
    const isShared = repeats && above.length >= SHARED_LEVEL;
    const isHere = (each: RowTemplate): boolean =>
      isShared ? each.above.length === above.length && each.above.at(-1) === above.at(-1) : each.above[0] === parent;
    const known = this.all.find((each) => each.caller !== scope && isAlike(each) && isHere(each));
    if (known) return Object.assign(known, { caller: scope });
    if (lastLevel && above.length >= TREE_LEVELS * (association.many ? 1 : 2)) return lastLevel;

    const [id, count] = [this.distinct.length, this.all.length];
    const template = {
      id,
      markup: "",
      association,
      block,
      source,
      above,
      repeats,
      caller: scope,
      markupCache: new Map(),
    };
    try {
      this.open++;
      this.render(template, render);
    } catch (error) {
      // A block may be written for fewer levels than are tried here. The deeper ones then look like its last.
      if (!lastLevel) throw error;
      [this.distinct.length, this.all.length] = [id, count];
      return lastLevel;
    } finally {
      this.open--;
    }
    if (!this.open && this.distinct.slice(id).some((each) => each.repeats)) this.mergeFrom(id);
    return template;
  }

  private render(template: RowTemplate, render: (scope: RowScope) => string): void {
    const { id, association, above, caller } = template;
    if (id >= MOST_TEMPLATES || above.length >= DEEPEST) {
      throw new UsageError(
        `fieldsFor("${association.name}") nests without end. A tree needs one model and one block for every level.`,
      );
    }
    this.distinct.push(template);
    this.all.push(template);
    const { rendering } = caller;
    const row = rendering.subject.blankRow(caller.row, association);
    template.markup = render({ rendering, row, place: templatePlace(id), inert: true, template });
  }

  /** Keeps one of each set of templates that give the same markup at every depth. No stored row has used their ids yet. */
  private mergeFrom(first: number): void {
    const fresh = this.distinct.splice(first);
    // A template whose row is named from inside another keeps an id of its own, by which the browser finds that row.
    const named = fresh.flatMap(({ id, markup }) =>
      Array.from(markup.matchAll(TEMPLATE_PLACE), (match) => Number(match[2])).filter((other) => other !== id),
    );
    let ids = fresh.map(({ id, association }) =>
      named.includes(id) ? id : -1 - fresh.findIndex((each) => each.association === association),
    );
    const renumbered = ({ markup }: RowTemplate): string =>
      markup.replace(TEMPLATE_ID, (_, before, id) => before + (ids[id - first] ?? id));
    // Templates that share an id are split by their markup, which holds their children's ids, until no set splits.
    for (let sets = 0; sets < new Set(ids).size; ) {
      sets = new Set(ids).size;
      const keys = fresh.map((each, at) => `${ids[at]} ${renumbered(each).replace(ROW_LABEL, "")}`);
      const different = [...new Set(keys)];
      ids = keys.map((key) => first + different.indexOf(key));
    }
    fresh.forEach((each, at) => {
      Object.assign(each, { id: ids[at], markup: renumbered(each) });
      this.distinct[each.id] ??= each;
    });
  }
}
