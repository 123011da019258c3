/** A model's label as `%{model}`, and as `%{model_lower}` for the middle of a sentence. "FAQ" stays as it is. */
export function modelWords(model: string): { model: string; model_lower: string } {
  return { model, model_lower: model.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase()) };
}
