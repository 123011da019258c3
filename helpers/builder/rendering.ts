import type { Catalogue } from "../model/catalogue.js";
import type { Row } from "../model/form/row.js";
import type { Place } from "../model/paths.js";
import type { Field, Member } from "../model/shape.js";
import type { Hidden } from "../model/wire/hidden.js";
import type { KeptMarkup } from "./cache/kept-markup.js";
import { ErrorDisplay } from "./error-display.js";
import type { Wrapper } from "./inputs/wrappers.js";
import { PageBudget } from "./page-budget.js";
import { ChosenRows } from "./rows/chosen-rows.js";
import { type RowTemplate, RowTemplates } from "./rows/row-templates.js";
import type { StepPage } from "./steps/parts.js";
import type { Subject } from "./subjects/subject.js";
import type { FullTheme } from "./themes.js";

/** The row that a builder renders, and where in the form it is. */
export interface RowScope {
  readonly rendering: Rendering;
  readonly row: Row;
  readonly place: Place;
  /** The row is a blank one inside a `<template>`. */
  readonly inert: boolean;
  readonly template?: RowTemplate;
  /** Stands for a lookup's value and label, while markup that rows share is made. */
  readonly reference?: readonly [text: string, label: string];
}

/** What one `formFor` call gathers while its block runs. Only `keptMarkup` outlives the call. */
export class Rendering {
  readonly errors: ErrorDisplay;
  /** A form without a model has none. */
  readonly budget: PageBudget | undefined;
  /** The language in which numbers are written and read. */
  readonly valueLocale: string;
  readonly templates = new RowTemplates();
  readonly chosenRows = new ChosenRows();
  /** Hidden inputs, which go together at the end, where they are legal whatever the rows are made of. */
  readonly hiddens = new Map<string, string>();
  /** An application's own theme has none, because that object may change or be made for one form. */
  keptMarkup: KeptMarkup | undefined;
  /** How often `post` has been called. Markup that posts a hidden input cannot be kept for other forms. */
  posts = 0;
  /** The names of the rows that have had a button. */
  readonly rowNames = new Map<Row, string>();
  /** The choices that have asked for each id, and the number that each was given. */
  readonly choiceIds = new Map<string, Map<string, number>>();
  /** The paths whose stored value has been shown after a conflict. */
  readonly storedNotes = new Set<string>();
  /** The browser extras that this markup needs. */
  readonly extras = new Set<string>();
  /** The names of the `_strict` notes that the form has. */
  readonly strictNotes = new Set<string>();
  /** The paths of the members that have been given a note of when they apply. */
  readonly conditionNotes = new Set<string>();
  /** The conditional field whose wrapper is being rendered. */
  marking: Member | undefined;
  /** The fields that an add button gives a value, and the rows that may have to post such a value again. */
  readonly presetFields = new Set<Field>();
  readonly markedRows: RowScope[] = [];
  /** The form's theme, with the changes of the wrapper that is being rendered. */
  theme: FullTheme;
  /** The id of the messages that this wrapper names in `aria-describedby`, so that its controls need not. */
  described: string | undefined;
  /** How many comments `fieldsFor` and `rowValuesMark` have written. */
  rowComments = 0;
  /** Set once the template renders any part of a form in steps. */
  steps: StepPage | undefined;
  multipart = false;
  hasStandIns = false;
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
    readonly formTheme: FullTheme,
    /** The form is sent by GET. */
    readonly isQuery = false,
  ) {
    const errors = subject.errors(catalogue);
    this.budget = subject.form && new PageBudget(subject.form, errors);
    this.errors = new ErrorDisplay(errors, catalogue, formTheme);
    if (isQuery) this.errors.heading = "query_summary";
    this.theme = formTheme;
    this.valueLocale = subject.valueLocale ?? catalogue.locale;
    this.focus = subject.form?.focus;
  }

  inWrapper<T>(wrapper: Wrapper, described: string | undefined, render: () => T): T {
    const { theme: outerTheme, described: outerDescribed } = this;
    this.theme = wrapper.theme ? { ...this.formTheme, ...wrapper.theme } : this.formTheme;
    this.described = described;
    try {
      return render();
    } finally {
      this.theme = outerTheme;
      this.described = outerDescribed;
    }
  }

  /** The first value for a name stands, so that it does not matter whether later rows are rendered afresh. */
  post([name, value]: Hidden): void {
    this.posts++;
    if (!this.hiddens.has(name)) this.hiddens.set(name, value);
  }
}
