import type { PageLimits } from "../../../model/description.js";
import { Problem } from "../../../model/problem.js";
import { toArray } from "../../../model/shape.js";
import { formatBytes, isUnsaved } from "../../../model/types/files.js";
import { core, type FieldState, type View } from "../../core/for-extras.js";
import { answerIn } from "../../shared/replies.js";
import { isFileField } from "./file-fields.js";

/** Less than this is sent as quickly as the route is asked for its limits. */
const WORTH_ASKING = 1024 * 1024;

/** The sizes of the files that a field adds to a request. */
function sizesIn({ value, status }: FieldState): number[] {
  const files = status.disabled ? [] : toArray(value.peek());
  return files.filter(isUnsaved).map(({ size }) => size);
}

/** The fields that take a request past a limit. A file that is too large alone is not counted against the others. */
function overLimits(fields: readonly FieldState[], limits: PageLimits, locale: string): Map<FieldState, Problem> {
  const problems = new Map<FieldState, Problem>();
  const isOver = (amount: number, limit: number | undefined): limit is number => amount > (limit ?? amount);
  const { files, fileBytes, totalFileBytes } = limits;
  let [count, total] = [0, 0];
  for (const field of fields) {
    const sizes = sizesIn(field);
    if (!sizes.length) continue;
    if (isOver(Math.max(...sizes), fileBytes)) {
      problems.set(field, new Problem("file_too_large", { size: formatBytes(fileBytes, locale) }));
      continue;
    }
    count += sizes.length;
    for (const size of sizes) total += size;
    if (isOver(count, files)) problems.set(field, new Problem("too_many_files", { count: files }));
    else if (isOver(total, totalFileBytes)) {
      problems.set(field, new Problem("files_too_large", { size: formatBytes(totalFileBytes, locale) }));
    }
  }
  return problems;
}

/** Refuses the files that the form's route would refuse, before they are sent. */
export class FileLimits {
  private limits: PageLimits | undefined;
  /** Until the route has named its limits, the page's own only tell when to ask. */
  private isAnswered = false;
  private isAsking = false;
  private hasHidden = false;
  private refused = new Map<FieldState, Problem>();

  constructor(private readonly view: View) {
    const { form, formState } = view;
    this.limits = formState.page.limits;
    // A change to another field may hide, show or disable a file control.
    view.listen(form, "change", () => (this.refused.size || this.hasHidden) && queueMicrotask(() => this.update()));
    // A save that waited for the route's answer was checked without it.
    view.listen(form, "knockform:before-save", (event) => {
      if (!this.refused.size) return;
      this.update();
      if (!this.refused.size) return;
      event.preventDefault();
      formState.emit("failed", { viewmodel: formState.root.viewmodel });
    });
  }

  update(): void {
    const { limits, view } = this;
    if (!limits) return;
    const { root, locale } = view.formState;
    // The files of a hidden member are not sent.
    const all = root.all().flatMap((row) => row.fields.filter(isFileField));
    const fields = all.filter((field) => field.isActive());
    this.hasHidden = all.some((field) => !field.isActive() && sizesIn(field).length);
    const problems = overLimits(fields, limits, locale);
    if (!this.isAnswered) {
      if (problems.size || fields.flatMap(sizesIn).some((size) => size > WORTH_ASKING)) this.ask();
      return;
    }
    for (const field of this.refused.keys()) if (!problems.has(field)) core.refuse(field, undefined);
    for (const [field, problem] of problems) core.refuse(field, problem);
    this.refused = problems;
  }

  /** A route may have limits of its own, which the page that shows its form cannot know. */
  private ask(): void {
    const { view } = this;
    const request = !this.isAsking && core.checkRequest(view, { limits: "" });
    if (!request) return;
    this.isAsking = true;
    const asked = core.ask(this, request).then((reply) => {
      view.formState.checks.delete(asked);
      this.isAsking = false;
      // Without an answer the server is the judge, and the next choice asks again.
      const limits = answerIn<PageLimits>(reply, "limits");
      if (!limits) return;
      this.limits = limits;
      this.isAnswered = true;
      this.update();
    });
    view.formState.checks.add(asked);
  }
}
