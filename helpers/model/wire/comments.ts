/**
 * Rows and Knockout's virtual elements are marked by comments, which a minifier or a parser may drop. So the builder
 * repeats them in attributes, and the browser makes them again from those.
 */

/** The text of such a comment. */
export const BINDING_COMMENT = /^(?:\s*ko\s|\s*\/ko\s*$|row [\w-]+$)/;

/** Holds the comments that stand just before its element. */
export const COMMENTS_BEFORE = "data-kf";

/** Holds the comments that end the contents of its element. */
export const COMMENTS_INSIDE = "data-kf-in";

/** Parts the comments in one attribute. No comment can contain it. */
export const COMMENT_END = "-->";

/** Marks a `<template>` that is there only to hold comments, where no other element can. */
export const CARRIER = "data-kf-only";
