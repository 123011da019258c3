import { memo } from "../model/memo.js";
import { unknownName } from "../model/usage-error.js";
import { checkWrapper, type Wrapper } from "./inputs/wrappers.js";
import * as checks from "./option-checks.js";

/** The class names of each part of a form, and the markup around its controls. */
export interface Theme {
  /** Around a label, control, hint and error. */
  readonly wrapper: string;
  readonly invalidWrapper: string;
  readonly label: string;
  readonly legend: string;
  readonly input: string;
  readonly select: string;
  readonly range: string;
  readonly color: string;
  readonly invalidControl: string;
  /** Around one checkbox or radio button and its label. */
  readonly choice: string;
  readonly choiceControl: string;
  readonly choiceLabel: string;
  /** Around a control and its currency sign. */
  readonly affixed: string;
  readonly affix: string;
  readonly hint: string;
  readonly error: string;
  /** What is stored now after a conflict, and files to choose again. */
  readonly note: string;
  readonly summary: string;
  readonly summaryTitle: string;
  readonly summaryList: string;
  readonly summaryLink?: string;
  /** Around a row that `f.inputs()` renders. */
  readonly row: string;
  readonly button: string;
  readonly submit: string;
  /** The Find button beside the search box of a lookup. The default is `button`. */
  readonly find?: string;
  /** The value of a computed field. */
  readonly output?: string;
  /** The list of a form's steps, the button of each, and what that of the current one has besides. */
  readonly progress?: string;
  readonly progressStep?: string;
  readonly currentStep?: string;
  readonly stepTitle?: string;
  /** The Back button. Next looks like `submit`. */
  readonly back?: string;
  /** A button that stands for a link, in the summary. */
  readonly link?: string;
  /** In a review: around a step's title and its button, that title, and the `dl`, `dt` and `dd` of its answers. */
  readonly reviewHead?: string;
  readonly reviewTitle?: string;
  readonly reviewList?: string;
  readonly reviewLabel?: string;
  readonly reviewValue?: string;
  /** Text for screen readers alone. */
  readonly unseen?: string;
  /** Which fields get a mark after their label. The default is none. */
  readonly marks?: "required" | "optional";
  readonly mark?: string;
  /** Around the day, month and year of a date, and the label of each of their text boxes. */
  readonly dateParts?: string;
  readonly datePartLabel?: string;
  /** The elements of a hint and of a field's messages. The default is `div`. */
  readonly hintTag?: string;
  readonly errorTag?: string;
  /** Classes that the element for messages has only while it holds some. */
  readonly invalidError?: string;
  /** With this, messages start with "Error:" in a span of this class. */
  readonly errorPrefix?: string;
  /** The wrappers by name. One that is named after a control or a layout is used for that, and else `default` is. */
  readonly wrappers?: Readonly<Record<string, Wrapper>>;
}

/** A theme with its wrappers filled in. */
export type FullTheme = Theme & Required<Pick<Theme, "wrappers">>;

const wrappers: FullTheme["wrappers"] = {
  default: { parts: ["label", "control", "hint", "error"] },
  checkbox: { parts: ["choice", "hint", "error"] },
};

type ThemeName = "default" | "bootstrap" | "tailwind";

/** A shipped theme's name, or the settings to put over the default's. */
export type ThemeOption = ThemeName | Partial<Theme>;

/*
 * Tailwind's `dark:` follows the system unless a project changes that, so it would darken the forms of a light page.
 * These classes take their colours from the page's text, as colors.css does. Tailwind finds only whole class names.
 */
const TAILWIND_BOX =
  "block w-full rounded-md border border-gray-500 bg-[oklch(from_currentColor_clamp(.26,(.6_-_l)*9999,1)_0_0/1)] px-3 py-2 placeholder:text-current/70 disabled:opacity-60 aria-[invalid=true]:border-red-600";
