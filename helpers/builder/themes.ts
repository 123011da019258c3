import { unknownName } from "../model/usage-error.js";
import * as checks from "./option-checks.js";
import { checkWrapper, type Wrapper } from "./wrappers.js";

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
  /** Around a row that `f.inputs()` renders. */
  readonly row: string;
  readonly button: string;
  readonly submit: string;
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

const TAILWIND_BOX =
  "block w-full rounded-md border border-gray-400 bg-white px-3 py-2 text-gray-900 aria-[invalid=true]:border-red-700";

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
    back: "kf-button kf-back",
    link: "kf-link",
    reviewHead: "kf-review-head",
    reviewTitle: "",
    reviewList: "kf-review",
    reviewLabel: "",
    reviewValue: "",
    unseen: "kf-unseen",
  },
  bootstrap: {
    wrapper: "mb-3",
    invalidWrapper: "",
    label: "form-label",
    legend: "form-label fs-6",
    input: "form-control",
    select: "form-select",
    range: "form-range",
    color: "form-control form-control-color",
    invalidControl: "is-invalid",
    choice: "form-check",
    choiceControl: "form-check-input",
    choiceLabel: "form-check-label",
    affixed: "input-group",
    affix: "input-group-text",
    dateParts: "d-flex flex-wrap align-items-end gap-2",
    datePartLabel: "d-block small mb-1",
    hint: "form-text",
    error: "invalid-feedback d-block",
    note: "form-text text-warning-emphasis",
    summary: "alert alert-danger",
    summaryTitle: "alert-heading h6",
    summaryList: "mb-0",
    row: "border rounded p-3 mb-3",
    button: "btn btn-outline-secondary btn-sm",
    submit: "btn btn-primary",
    mark: "text-body-secondary",
    progress: "nav nav-pills gap-1 mb-3",
    progressStep: "nav-link",
    currentStep: "active",
    stepTitle: "h4 mb-3",
    back: "btn btn-secondary me-1",
    link: "btn btn-link alert-link p-0 text-start align-baseline",
    reviewHead: "d-flex justify-content-between align-items-center gap-2 border-bottom pb-2 mb-2",
    reviewTitle: "h6 mb-0",
    reviewList: "row mb-0",
    reviewLabel: "col-sm-4 text-break",
    reviewValue: "col-sm-8 mx-0 text-break",
    unseen: "visually-hidden",
  },
  tailwind: {
    wrapper: "mb-4",
    invalidWrapper: "",
    label: "mb-1 block text-sm font-medium text-gray-900",
    legend: "mb-1 text-sm font-medium text-gray-900",
    input: TAILWIND_BOX,
    select: TAILWIND_BOX,
    range: "block w-full",
    color: "block h-10 w-16",
    invalidControl: "ring-1 ring-red-700",
    choice: "flex items-center gap-2 py-1",
    choiceControl: "h-4 w-4",
    choiceLabel: "text-sm text-gray-900",
    dateParts: "flex flex-wrap items-end gap-2",
    datePartLabel: "mb-1 block text-sm",
    affixed: "flex items-center gap-2",
    affix: "text-gray-700",
    hint: "mt-1 text-sm text-gray-600",
    error: "mt-1 text-sm text-red-700",
    note: "mt-1 text-sm text-amber-800",
    summary: "mb-4 rounded-md border border-red-700 bg-red-50 p-4 text-red-900",
    summaryTitle: "font-semibold",
    summaryList: "mt-2 list-disc pl-5 [&_a]:underline",
    row: "mb-4 rounded-md border border-gray-300 p-4",
    button: "rounded-md border border-gray-400 bg-white px-3 py-1.5 text-sm text-gray-900",
    submit: "rounded-md bg-indigo-700 px-4 py-2 font-semibold text-white",
    mark: "font-normal text-gray-600",
    progress: "mb-4 flex flex-wrap gap-2",
    progressStep: "rounded-md border border-current px-3 py-1.5 text-sm",
    currentStep: "border-2 font-semibold underline",
    stepTitle: "mb-4 text-xl font-semibold",
    back: "me-1 rounded-md border border-current px-4 py-2",
    link: "text-start underline",
    reviewHead: "mb-2 flex items-center justify-between gap-2 border-b border-current pb-2",
    reviewTitle: "text-lg font-semibold",
    reviewList: "grid gap-x-4 gap-y-1 sm:grid-cols-3",
    reviewLabel: "font-semibold break-words",
    reviewValue: "min-w-0 whitespace-pre-line break-words sm:col-span-2",
    unseen: "sr-only",
  },
};

const SETTINGS: checks.OptionChecks = {
  ...Object.fromEntries(Object.keys(themes.default).map((key) => [key, checks.value])),
  marks: checks.oneOf("required", "optional"),
  hintTag: checks.tagName,
  errorTag: checks.tagName,
  invalidError: checks.wording,
  errorPrefix: checks.wording,
};

export function themeFor(option: ThemeOption = "default"): FullTheme {
  if (typeof option === "string") {
    if (!Object.hasOwn(themes, option)) throw unknownName("knockform", "theme", option, Object.keys(themes));
    return { ...themes[option], wrappers };
  }
  checks.checkValues("knockform", { theme: option }, { theme: checks.object });
  checks.assertOptions("A theme", option, { ...SETTINGS, wrappers: checks.object });
  for (const [name, wrapper] of Object.entries(option.wrappers ?? {})) {
    checkWrapper(`The wrapper "${name}"`, wrapper);
    checks.assertOptions(`The theme of the wrapper "${name}"`, wrapper.theme ?? {}, SETTINGS);
  }
  return { ...themes.default, ...option, wrappers: { ...wrappers, ...option.wrappers } };
}
