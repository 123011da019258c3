import { type Outline, outlineOf, type RowMark } from "./outline.js";
import { bare, isShown, listed } from "./reading.js";

/** Something that a test can ask for by any of its names. */
export interface Named {
  readonly element: Element;
  readonly names: readonly string[];
}

/** A part of the document as it is at this moment. */
export class Region {
  constructor(
    readonly title: string,
    /** The outermost nodes. */
    readonly nodes: readonly Node[],
    readonly outline: Outline,
    readonly row?: RowMark,
  ) {}

  static of(document: Document, title: string): Region {
    return new Region(title, [document.documentElement], outlineOf(document));
  }

  all<Found extends Element = HTMLElement>(selector: string): Found[] {
    const elements = this.nodes.filter((node): node is Element => node.nodeType === node.ELEMENT_NODE);
    return elements.flatMap((each) => [
      ...(each.matches(selector) ? [each as Found] : []),
      ...each.querySelectorAll<Found>(selector),
    ]);
  }

  /** Whether a node is here and not in a row further down. */
  owns(node: Node): boolean {
    return this.outline.rowOf.get(node) === this.row;
  }

  part(title: string, element: Element): Region {
    return new Region(`${title} in ${this.title}`, [element], this.outline, this.outline.rowOf.get(element));
  }

  /** The rows directly below this region, of one association or of all. */
  rows(association?: string): RowMark[] {
    const { rowOf } = this.outline;
    const here = new Set(this.all("*").map((element) => rowOf.get(element)));
    const rows = this.outline.rows.filter((row) => row.parent === this.row && here.has(row));
    if (association === undefined) return rows;
    const found = rows.filter((row) => row.association === association);
    if (new Set(found.map(({ form }) => form)).size < 2) return found;
    throw new Error(`Several forms in ${this.title} have "${association}". Choose one with form().`);
  }

  rowRegion(row: RowMark): Region {
    const { rowOf } = this.outline;
    const inside = (node: Node | null): boolean => {
      let at = node ? rowOf.get(node) : undefined;
      while (at && at !== row) at = at.parent;
      return !!at;
    };
    const nodes = [...rowOf.keys()].filter((node) => inside(node) && !inside(node.parentNode));
    return new Region(`the row ${row.path} of ${this.title.replace(/^the row \S+ of /, "")}`, nodes, this.outline, row);
  }

  /** The one that a visitor would take for this name. The region's own comes before those of its rows. */
  pick<Found extends Named>(kind: string, name: string, candidates: readonly Found[]): Found {
    const wanted = bare(String(name));
    const named = candidates.filter(({ names }) => wanted && names.includes(wanted));
    const shown = named.filter(({ element }) => isShown(element));
    const own = shown.filter(({ element }) => this.owns(element));
    const found = own.length ? own : shown;
    if (found.length === 1) return found[0] as Found;
    const others = candidates.flatMap(({ element, names }) => (isShown(element) && names.find(Boolean)) || []);
    const choices = `The ${kind}s there: ${listed(others)}.`;
    if (!found.length) {
      const problem = named.length ? `The ${kind} "${name}" is hidden` : `There is no ${kind} "${name}"`;
      throw new Error(`${problem} in ${this.title}. ${choices}`);
    }
    const paths = found.flatMap(({ element }) =>
      this.owns(element) ? [] : (this.outline.rowOf.get(element)?.path ?? []),
    );
    throw new Error(
      `The ${kind} "${name}" is in ${this.title} ${found.length} times${paths.length ? `, in ${paths.join(", ")}` : ""}. ` +
        `Choose one with row(), form() or within(). ${choices}`,
    );
  }
}
