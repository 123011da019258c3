import type { PageData } from "../../../model/description.js";
import type { ChoiceAnswer, ChoiceJson, ChoiceQuestion, QuestionName } from "../../../model/wire/choices.js";
import { core, type Outgoing, type Reply, type View } from "../../core/for-extras.js";
import { answerIn } from "../../shared/replies.js";

/** A GET form's route answers with its page, whatever else it does, and the form's JSON there has the answers. */
async function readFromPage({ formState }: View, { url }: Outgoing): Promise<Reply> {
  try {
    const response = await fetch(url, { headers: { Accept: "text/html" } });
    // Parsing the page as HTML would need a Trusted Types policy. A form's JSON has no `<`, so it is plain to find.
    const found = (await response.text()).matchAll(/>(\{"description":[^<]*)<\/script>/g);
    const pages = Array.from(found, ([, json]): PageData => JSON.parse(json as string));
    return { status: response.status, body: { answers: pages.find(({ id }) => id === formState.page.id)?.answers } };
  } catch {
    return { status: 0 };
  }
}

function askByGet(view: View, topic: object, questions: Record<string, string>): Promise<Reply | undefined> {
  const { form } = view;
  const texts = [...new FormData(form)].filter((entry): entry is [string, string] => typeof entry[1] === "string");
  const query = new URLSearchParams([...texts, ["_intent", "check"], ["_ask", JSON.stringify(questions)]]);
  const url = `${(form.getAttribute("action") ?? "").replace(/[?#].*/, "")}?${query}`;
  return core.ask(topic, { url, method: "GET", headers: {} }, (request) => readFromPage(view, request));
}

export function choicesAt({ lists, fields }: ChoiceAnswer, path: string): readonly ChoiceJson[] {
  return lists[fields[path] as number] ?? [];
}

/** Asks the form's route for choices. It gives null if no answer came, and undefined if a later question has the same `topic`. */
export async function askFor(
  view: View,
  topic: object,
  name: QuestionName,
  fields: ChoiceQuestion["fields"],
): Promise<ChoiceAnswer | null | undefined> {
  const { locale, root } = view.formState;
  const questions = { [name]: JSON.stringify({ locale, fields }) };
  const request = core.checkRequest(view, questions);
  // Only choices depend on the form's values, and a large form is slow to send at every pause in typing.
  if (name !== "choices")
    (request?.body as URLSearchParams | undefined)?.set("_check", `${root.shape.name}[_locale]=${locale}`);
  const reply = await (request ? core.ask(topic, request) : askByGet(view, topic, questions));
  return reply && (answerIn<ChoiceAnswer>(reply, name) ?? null);
}
