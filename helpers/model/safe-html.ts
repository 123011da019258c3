/** Markup that is safe to put in a page as it is. `String()` of it is the markup. */
export class SafeHtml {
  constructor(readonly markup: string) {}

  toString(): string {
    return this.markup;
  }
}
