import { core, type View } from "../../core/for-extras.js";

/** Whether a failed save's answer shows the form again. `kind` is its `PAGE_KIND`, which only our own server gives. */
export function showsForm(status: number, kind: string | null): boolean {
  return kind ? kind === "form" : status === 422;
}

export function parse(markup: string): Document {
  return new DOMParser().parseFromString(markup, "text/html");
}

/** Says in the form why it was not saved, as after a remote save. Status 0 means that no answer came. */
export function showFailure({ formState }: View, status: number, refusal?: string): void {
  const message = refusal && parse(refusal).querySelector(".kf-card > p")?.textContent;
  core.showFailure(formState, { status, body: message ? { errors: { base: [message] } } : undefined });
}
