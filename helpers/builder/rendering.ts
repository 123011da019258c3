import type { Hidden } from "../model/bookkeeping.js";
import type { Catalogue } from "../model/catalogue.js";
import type { Row } from "../model/form/row.js";
import type { Place } from "../model/paths.js";
import type { Association } from "../model/shape.js";
import { CANONICAL } from "../model/types/cast.js";
import { ErrorDisplay } from "./error-display.js";
import type { CachedMarkup } from "./markup-cache.js";
import type { Subject } from "./subject.js";
import type { Theme } from "./themes.js";

/** One `fieldsFor` in the template, however many parent rows it is rendered in. */
export interface Region {
  readonly id: number;
  readonly association: Association;
  /** The block's source, by which a tree knows that it is rendering the same rows again. */
  readonly block: string;
  readonly parent: Region | undefined;
  template: string;
  /** The scope that called it last. A second call from there is another region, though its source is the same. */
  caller: RowScope;
}

/** The row that a builder renders, and where in the form it is. */
export interface RowScope {
  readonly rendering: Rendering;
  readonly row: Row;
  readonly place: Place;
  /** The row is a blank one inside a `<template>`. */
  readonly inert: boolean;
  readonly region?: Region;
}

/** What one `formFor` call gathers while its block runs. Nothing outlives the call. */
export class Rendering {
  readonly errors: ErrorDisplay;
  /** The language in which numbers are written and read. A plain object has no parser behind it that knows one. */
  readonly valueLocale: string;
  readonly regions: Region[] = [];
  /** Hidden inputs, which go together at the end, where they are legal whatever the rows are made of. */
  readonly hiddens = new Map<string, string>();
  readonly markupCache = new Map<object, Map<string, CachedMarkup>>();
  /** The choices that have asked for each id, and the number that each was given. */
  readonly choiceIds = new Map<string, Map<string, number>>();
  /** The paths whose stored value has been shown after a conflict. */
  readonly noted = new Set<string>();
  multipart = false;
  /** Some row button submits, so Enter might press it. */
  hasRowButtons = false;
  /** The start tags from `f.submit` and `f.button`, to tell them from hand-written buttons. */
  readonly submits = new Set<string>();
  /** The row whose first control gets the focus. */
  focus: Row | undefined;

  constructor(
    readonly subject: Subject,
    readonly root: Place,
    readonly catalogue: Catalogue,
    readonly theme: Theme,
  ) {
    this.errors = new ErrorDisplay(subject.errors(catalogue), catalogue, theme);
    this.valueLocale = subject.form ? catalogue.locale : CANONICAL;
    this.focus = subject.form?.focus;
  }

  /** The first value for a name stands, so that it does not matter whether later rows are rendered afresh. */
  post([name, value]: Hidden): void {
    if (!this.hiddens.has(name)) this.hiddens.set(name, value);
  }
}