const TAILWIND_INPUT = `${TAILWIND_BOX} read-only:not-[[type=file]]:border-dashed file:me-3 file:font-semibold file:underline [[type=email],[type=url]]:[direction:ltr] not-forced-colors:[&::-webkit-calendar-picker-indicator]:contrast-0`;
const TAILWIND_MUTED =
  "text-[oklch(from_currentColor_clamp(.45,(l_-_.6)*9999,.82)_.02_260/1)] forced-colors:text-current";
const TAILWIND_DANGER =
  "text-[oklch(from_currentColor_clamp(.5,(l_-_.6)*9999,.8)_clamp(.11,(.6_-_l)*9999,.19)_27/1)] forced-colors:text-current";
const TAILWIND_BUTTON = "rounded-md border border-gray-500 disabled:opacity-60";

/**
 * The shipped themes. The default's stylesheet comes from `formStyles()`.
 * @example
 * formFor(form, { theme: { ...themes.bootstrap, submit: "btn btn-success" } }, block);
 */
export const themes: Readonly<Record<ThemeName, Theme>> = {
  default: {
    wrapper: "kf-field",
    invalidWrapper: "kf-invalid",
    label: "kf-label",
    legend: "kf-label",
    input: "kf-input",
    select: "kf-input",
    range: "kf-range",
    color: "kf-color",
    invalidControl: "",
    choice: "kf-choice",
    choiceControl: "",
    choiceLabel: "",
    affixed: "kf-affixed",
    affix: "kf-affix",
    dateParts: "kf-date",
    datePartLabel: "kf-date-label",
    hint: "kf-hint",
    error: "kf-error",
    note: "kf-note",
    summary: "kf-summary",
    summaryTitle: "",
    summaryList: "",
    row: "kf-row",
    button: "kf-button",
    submit: "kf-submit",
    mark: "kf-mark",
    progress: "kf-progress",
    progressStep: "kf-progress-step",
    currentStep: "",
    stepTitle: "kf-step-title",
    back: "kf-button",
    link: "kf-link",
    reviewHead: "kf-review-head",
    reviewTitle: "",
    reviewList: "kf-review",
    reviewLabel: "",
    reviewValue: "",
    unseen: "kf-unseen",
  },
  // Each text has the page's colour or a background of its own, so a page that is dark without `data-bs-theme` is readable.
  bootstrap: {
    wrapper: "mb-3",
    invalidWrapper: "",
    label: "form-label",
    legend: "form-label fs-6 float-none",
    input: "form-control",
    select: "form-select",
    range: "form-range",
    color: "form-control form-control-color",
    invalidControl: "is-invalid",
    choice: "form-check",
    choiceControl: "form-check-input",
    choiceLabel: "form-check-label text-reset",
    affixed: "input-group",
    affix: "input-group-text",
    dateParts: "d-flex flex-wrap align-items-end gap-2",
    datePartLabel: "d-block small mb-1",
    hint: "form-text text-reset opacity-75",
    error: "invalid-feedback d-block bg-body text-break",
    note: "form-text text-warning-emphasis bg-warning-subtle border border-warning-subtle rounded p-2 text-break",
    summary: "alert alert-danger text-break",
    summaryTitle: "alert-heading h6",
    summaryList: "mb-0",
    summaryLink: "alert-link fw-normal",
    row: "border rounded p-3 mb-3",
    button: "btn btn-secondary btn-sm my-1",
    find: "btn btn-secondary",
    output: "d-block",
    submit: "btn btn-primary",
    mark: "opacity-75",
    progress: "nav nav-underline row-gap-0 mb-3",
    progressStep: "nav-link text-reset",
    currentStep: "active",
    stepTitle: "h4 mb-3",
    back: "btn btn-secondary my-1 me-1",
    link: "btn btn-link alert-link p-0 text-start align-baseline",
    reviewHead: "d-flex justify-content-between align-items-center gap-2 border-bottom pb-2 mb-2",
    reviewTitle: "h6 mb-0",
    reviewList: "row mb-0",
    reviewLabel: "col-sm-4 text-break",
    reviewValue: "col-sm-8 mx-0 text-break",
    unseen: "visually-hidden",
  },
  tailwind: {
    wrapper: "mb-4 min-w-0",
    invalidWrapper: "",
    label: "mb-1 block text-sm font-medium",
    legend: "mb-1 text-sm font-medium",
    input: TAILWIND_INPUT,
    select: TAILWIND_BOX,
    range: "block w-full accent-indigo-500",
    color: "block h-10 w-16",
    invalidControl: "ring-1 ring-red-600",
    choice: "flex items-center gap-2 py-1",
    choiceControl: "h-4 w-4 shrink-0 accent-indigo-500",
    choiceLabel: "min-w-0 text-sm break-words [:disabled+&]:opacity-60",
    dateParts: "flex flex-wrap items-end gap-2",
    datePartLabel: "mb-1 block text-sm",
    affixed: "flex items-center gap-2",
    // Chromium does not work out TAILWIND_MUTED again for this element when an open page turns dark.
    affix: "opacity-75",
    hint: `mt-1 text-sm break-words ${TAILWIND_MUTED}`,
    error: `mt-1 text-sm break-words ${TAILWIND_DANGER}`,
    note: "mt-1 rounded-md border border-amber-500/50 bg-amber-400/15 px-3 py-2 text-sm break-words",
    summary: "mb-4 rounded-md border border-red-600 bg-red-500/10 p-4 break-words",
    summaryTitle: "font-semibold",
    summaryList: "mt-2 list-disc space-y-1 ps-5 [&_a]:underline",
    row: "mb-4 rounded-md border border-gray-500/40 p-4",
    button: `${TAILWIND_BUTTON} my-1 px-3 py-1.5 text-sm`,
    find: `${TAILWIND_BUTTON} shrink-0 px-3 py-2`,
    output: "block min-h-6 tabular-nums",
    submit:
      "my-1 rounded-md border border-transparent bg-indigo-600 px-4 py-2 font-semibold text-white disabled:opacity-60",
    mark: `font-normal ${TAILWIND_MUTED}`,
    progress: "mb-4 flex flex-wrap gap-2",
    progressStep: `${TAILWIND_BUTTON} px-3 py-1.5 text-sm`,
    currentStep: "font-semibold underline ring-1",
    stepTitle: "mb-4 text-xl font-semibold",
    back: `${TAILWIND_BUTTON} my-1 me-1 px-4 py-2`,
    link: "text-start underline",
    reviewHead: "mb-2 flex items-center justify-between gap-2 border-b border-gray-500/40 pb-2",
    reviewTitle: "text-lg font-semibold",
    reviewList: "grid gap-x-4 gap-y-1 sm:grid-cols-3",
    reviewLabel: "font-semibold break-words",
    reviewValue: "min-w-0 whitespace-pre-line break-words sm:col-span-2",
    unseen: "sr-only",
  },
};

