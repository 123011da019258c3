import { randomUUID } from "node:crypto";
import type { DOMWindow } from "jsdom";
import { withFiles } from "./files.js";
import type { Outgoing } from "./network.js";

type Entry = [name: string, value: string | File];

function withCrlf(text: string): string {
  return text.replace(/\r\n?|\n/g, "\r\n");
}

function quoted(text: string): string {
  return `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;
}

/** Node's own encoder leaves out the empty file name by which a server knows that no file was chosen. */
export async function multipart(entries: Iterable<Entry>): Promise<Pick<Outgoing, "headers" | "body">> {
  const boundary = `----${randomUUID()}`;
  const parts: (string | Uint8Array)[] = [];
  for (const [name, value] of entries) {
    parts.push(`--${boundary}\r\nContent-Disposition: form-data; name=${quoted(withCrlf(name))}`);
    if (typeof value === "string") parts.push(`\r\n\r\n${withCrlf(value)}\r\n`);
    else {
      const about = `; filename=${quoted(value.name)}\r\nContent-Type: ${value.type || "application/octet-stream"}`;
      parts.push(`${about}\r\n\r\n`, new Uint8Array(await value.arrayBuffer()), "\r\n");
    }
  }
  return {
    headers: { "content-type": `multipart/form-data; boundary=${boundary}` },
    body: Buffer.concat([...parts, `--${boundary}--\r\n`].map((part) => Buffer.from(part))),
  };
}

/** jsdom posts a selected option that is disabled, and sends no `formdata` event. A browser does the opposite. */
export function correctFormData(window: DOMWindow): void {
  window.FormData = class extends (window.FormData as typeof FormData) {
    constructor(form?: HTMLFormElement, submitter?: HTMLElement | null) {
      super(form, submitter);
      if (!form) return;
      const entries = withFiles(form, [...this]);
      for (const option of form.querySelectorAll<HTMLOptionElement>("select:enabled option")) {
        if (!option.selected || !option.closest(":is(option, optgroup)[disabled]")) continue;
        const at = entries.findLastIndex(
          ([name, value]) => name === option.closest("select")?.name && value === option.value,
        );
        if (at >= 0) entries.splice(at, 1);
      }
      for (const name of new Set(this.keys())) this.delete(name);
      for (const [name, value] of entries) this.append(name, value);
      form.dispatchEvent(Object.assign(new window.Event("formdata", { bubbles: true }), { formData: this }));
    }
  };
}

/** The request that a browser makes of a form and the button that was pressed. */
export async function submissionOf(
  window: DOMWindow,
  form: HTMLFormElement,
  submitter: HTMLElement | null,
): Promise<Outgoing | undefined> {
  const setting = (name: string): string => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? "";
  const method = setting("method").toLowerCase();
  if (method === "dialog") return void form.closest("dialog")?.removeAttribute("open");
  const url = new URL(setting("action") || window.document.URL, window.document.baseURI);
  // `fill` refuses text that an input cannot read, so the server need not ask whether a blank stands for some.
  const entries: Entry[] = [...new window.FormData(form, submitter)].filter(([name]) => !name.includes("[_strict]["));
  if (method === "post" && setting("enctype").toLowerCase() === "multipart/form-data") {
    return { url, method: "POST", ...(await multipart(entries)) };
  }
  const texts = entries.map(([name, value]) => [name, typeof value === "string" ? value : value.name].map(withCrlf));
  const query = String(new URLSearchParams(texts));
  if (method !== "post") return { url: Object.assign(url, { search: query }) };
  const headers = { "content-type": "application/x-www-form-urlencoded" };
  return { url, method: "POST", headers, body: Buffer.from(query) };
}
