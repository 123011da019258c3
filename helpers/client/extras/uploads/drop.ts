import type { View } from "../../core/for-extras.js";

/** The file control of the field that files are dragged over. */
function controlUnder({ target, dataTransfer, defaultPrevented }: DragEvent): HTMLInputElement | undefined {
  // The page may have a drop zone of its own.
  if (defaultPrevented || !dataTransfer?.types.includes("Files") || !(target instanceof Element)) return undefined;
  const inWrapper = target.closest("[data-field]")?.querySelector("input[type=file]");
  const control = target.closest("input") ?? target.closest("label")?.control ?? inWrapper;
  return control?.matches("input[type=file][data-bind]") ? (control as HTMLInputElement) : undefined;
}

/** As on the control itself, several files cannot be dropped where only one would be taken. */
function takes(control: HTMLInputElement, { items }: DataTransfer): boolean {
  return (
    !control.matches(":disabled") && (control.multiple || [...items].filter(({ kind }) => kind === "file").length < 2)
  );
}

/** Dropped files join those that are chosen for a list, and replace any of the same name. */
function choose(control: HTMLInputElement, dropped: readonly File[]): void {
  const earlier = control.multiple ? [...(control.files ?? [])] : [];
  const transfer = new DataTransfer();
  for (const file of earlier) if (!dropped.some(({ name }) => name === file.name)) transfer.items.add(file);
  for (const file of dropped) transfer.items.add(file);
  control.files = transfer.files;
  for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
}

/** Lets files be dropped anywhere on their field. */
export function takeDrops({ form, listen }: View): void {
  let marked: Element | undefined;
  const mark = (control?: HTMLInputElement): void => {
    marked?.removeAttribute("data-dropping");
    marked = control && (control.closest("[data-field]") ?? control);
    marked?.setAttribute("data-dropping", "");
  };
  listen(form, "dragleave", () => mark());
  listen<DragEvent>(form, "dragenter dragover drop", (event) => {
    const [control, transfer] = [controlUnder(event), event.dataTransfer as DataTransfer];
    const isTaken = !!control && takes(control, transfer);
    mark(isTaken && event.type !== "drop" ? control : undefined);
    if (!control) return;
    // Otherwise the browser would leave the form to show the file.
    event.preventDefault();
    transfer.dropEffect = isTaken ? "copy" : "none";
    if (isTaken && event.type === "drop" && transfer.files.length) choose(control, [...transfer.files]);
  });
}
