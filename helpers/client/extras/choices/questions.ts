import type { ChoiceAnswer, ChoiceJson, ChoiceQuestion, QuestionName } from "../../../model/wire/choices.js";
import { core, type Outgoing, type Reply, type View } from "../../core/for-extras.js";

/** A GET form's route answers with its page, whatever else it does, and the form's JSON there has the answers. */
function readFromPage({ formState }: View, { url }: Outgoing): Promise<Reply> {
  return new Promise((resolve) => {
    // Unlike `DOMParser`, this needs no Trusted Types policy.
    const request = new XMLHttpRequest();
    request.open("GET", url);
    request.responseType = "document";
    request.setRequestHeader("Accept", "text/html");
    request.onloadend = () => {
      const forms = [...(request.responseXML?.querySelectorAll<HTMLFormElement>("form.ko-form") ?? [])];
      const pages = forms.filter((form) => form.querySelector("[data-form-state]")).map(core.pageOf);
      resolve({ status: request.status, body: { answers: pages.find(({ id }) => id === formState.page.id)?.answers } });
    };
    request.send();
  });
}

function askByGet(view: View, topic: object, questions: Record<string, string>): Promise<Reply | undefined> {
  const { form } = view;
  const texts = [...new FormData(form)].filter((entry): entry is [string, string] => typeof entry[1] === "string");
  const query = new URLSearchParams([...texts, ["_intent", "check"], ["_ask", JSON.stringify(questions)]]);
  const url = `${(form.getAttribute("action") ?? "").replace(/[?#].*/, "")}?${query}`;
  return core.ask(topic, { url, method: "GET", headers: {} }, (request) => readFromPage(view, request));
}

/**
 * Asks the form's route for choices, and gives a function that has each path's. The result is null if no answer came,
 * and undefined if a later question has the same `topic`.
 */
export async function askFor(
  view: View,
  topic: object,
  name: QuestionName,
  fields: ChoiceQuestion["fields"],
): Promise<((path: string) => readonly ChoiceJson[]) | null | undefined> {
  const { locale, root } = view.formState;
  const questions = { [name]: JSON.stringify({ locale, fields }) };
  const request = core.checkRequest(view, questions);
  // Only choices depend on the form's values, and a large form is slow to send at every pause in typing.
  if (name !== "choices")
    (request?.body as URLSearchParams | undefined)?.set("_check", `${root.shape.name}[_locale]=${locale}`);
  const reply = await (request ? core.ask(topic, request) : askByGet(view, topic, questions));
  const answer = (reply?.body?.answers as Record<string, ChoiceAnswer> | undefined)?.[name];
  return reply && (answer ? (path) => answer.lists[answer.fields[path] as number] ?? [] : null);
}
