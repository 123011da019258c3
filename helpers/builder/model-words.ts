import type { Catalogue } from "../model/catalogue.js";
import { rowTitles } from "../model/form/errors.js";
import type { Row } from "../model/form/row.js";
import { rowName } from "../model/wording.js";

/** A row's name, with those of the rows around it: "Question 2, Choice 1". The root has none. */
export function nameOfRow(row: Row, catalogue: Catalogue): string {
  return rowName(catalogue, rowTitles(row, catalogue));
}

/** A row's name among its siblings: "Choice 1". */
export function shortNameOfRow(row: Row, catalogue: Catalogue): string {
  return rowName(catalogue, rowTitles(row, catalogue).slice(-1));
}

/** A model's label as `%{model}`, and as `%{model_lower}` for the middle of a sentence. "FAQ" stays as it is. */
export function modelWords(model: string): { model: string; model_lower: string } {
  return { model, model_lower: model.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase()) };
}
