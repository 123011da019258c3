import type { Value } from "../api.js";
import type { Tab } from "../browser/tab.js";
import type { Labelled } from "./controls.js";
import { edit, tick } from "./filling.js";
import { click } from "./pressing.js";
import { listed, squish, textOf } from "./reading.js";

/** The element around a lookup, if this is its search box. */
export function lookupOf({ element }: Labelled): Element | null {
  return element.matches("input[type=text]") ? element.closest("[data-lookup]") : null;
}

function boxesOf(target: Labelled): HTMLInputElement[] {
  return [...(lookupOf(target)?.querySelectorAll<HTMLInputElement>("[type=radio], [type=checkbox]") ?? [])];
}

function labelOf(choice: Element): string {
  return textOf(choice.localName === "input" ? (choice.nextElementSibling as Element) : choice);
}

function isList(target: Labelled): boolean {
  const pattern = lookupOf(target)?.querySelector("[data-boxes]")?.getAttribute("data-boxes");
  return JSON.parse(pattern as string).input.type === "checkbox";
}

function hasScript({ element }: Labelled): boolean {
  return element.matches("[role=combobox]");
}

export function readLookup(target: Labelled): string | string[] {
  const chosen = boxesOf(target).flatMap((box) => (box.checked && box.value ? labelOf(box) : []));
  if (isList(target)) return chosen;
  return hasScript(target) ? (target.element as HTMLInputElement).value : (chosen[0] ?? "");
}

/** A label may have more in it than what is searched, as "Acme (Berlin)" has, so its last words are left out in turn. */
function searchesFor(label: string): string[] {
  const words = label.split(" ");
  const starts = words.map((_, at) => words.slice(0, words.length - at).join(" "));
  return [...new Set(starts.flatMap((text) => [text, text.replace(/\p{P}$/u, "")]))].filter(Boolean);
}

/** One lookup, which is found again after each search because the page may be a new one. */
class LookupFiller {
  constructor(
    private readonly tab: Tab,
    private readonly label: string,
    private readonly locate: () => Labelled,
  ) {}

  private get input(): HTMLInputElement {
    return this.locate().element as HTMLInputElement;
  }

  private type(text: string): void {
    const { input } = this;
    edit(this.tab.window, this.label, input, () => Object.assign(input, { value: text }));
  }

  private async search(text: string): Promise<HTMLElement[]> {
    const { input, tab } = this;
    const isLive = hasScript(this.locate());
    this.type(text);
    if (isLive) {
      input.focus();
      // The arrow key opens the list without the pause that typing has.
      input.dispatchEvent(new tab.window.KeyboardEvent("keydown", { key: "ArrowDown", bubbles: true }));
    } else click(lookupOf(this.locate())?.querySelector("button") as HTMLElement, this.label);
    await tab.activity.settled();
    const options = lookupOf(this.locate())?.querySelectorAll<HTMLElement>("[role=option]") ?? [];
    return isLive ? [...options] : boxesOf(this.locate()).filter(({ value }) => value);
  }

  private async choose(wanted: string): Promise<void> {
    const isWanted = (choice: Element): boolean => labelOf(choice) === wanted;
    const seen: string[] = [];
    let found: HTMLElement | undefined = boxesOf(this.locate()).find(isWanted);
    for (const text of found ? [] : searchesFor(wanted)) {
      const choices = await this.search(text);
      // The script chooses a label that is typed in full, if its last search found that.
      if (!this.input.name && [readLookup(this.locate())].flat().includes(wanted)) return this.input.blur();
      seen.push(...choices.map(labelOf));
      found = choices.find(isWanted);
      if (found) break;
    }
    if (!found) throw new Error(`"${this.label}" has no choice "${wanted}". Searching found: ${listed(seen)}.`);
    if (found.localName === "input") tick(this.tab.window, this.label, found as HTMLInputElement, true);
    else found.click();
    this.input.blur();
  }

  async fill(wanted: readonly string[]): Promise<void> {
    if (wanted.length > 1 && !isList(this.locate())) {
      throw new Error(`"${this.label}" takes one choice, not ${wanted.length}.`);
    }
    for (const each of wanted) await this.choose(each);
    const target = this.locate();
    if (!wanted.length || !hasScript(target)) this.type("");
    for (const box of boxesOf(target)) {
      if (box.type === "checkbox") tick(this.tab.window, this.label, box, wanted.includes(labelOf(box)));
      else if (!box.value && !wanted.length) tick(this.tab.window, this.label, box, true);
    }
    await this.tab.activity.settled();
  }
}

/** Searches for each label and chooses it, with the script or without. A blank leaves nothing chosen. */
export function fillLookup(tab: Tab, label: string, locate: () => Labelled, value: Value): Promise<void> {
  const wanted = [value].flat().flatMap((each) => squish(String(each)) || []);
  return new LookupFiller(tab, label, locate).fill(wanted);
}