const SETTINGS: checks.OptionChecks = {
  ...Object.fromEntries(Object.keys(themes.default).map((key) => [key, checks.value])),
  summaryLink: checks.value,
  find: checks.value,
  output: checks.value,
  marks: checks.oneOf("required", "optional"),
  hintTag: checks.tagName,
  errorTag: checks.tagName,
  invalidError: checks.wording,
  errorPrefix: checks.wording,
};

const namedTheme = memo((name): FullTheme => ({ ...themes[name as ThemeName], wrappers }));

export function themeFor(option: ThemeOption = "default"): FullTheme {
  if (typeof option === "string") {
    if (!Object.hasOwn(themes, option)) throw unknownName("knockform", "theme", option, Object.keys(themes));
    return namedTheme(option);
  }
  checks.checkValues("knockform", { theme: option }, { theme: checks.object });
  checks.assertOptions("A theme", option, { ...SETTINGS, wrappers: checks.object });
  for (const [name, wrapper] of Object.entries(option.wrappers ?? {})) {
    checkWrapper(`The wrapper "${name}"`, wrapper);
    checks.assertOptions(`The theme of the wrapper "${name}"`, wrapper.theme ?? {}, SETTINGS);
  }
  return { ...themes.default, ...option, wrappers: { ...wrappers, ...option.wrappers } };
}
