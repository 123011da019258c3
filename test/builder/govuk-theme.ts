const group = (kind) => ({
  theme: {
    choice: `govuk-${kind}__item`,
    choiceControl: `govuk-${kind}__input`,
    choiceLabel: `govuk-label govuk-${kind}__label`,
    invalidControl: "",
  },
  parts: [
    {
      tag: "fieldset",
      class: "govuk-fieldset",
      described: true,
      parts: [
        "label",
        "hint",
        "error",
        { class: `govuk-${kind}`, html: { "data-module": `govuk-${kind}` }, parts: ["control"] },
      ],
    },
  ],
});

const parts = ["label", "hint", "error", "control"];

/** GOV.UK Frontend's field markup, as data alone. */
export const govuk = {
  wrapper: "govuk-form-group",
  invalidWrapper: "govuk-form-group--error",
  label: "govuk-label",
  legend: "govuk-fieldset__legend",
  input: "govuk-input",
  invalidControl: "govuk-input--error",
  select: "govuk-select",
  hint: "govuk-hint",
  error: "",
  invalidError: "govuk-error-message",
  errorTag: "p",
  errorPrefix: "govuk-visually-hidden",
  summary: "govuk-error-summary",
  summaryTitle: "govuk-error-summary__title",
  summaryList: "govuk-list govuk-error-summary__list",
  submit: "govuk-button",
  wrappers: {
    default: { parts },
    select: { parts, theme: { invalidControl: "govuk-select--error" } },
    textarea: { parts, theme: { input: "govuk-textarea", invalidControl: "govuk-textarea--error" } },
    radio: group("radios"),
    checkboxes: group("checkboxes"),
  },
};
