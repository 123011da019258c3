/** What the `lookup` extra builds on. In a page it finds this at run time. This is no public entry. */
export { addBox, append, boxesIn, emptyGroup, labelsIn, patternOf } from "./boxes.js";
export { labelsOf, learnLabels } from "./labels.js";
export { textsOf } from "./posted-texts.js";
export { askFor, choicesAt } from "./questions.js";
