import type { View } from "../../core/for-extras.js";
import { sameList } from "../../shared/arrays.js";
import { create } from "../../shared/elements.js";

/** The longer side of a preview in pixels, which is twice its size in the stylesheet. */
const SIDE = 192;
/** Decoding takes many times a file's size in memory. */
const MOST_BYTES = 50 * 1024 * 1024;

/**
 * A canvas needs no object URL, which a Content Security Policy would have to allow and the page to revoke. Undefined
 * if the browser cannot decode the file.
 */
async function thumbnailOf(file: File): Promise<HTMLCanvasElement | undefined> {
  try {
    const image = await createImageBitmap(file);
    const scale = Math.min(1, SIDE / Math.max(image.width, image.height));
    const canvas = create("canvas", { role: "img", "aria-label": file.name, title: file.name });
    canvas.width = Math.ceil(image.width * scale);
    canvas.height = Math.ceil(image.height * scale);
    const context = canvas.getContext("2d") as CanvasRenderingContext2D;
    context.imageSmoothingQuality = "high";
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
    image.close();
    return canvas;
  } catch {
    return undefined;
  }
}

interface Shown {
  readonly files: readonly File[];
  readonly element: HTMLElement;
}

/** Shows the images that are chosen in each of a form's file controls. */
export class Previews {
  private readonly shown = new Map<HTMLInputElement, Shown>();

  constructor(private readonly view: View) {
    // A copy of the page that Turbo or htmx kept has canvases with nothing on them.
    for (const old of view.form.querySelectorAll("[data-previews]")) old.remove();
    view.own({ dispose: () => this.keepOnly([]) });
  }

  update(): void {
    const inputs = [...this.view.form.querySelectorAll<HTMLInputElement>("input[type=file][data-bind]")];
    this.keepOnly(inputs);
    for (const input of inputs) if (!this.shown.has(input)) void this.show(input);
  }

  private keepOnly(inputs: readonly HTMLInputElement[]): void {
    for (const [input, { files, element }] of this.shown) {
      if (inputs.includes(input) && sameList(files, [...(input.files ?? [])])) continue;
      element.remove();
      this.shown.delete(input);
    }
  }

  private async show(input: HTMLInputElement): Promise<void> {
    const files = [...(input.files ?? [])];
    const images = files.filter(({ type, size }) => type.startsWith("image/") && size <= MOST_BYTES);
    if (!images.length) return;
    const shown = { files, element: create("div", { "data-previews": "" }) };
    this.shown.set(input, shown);
    // One image is decoded at a time.
    for (const file of images) {
      const canvas = await thumbnailOf(file);
      if (this.shown.get(input) !== shown) return;
      if (!canvas) continue;
      shown.element.append(canvas);
      // Inside a label, a preview would become part of the control's name.
      (input.closest("label") ?? input).after(shown.element);
    }
  }
}
