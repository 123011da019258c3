import { core, type FieldState, type View } from "../../core/for-extras.js";
import { isBound } from "../../shared/bound-forms.js";
import { FormTimer } from "../../shared/form-timer.js";
import { memberAtPath } from "../../shared/marked-elements.js";
import { answerIn } from "../../shared/replies.js";

const PAUSE = 250;

/** A text holds for one value in one language. */
function keyOf({ value, row }: FieldState): string {
  return row.formState.locale + JSON.stringify(value());
}

/** How the fields with `normalize` will read once they are saved, which only the server knows. No control is changed. */
export class NormalizedTexts {
  /** The value that was last asked about. It has no text while the answer is on its way, or if none came. */
  private readonly asked = new WeakMap<object, { readonly key: string; text?: string }>();
  private readonly timer: FormTimer;

  constructor(
    private readonly view: View,
    private readonly onAnswer: () => void,
  ) {
    this.timer = new FormTimer(view, () => this.ask());
  }

  /** The server's text for a field's value. For a value that it has not seen, the server is asked after a pause. */
  textOf(field: FieldState): string | undefined {
    if (!field.member.normalize) return undefined;
    const last = this.asked.get(field);
    if (last?.key === keyOf(field)) return last.text;
    this.timer.runAfter(PAUSE);
    return undefined;
  }

  private async ask(): Promise<void> {
    const { view, asked } = this;
    const fields = view.formState.root.all().flatMap((row) => row.fields.filter(({ member }) => member.normalize));
    for (const field of fields) if (asked.get(field)?.key !== keyOf(field)) asked.set(field, { key: keyOf(field) });
    const request = core.checkRequest(view, { normalized: "" });
    const texts = answerIn<Record<string, string>>(request && (await core.ask(this, request)), "normalized");
    if (!texts || !isBound(view)) return;
    for (const [path, text] of Object.entries(texts)) {
      const last = asked.get(memberAtPath(view, path) ?? {});
      if (last) last.text = text;
    }
    this.onAnswer();
  }
}
