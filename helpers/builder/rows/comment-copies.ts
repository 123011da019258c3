import { memo } from "../../model/memo.js";
import { BINDING_COMMENT, CARRIER, COMMENT_END, COMMENTS_BEFORE, COMMENTS_INSIDE } from "../../model/wire/comments.js";
import { VALUES_MARK } from "../conditions/row-values.js";
import { escapeText } from "../html.js";
import { commentStarts } from "../tags-in.js";

interface Comment {
  readonly start: number;
  readonly end: number;
  /** It is empty for a mark of the builder's, which must not reach the page. */
  readonly text: string;
}

/** White space, and then a tag's name. An end tag's starts with a slash. */
const NEXT_TAG = /\s*?<(\/?[a-z][^\s/>]{0,99})/iy;
const CLOSERS = /^(?:\s*\/ko\s*(?:-->|$))+$/;

function bindingComments(markup: string): Comment[] {
  const found: Comment[] = [];
  // The search is for a rarer character than "<", which makes it several times faster.
  for (let at = markup.indexOf("!--"); at > 0; at = markup.indexOf("!--", at + 3)) {
    if (markup[at - 1] !== "<") continue;
    const close = markup.indexOf(COMMENT_END, at + 3);
    if (close < 0) break;
    const text = markup.slice(at + 3, close);
    if (BINDING_COMMENT.test(text)) found.push({ start: at - 1, end: close + 3, text });
    else if (text.startsWith(VALUES_MARK)) found.push({ start: at - 1, end: close + 3, text: "" });
  }
  return found;
}

/** Where the name ends in the start tag of the element that is open at `end`. */
function parentAt(markup: string, end: number, name: string): number | undefined {
  let depth = 0;
  for (let at = markup.lastIndexOf(name, end); at > 0; at = markup.lastIndexOf(name, at - 1)) {
    if (!/[\s>]/.test(markup.charAt(at + name.length))) continue;
    if (markup.startsWith("</", at - 2)) depth++;
    else if (markup[at - 1] === "<" && !depth--) return at + name.length;
  }
  return undefined;
}

/** An attribute's value without quotes, which can end no other value if `parentAt` has taken text for a tag. */
const unquoted = memo((text) => text.replace(/[\s"'`=<>&]/g, (char) => `&#${char.charCodeAt(0)};`));

/** What to insert, and where, for neighbouring comments. Attributes come first, as CSS would notice another element. */
function copyOf(markup: string, { start, end, text }: Comment): [at: number, copy: string] {
  NEXT_TAG.lastIndex = end;
  const tag = NEXT_TAG.exec(markup)?.[1];
  const before = (): string => ` ${COMMENTS_BEFORE}="${escapeText(text)}"`;
  if (tag && tag[0] !== "/") return [NEXT_TAG.lastIndex, before()];
  // The browser closes what is still open at the end of an element.
  if (tag && CLOSERS.test(text)) return [end, ""];
  const parent = tag && tag !== "/template" && parentAt(markup, start, tag.slice(1));
  if (parent) return [parent, ` ${COMMENTS_INSIDE}=${unquoted(text)}`];
  return [end, `<template${before()} ${CARRIER}></template>`];
}

/** Leaves out what is mere text in a script or an attribute. */
function realOnes(markup: string, comments: readonly Comment[]): readonly Comment[] {
  const real = comments.length ? commentStarts(markup) : undefined;
  return comments.filter(({ start, text }) => !text || real?.has(start));
}

function withCopiesOf(markup: string, comments: readonly Comment[]): string {
  const edits: [at: number, copy: string, dropped?: number][] = [];
  let [start, texts] = [0, ""];
  comments.forEach(({ start: at, end, text }, index) => {
    if (!texts) start = at;
    if (text) texts = texts ? texts + COMMENT_END + text : text;
    else edits.push([at, "", end - at]);
    const next = comments[index + 1];
    if (!texts || (next && !markup.slice(end, next.start).trimStart())) return;
    edits.push(copyOf(markup, { start, end, text: texts }));
    texts = "";
  });
  let [result, done] = ["", 0];
  for (const [at, copy, dropped = 0] of edits.sort(([a], [b]) => a - b)) {
    result += markup.slice(done, at) + copy;
    done = at + dropped;
  }
  return result + markup.slice(done);
}

/**
 * Repeats a form's row comments, and the template's own `<!-- ko -->`, in attributes, and drops the builder's marks.
 * `written` is how many comments of both kinds the builder wrote. With any others, the markup is read tag by tag.
 */
export function withCommentCopies(body: string, end: string, written: number): string {
  // Reading the two as one would copy a long body, so that is done only where a comment's next tag is in `end`.
  const parts = body.trimEnd().endsWith(COMMENT_END) ? [body + end] : [body, end];
  const found = parts.map((markup) => ({ markup, comments: bindingComments(markup) }));
  const areOurs = found.reduce((count, { comments }) => count + comments.length, 0) === written;
  let result = "";
  for (const { markup, comments } of found)
    result += withCopiesOf(markup, areOurs ? comments : realOnes(markup, comments));
  return result;
}
