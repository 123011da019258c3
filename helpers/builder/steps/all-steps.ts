import type { Step } from "../../model/shape.js";
import { say } from "../../model/wording.js";
import type { FormBuilder } from "../form-builder.js";
import { escapeText, raw } from "../html.js";
import type { RowScope } from "../rendering.js";
import { tag, withClass } from "../tag.js";
import { stepPage } from "./step.js";

/** What a step holds where the template does not say: its members' inputs, or the review if it has none. */
export function stepContents(f: FormBuilder, { members }: Step): string {
  return String(members.length ? f.inputs(...members) : f.review());
}

/** Every step and the buttons. The last step ends with the review, unless that has a step of its own. */
export function allSteps(f: FormBuilder, scope: RowScope): string {
  const { theme, catalogue } = scope.rendering;
  const { steps } = stepPage(scope, "f.inputs");
  const hasReview = steps.some(({ members }, at) => at > 0 && !members.length);
  const withReview = (last: Step): string => {
    const [inputs, review] = [stepContents(f, last), String(f.review())];
    const title = tag("h2", withClass(theme.stepTitle), escapeText(say(catalogue, "steps.review")));
    return review ? inputs + title + review : inputs;
  };
  const sections = steps.map((each) =>
    hasReview || each !== steps.at(-1) ? f.step(each.name) : f.step(each.name, () => raw(withReview(each))),
  );
  return sections.join("") + f.stepButtons();
}
