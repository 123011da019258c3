import { activeStepsOf, shownStep } from "../../model/form/steps.js";
import type { Step } from "../../model/shape.js";
import { UsageError, unknownName } from "../../model/usage-error.js";
import { say } from "../../model/wording.js";
import { submit } from "../buttons.js";
import { escapeText } from "../html.js";
import type { Rendering, RowScope } from "../rendering.js";
import { tag, tokens, withClass } from "../tag.js";
import { moveButton, type StepPage, stepTitle } from "./parts.js";

/** These mark places in the markup for `finishSteps`. */
export const STEP_END = "<!--step end-->";
export const [SUBMIT_START, SUBMIT_END] = ["<!--step submit-->", "<!--/step submit-->"];

export function stepPage({ rendering, row }: RowScope, helper: string): StepPage {
  const { form } = rendering.subject;
  const steps = form?.model.steps;
  if (row.parent) throw new UsageError(`${helper} is for the form's own builder. A row's steps are not used.`);
  if (!form || !steps) throw new UsageError(`${helper} needs a model with the option "steps".`);
  if (!rendering.steps) {
    const [active, shown] = [activeStepsOf(form), shownStep(form)];
    rendering.steps = {
      form,
      steps,
      active,
      shown,
      isLast: shown === active.at(-1),
      rendered: new Set(),
      choices: new Map(),
    };
    rendering.extras.add("steps");
  }
  return rendering.steps;
}

function progress(rendering: Rendering, { steps, active, shown }: StepPage): string {
  const { theme, catalogue } = rendering;
  const items = steps.map((each) => {
    const isShown = each === shown;
    const own = {
      class: tokens(theme.progressStep, isShown && theme.currentStep),
      "aria-current": isShown ? "step" : null,
    };
    const button = moveButton({ kind: "step", to: each.name }, own, escapeText(stepTitle(rendering, each)));
    return tag("li", { hidden: !active.includes(each) }, button);
  });
  const list = tag("ol", withClass(theme.progress), items.join(""));
  return tag(
    "div",
    { "data-steps": theme.currentStep ?? "", role: "group", "aria-label": say(catalogue, "steps.list") },
    list,
  );
}

/** One step under its heading. The first one that is rendered has the progress list before it. */
export function step(scope: RowScope, name: string, render: () => string): string {
  const { rendering } = scope;
  const page = stepPage(scope, "f.step");
  const { form, steps, rendered, inside } = page;
  const own = steps.find((each) => each.name === name) as Step;
  if (!own) {
    const known = steps.map((each) => each.name);
    throw unknownName(form.model.name, "step", String(name), known);
  }
  if (inside) throw new UsageError(`The step "${name}" is inside the step "${inside.name}". Close that one first.`);
  if (rendered.has(own)) throw new UsageError(`The step "${name}" is rendered twice.`);
  const before = rendered.size ? "" : progress(rendering, page);
  rendered.add(own);
  const isShown = own === page.shown;
  // After errors the summary takes the focus.
  const autofocus = isShown && !!form.move && !form.errors.size;
  const title = withClass(rendering.theme.stepTitle, { tabindex: -1, autofocus });
  page.inside = own;
  const body = tag("h2", title, escapeText(stepTitle(rendering, own))) + render();
  page.inside = undefined;
  return before + tag("div", { "data-step": name, hidden: !isShown }, body) + STEP_END;
}

export function stepButtons(scope: RowScope): string {
  const { theme, catalogue } = scope.rendering;
  const { active, shown, isLast } = stepPage(scope, "f.stepButtons");
  const button = (kind: "back" | "next", look: string | undefined, hidden: boolean): string =>
    moveButton({ kind }, withClass(look, { hidden }), escapeText(say(catalogue, `steps.${kind}`)));
  const back = button("back", theme.back, shown === active[0]);
  const last = SUBMIT_START + submit(scope, undefined, { "data-last-step": "", hidden: !isLast }) + SUBMIT_END;
  return `${back} ${button("next", theme.submit, isLast)} ${last}`;
}
