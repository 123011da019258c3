export { addBox, append, boxesIn, emptyGroup, labelsIn, patternOf } from "./boxes.js";
export { labelsOf, learnLabels } from "./labels.js";
export { allMarked, forEachForm, type Marked, textsOf, whenAdded } from "./marked.js";
export { askFor, choicesAt } from "./questions.js";
