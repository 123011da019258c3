import { FormBuilder, html } from "knockform";

/** The same builder, but it shares no field's markup, because options without a prototype cannot be a cache's key. */
export const afresh = (Builder) =>
  class extends Builder {
    input(name, options) {
      return super.input(name, Object.assign(Object.create(null), options));
    }
  };

/** A builder whose helpers of these names show their row and their turn. Every third call renders nothing. */
export function replacing(helpers) {
  let calls = 0;
  class Own extends FormBuilder {}
  for (const helper of helpers) {
    Own.prototype[helper] = function (...given) {
      const usual = FormBuilder.prototype[helper].apply(this, given);
      return ++calls % 3 ? html`<i title="${calls} ${this.index} ${this.object.id}">${usual}</i>` : html``;
    };
  }
  return Own;
}

export const HELPERS = ["label", "error", "textField", "numberField", "hiddenField", "select", "checkBox"];
