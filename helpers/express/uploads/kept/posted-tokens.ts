import { asList, type Params } from "../../../model/input/params.js";
import { toArray } from "../../../model/shape.js";
import { isUpload } from "../../../model/types/files.js";
import { type FileToken, readToken } from "./file-token.js";

/** The kept files that a page posted for one field of one row. */
export interface PostedTokens {
  readonly all: readonly FileToken[];
  /** Those that the visitor has neither removed nor replaced. */
  readonly wanted: readonly FileToken[];
  /** Puts their files where the field's own input is, as if they had been uploaded with this request. */
  fill(files: readonly File[]): void;
}

function textsIn(node: unknown): string[] {
  return [...new Set(toArray(asList(node)))].filter((each): each is string => typeof each === "string" && !!each);
}

function tokensOf(row: Params, name: string, posted: unknown): PostedTokens {
  const removals = row.get("_remove");
  const removed = new Set(textsIn(removals instanceof Map ? removals.get(name) : undefined));
  const sent = toArray(asList(row.get(name))).filter((each) => each !== "");
  const chosen = sent.filter(isUpload);
  const isList = typeof posted === "object";
  const all = textsIn(posted).map(readToken);
  const isReplaced = (token: FileToken): boolean => chosen.some((file) => !isList || file.name === token.name);
  return {
    all,
    wanted: all.filter((token) => !removed.has(token.url) && !isReplaced(token)),
    fill(files) {
      if (files.length) row.set(name, isList ? [...files, ...sent] : files[0]);
    },
  };
}

/** Takes `_kept` out of each row, at any depth. The submission then has the digest that it had with the files themselves. */
export function takeTokens(node: unknown, into: PostedTokens[] = []): PostedTokens[] {
  if (node instanceof Map) {
    const kept: unknown = node.get("_kept");
    node.delete("_kept");
    for (const [name, posted] of kept instanceof Map ? kept : []) into.push(tokensOf(node, name, posted));
  }
  if (node instanceof Map || Array.isArray(node)) for (const child of node.values()) takeTokens(child, into);
  return into;
}
