import type { Request, Response } from "express";
import { modelWords } from "../../builder/model-words.js";
import { type Catalogue, catalogueFor } from "../../model/catalogue.js";
import type { FormState } from "../../model/form/form-state.js";
import { blankForm } from "../../model/form/open.js";
import { RequestError } from "../../model/input/request-error.js";
import type { Context, Data, Id, ServerShape } from "../../model/shape.js";
import type { Stored } from "../../model/store.js";
import { say } from "../../model/wording.js";
import { recordPath } from "../page/page-forms.js";
import { localPath } from "../request/url.js";
import { contextOf, localeOf } from "../settings.js";
import { isAnswer } from "../status.js";
import type { Action, ResourceOptions } from "./options.js";
import { findAt, segmentOf } from "./slugs.js";

type Identified = Id | { readonly id: Id };

/** A resource's addresses, as its views get them. */
export interface Paths {
  index(): string;
  new: () => string;
  show(record: Identified): string;
  edit(record: Identified): string;
}

/** One request to a resource, with the application's hooks bound to it. */
export class Visit {
  readonly req: Request;
  /** The path that the resource is served at. */
  readonly base: string;
  readonly path: Paths;
  /** The id or slug in the address. */
  readonly id: string;
  /** Set by `loadContext`, to the context of `forms` alone if the hook fails. */
  context: Context | undefined;

  constructor(
    readonly model: ServerShape,
    readonly options: ResourceOptions,
    readonly res: Response,
  ) {
    this.req = res.req;
    this.id = String(this.req.params.id);
    this.base = localPath(this.req.baseUrl);
    const show = (record: Identified): string =>
      recordPath(this.base, typeof record === "object" ? segmentOf(record, options.slug) : record);
    this.path = { index: () => this.base, new: () => `${this.base}/new`, show, edit: (each) => `${show(each)}/edit` };
  }

  get words(): Catalogue {
    return catalogueFor(localeOf(this.req));
  }

  /** One of the phrases under `knockform.pages`. */
  say(key: string, params?: Data): string {
    const { words } = this;
    return say(words, `pages.${key}`, { ...modelWords(words.modelLabel(this.model)), ...params });
  }

  async loadContext(): Promise<Context | undefined> {
    let own: Context | undefined;
    try {
      own = await this.options.context?.(this.req);
    } finally {
      this.context = contextOf(this.req, own);
    }
    return this.context;
  }

  form(record?: object): FormState {
    const form = blankForm(this.model, record, { locale: this.words.locale, context: this.context });
    form.store = this.options.store;
    return form;
  }

  async scope(): Promise<Data | undefined> {
    return this.options.scope?.(this.req);
  }

  async may(action: Action, record?: Stored): Promise<boolean> {
    const { options, req, res } = this;
    if (res.writableEnded) return false;
    // A hook that has answered by itself means no, although `return res.send(…)` is truthy.
    return !options.authorize || (!!(await options.authorize(req, action, record)) && !res.writableEnded);
  }

  /** Whether the visitor may see a record, on its own page or in its form. A hook may say no by throwing. */
  async mayRead(record: Stored): Promise<boolean> {
    const may = (action: Action): Promise<boolean> =>
      this.may(action, record).catch((error) => (isAnswer(error) ? false : Promise.reject(error)));
    return (await may("show")) || may("edit");
  }

  async authorize(action: Action, record?: Stored): Promise<void> {
    if (!(await this.may(action, record))) throw this.forbidden();
  }

  forbidden(): RequestError {
    return new RequestError(403, this.say("forbidden"));
  }

  /** The record with this id, or else the one in the address. */
  async find(id?: Id): Promise<Stored | null> {
    const [{ options }, scope] = [this, await this.scope()];
    return id === undefined ? findAt(options, this.id, scope) : options.store.find(id, { scope });
  }

  /** A record outside the scope is answered exactly as one that does not exist. */
  notFound(): RequestError {
    return new RequestError(404, this.say("not_found"));
  }

  /** The record in the address, if the visitor may do this with it. */
  async record(action: Action): Promise<Stored> {
    const record = await this.find();
    if (!record) throw this.notFound();
    await this.authorize(action, record);
    return record;
  }
}
