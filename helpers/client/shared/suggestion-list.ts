import { create, setAttribute, setHidden } from "./elements.js";

/** A search waits for a pause in typing this long. */
export const SEARCH_DELAY = 200;

/** What a list of suggestions needs from the widget that has it. */
export interface SuggestionSource<Item> {
  /** The id of the list. */
  readonly id: string;
  /** Makes an element that goes when the widget does. */
  part(name: "ul" | "div", attributes: Record<string, string>): HTMLElement;
  listen(target: EventTarget, types: string, listener: (event: KeyboardEvent) => unknown, capture?: boolean): void;
  say(phrase: string, params?: { count: number }): string;
  announce(text: string): void;
  /** The list's name. Without one, it is named by its length. */
  name?(): string | null;
  /** How much text a search needs, and how long it waits. */
  limits(typed: boolean): { readonly minLength: number; readonly delay?: number };
  /** `hasMore` says that some matches were left out. */
  find(text: string, signal: AbortSignal): Promise<{ readonly items: readonly Item[]; readonly hasMore?: boolean }>;
  choose(item: Item): void;
}

/** Makes a text input an ARIA combobox. Its owner calls `open` when the text has changed. */
export class SuggestionList<Item extends { readonly label: string; readonly value: unknown }> {
  private readonly list: HTMLElement;
  private readonly note: HTMLElement;
  private shown: readonly Item[] = [];
  private active = -1;
  private search: AbortController | undefined;

  constructor(
    private readonly input: HTMLInputElement,
    private readonly source: SuggestionSource<Item>,
  ) {
    const list = source.part("ul", { id: source.id, role: "listbox", class: "kf-suggestions", tabindex: "-1" });
    this.list = list;
    this.note = source.part("div", { class: "kf-suggestions" });
    input.after(list, this.note);
    const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, autocomplete: "off" };
    for (const [name, value] of Object.entries({ ...attributes, list: null })) setAttribute(input, name, value);
    this.close();
    source.listen(input, "blur", () => this.close());
    // Capturing, so that Enter and Escape reach the list before any other binding on the input.
    source.listen(input, "keydown", (event) => this.onKey(event), true);
    source.listen(list, "mousedown", (event) => event.preventDefault());
    source.listen(list, "click", ({ target }) => {
      const chosen = this.shown[[...list.children].indexOf(target as Element)];
      if (chosen) this.choose(chosen);
    });
  }

  get isOpen(): boolean {
    return !!this.search;
  }

  async open(typed: boolean): Promise<void> {
    const { input, source } = this;
    const { minLength, delay } = source.limits(typed);
    const text = input.value.trim();
    if (input.readOnly || text.length < minLength) return this.close();
    this.search?.abort();
    this.search = new AbortController();
    const { signal } = this.search;
    this.activate(-1);
    if (typed && delay !== undefined) await new Promise((resolve) => setTimeout(resolve, delay));
    if (signal.aborted) return;
    try {
      const { items, hasMore } = await source.find(text, signal);
      if (signal.aborted) return;
      this.show(items, source.say(hasMore ? "first_results" : "suggestions", { count: items.length }), hasMore);
    } catch (error) {
      if (signal.aborted) return;
      this.show([], source.say("suggestions_failed"));
      console.error(error);
    }
  }

  close(): void {
    this.search?.abort();
    this.search = undefined;
    this.show([]);
  }

  private activate(index: number): void {
    const { children } = this.list;
    children[this.active]?.setAttribute("aria-selected", "false");
    this.active = index;
    const option = children[index];
    option?.setAttribute("aria-selected", "true");
    option?.scrollIntoView({ block: "nearest" });
    setAttribute(this.input, "aria-activedescendant", option?.id ?? null);
  }

  private show(items: readonly Item[], message = "", hasMore = false): void {
    const { input, list, note, source } = this;
    // The visitor may have moved to one of the earlier suggestions while this answer was on its way.
    const highlighted = this.shown[this.active];
    this.shown = items;
    list.replaceChildren(
      ...items.map(({ label }, at) => create("li", { id: `${list.id}-${at}`, role: "option" }, label)),
    );
    list.setAttribute("aria-label", source.name?.() ?? message);
    note.textContent = items.length && !hasMore ? "" : message;
    setHidden(list, !items.length);
    setHidden(note, !note.textContent);
    input.setAttribute("aria-expanded", String(items.length > 0));
    this.activate(items.findIndex(({ label, value }) => label === highlighted?.label && value === highlighted.value));
    // The input moves when a phone is turned.
    window.removeEventListener("resize", this.place);
    if (!message) return;
    window.addEventListener("resize", this.place);
    this.place();
    source.announce(message);
  }

  private readonly place = (): void => {
    const { input, list, note } = this;
    let above: HTMLElement = input;
    for (const part of [list, note].filter(({ hidden }) => !hidden)) {
      const top = above.offsetTop + above.offsetHeight;
      Object.assign(part.style, { left: `${input.offsetLeft}px`, top: `${top}px`, width: `${input.offsetWidth}px` });
      above = part;
    }
  };

  private choose(item: Item): void {
    this.close();
    this.source.choose(item);
  }

  private onKey(event: KeyboardEvent): void {
    const { shown, active } = this;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const chosen = shown[active];
    if (isComposing(event)) return;
    if (step && !shown.length) {
      this.open(false).then(() => event.altKey || this.activate(step > 0 ? 0 : this.shown.length - 1));
    } else if (step) this.activate((Math.max(active, step > 0 ? -1 : 0) + step + shown.length) % shown.length);
    else if (event.key === "Escape" && this.search) this.close();
    else if (chosen && (event.key === "Enter" || event.key === "Tab")) this.choose(chosen);
    else return;
    if (event.key !== "Tab") event.preventDefault();
  }
}

/** Safari ends a composition before it sends the Enter that confirms it, and only the key's code tells. */
export function isComposing(event: KeyboardEvent): boolean {
  return event.isComposing || event.keyCode === 229;
}
