import { repairComments } from "../../client/shared/comments.js";

/** A row as the page shows it. Two `fieldsFor` of one association share theirs. */
export interface RowMark {
  readonly association: string;
  readonly key: string;
  readonly index: number;
  readonly parent?: RowMark;
  readonly form: Element | null;
  /** The place of its model in the form's JSON. */
  readonly model?: number;
  /** With places in place of keys: `questions[0].choices[2]`. */
  readonly path: string;
}

/** Which row each node of a document is in, as the comments that `fieldsFor` writes say. */
export interface Outline {
  readonly rows: readonly RowMark[];
  readonly rowOf: ReadonlyMap<Node, RowMark>;
}

interface Block {
  readonly association?: string;
  readonly owner?: RowMark;
  count: number;
}

interface ModelJson {
  readonly associations: readonly { name: string; many?: boolean; model: number }[];
}

function modelsOf(form: Element | null): readonly ModelJson[] {
  return JSON.parse(form?.querySelector("[data-form-state] > script")?.textContent ?? "{}").description?.models ?? [];
}

export function pathIn(row: RowMark | undefined, name: string): string {
  return row ? `${row.path}.${name}` : name;
}

export function outlineOf(document: Document): Outline {
  // A minifier may have dropped the comments, and without JavaScript nothing else puts them back.
  for (const form of document.querySelectorAll("form.ko-form")) repairComments(form);
  const rows = new Map<Element | null, Map<string, RowMark>>();
  const rowOf = new Map<Node, RowMark>();
  const models = new Map<Element | null, readonly ModelJson[]>();
  const blocks: Block[] = [];
  let row: RowMark | undefined;
  const enter = (block: Block, association: string, key: string, form: Element | null): RowMark => {
    const index = block.count++;
    if (!models.has(form)) models.set(form, modelsOf(form));
    const declared = models.get(form)?.[block.owner?.model ?? 0]?.associations.find(({ name }) => name === association);
    const path = pathIn(block.owner, !declared || declared.many ? `${association}[${index}]` : association);
    const known = rows.get(form) ?? new Map<string, RowMark>();
    const mark = known.get(path) ?? {
      association,
      key,
      index,
      parent: block.owner,
      form,
      path,
      model: declared?.model,
    };
    rows.set(form, known.set(path, mark));
    return mark;
  };
  const walker = document.createTreeWalker(document);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    const comment = node.nodeType === node.COMMENT_NODE ? (node.nodeValue as string) : "";
    const block = blocks.at(-1);
    if (/^\s*ko\s/.test(comment)) {
      blocks.push({ association: /^ko rows: \{ of: '([^']+)'/.exec(comment)?.[1], owner: row, count: 0 });
    } else if (/^\s*\/ko\s*$/.test(comment)) row = blocks.pop()?.owner;
    else if (block?.association && comment.startsWith("row ")) {
      row = enter(block, block.association, comment.slice(4), node.parentElement?.closest("form") ?? null);
    } else if (row) rowOf.set(node, row);
  }
  return { rows: [...rows.values()].flatMap((known) => [...known.values()]), rowOf };
}
