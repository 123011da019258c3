/** The English phrases of the bindings that can stand outside any form. A script has these without the whole catalogue. */
export const BINDING_PHRASES = {
  row_action: "%{action} (%{row})",
  edit: "Edit",
  pick_color: "Pick a color",
  suggestions: { zero: "No suggestions", one: "%{count} suggestion", other: "%{count} suggestions" },
  suggestions_failed: "Suggestions could not be loaded",
  has_errors: "has errors",
};
