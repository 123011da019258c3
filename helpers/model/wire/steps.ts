/** What a form in steps posts. The builder writes it, and the server and the browser read it. */

/** The hidden input that names the step which the page shows. */
export const STEP = "_step";
/** Posted without the script by a page that offers its submit only because the later steps are skipped. */
export const ENDS_EARLY = "_ends_early";
/** Posted without the script by each page from a conflict to the next save. */
export const AFTER_CONFLICT = "_after_conflict";
/** The paths of the passwords that were typed in an earlier page, with spaces between them. */
export const RETYPE = "_retype";

/** A change of step. `errors` opens a step with all the form's errors, which the summary asks for without the script. */
export type Move = { readonly kind: "next" | "back" } | { readonly kind: "step" | "errors"; readonly to: string };

export function moveIntent(move: Move): string {
  return "to" in move ? `${move.kind}:${move.to}` : move.kind;
}

export function readMove(intent: string): Move | undefined {
  if (intent === "next" || intent === "back") return { kind: intent };
  const [, kind, to] = /^(step|errors):(.{1,200})$/.exec(intent) ?? [];
  return to ? { kind: kind as "step" | "errors", to } : undefined;
}
