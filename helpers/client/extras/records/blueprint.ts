import type { Model } from "../../../model/definition/model.js";
import type { PageData } from "../../../model/description.js";
import type { Context, Data } from "../../../model/shape.js";
import { UsageError } from "../../../model/usage-error.js";
import type { Mapping, Outgoing, ViewModelClass } from "../../core/for-extras.js";
import { records } from "../../core/optional/record.js";
import { versionText } from "../../shared/replies.js";
import type { FormApi } from "../../viewmodel.js";
import { recordBody } from "./body.js";
import type { Endpoint } from "./endpoint.js";
import { checkHooks, type RemoteOptions } from "./hooks.js";
import { type Remote, remoteOf } from "./remote.js";
import { bodyOf, reasonOf } from "./replies.js";

/** What records and lists both take. */
export interface SharedOptions extends RemoteOptions {
  readonly class?: ViewModelClass;
  readonly mapping?: Mapping;
  /** With a model: the language of its messages, and what its defaults are given. */
  readonly locale?: string;
  readonly context?: Context;
  /** Listeners by event, as for `$form.on`. */
  readonly on?: Readonly<Record<string, (detail: Data, event: Event) => unknown>>;
}

/** What the viewmodels of one model are made from. */
export interface Blueprint extends Pick<PageData, "description" | "defaults" | "csrfToken" | "receipts"> {
  readonly url: string;
}

export function checkSource(owner: string, source: unknown, options: SharedOptions, others: readonly string[]): void {
  if (typeof source !== "string" && typeof (source as Model | undefined)?.describe !== "function")
    throw new UsageError(`${owner} needs a model from defineModel, or the address of a resource such as "/posts".`);
  checkHooks(owner, options, [...others, "url", "class", "mapping", "locale", "context", "on"]);
}

/** Asks a resource to describe its model. It gives the reason if that fails. */
export async function fetchBlueprint(endpoint: Endpoint): Promise<Blueprint | string> {
  const reply = await endpoint.send(endpoint.call("new"));
  const { description, defaults = [], csrfToken, receipts } = (bodyOf(reply) ?? {}) as Partial<Blueprint>;
  if (!description) return reasonOf(undefined, reply, "not_loaded");
  return { description, defaults, csrfToken, receipts, url: endpoint.home().url };
}

let made = 0;

export function makeRecord(blueprint: Blueprint, record: Data, options: SharedOptions, version?: unknown): Remote {
  const { url, ...described } = blueprint;
  // Ids in the page are made from this, so no two records share it.
  const id = `${blueprint.description.models[0]?.name}-${++made}`;
  const page = { ...described, record, id, replaced: true, version: versionText(version) };
  const formState = records.createRecord(
    page,
    { class: options.class, mapping: options.mapping },
    (fields): Outgoing => remote.saveRequest({ [formState.root.shape.name]: recordBody(formState.root), ...fields }),
  );
  const remote: Remote = remoteOf(formState);
  remote.home = { url, csrfToken: blueprint.csrfToken };
  remote.endpoint.own = { ...remote.endpoint.own, ...options };

  for (const [name, listener] of Object.entries(options.on ?? {}))
    (formState.root.viewmodel.$form as FormApi).on(name, listener);
  return remote;
}
