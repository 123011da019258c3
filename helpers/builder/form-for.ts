import { catalogueFor } from "../model/catalogue.js";
import type { Form } from "../model/form/form.js";
import { FormState } from "../model/form/form-state.js";
import { hasFunctionDefaults } from "../model/form/fresh-defaults.js";
import { pluralName } from "../model/inflect.js";
import { type Data, type Id, toArray } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import { type Block, optionsAndBlock, runBlock } from "./block.js";
import { keptMarkupFor } from "./cache/kept-markup.js";
import { hideOtherKinds } from "./conditions/row-kinds.js";
import { computesFromUnposted, keepRowValues, rowValuesMark } from "./conditions/row-values.js";
import { differences } from "./conflicts/differences.js";
import { defaultButton } from "./default-button.js";
import { settleStandIns } from "./elements/stand-ins.js";
import { formAction } from "./form-action.js";
import { FormBuilder } from "./form-builder.js";
import { formEnd } from "./form-end.js";
import { type Content, SafeHtml } from "./html.js";
import { InnerForms } from "./inner-forms.js";
import * as checks from "./option-checks.js";
import { checkBareForm, ownParameters } from "./query-form.js";
import { Rendering, type RowScope } from "./rendering.js";
import { withCommentCopies } from "./rows/comment-copies.js";
import { enterButton, finishSteps } from "./steps/finish.js";
import { PlainSubject } from "./subjects/plain-subject.js";
import { ModelSubject, type Subject } from "./subjects/subject.js";
import { type Attributes, startTag, withClass } from "./tag.js";
import { type ThemeOption, themeFor } from "./themes.js";
import { noteTypedDates } from "./typed-dates.js";

export interface FormForOptions<Builder = unknown> {
  /** The name under which a plain object's fields are posted. False gives bare names, to a GET form of a model too. */
  readonly as?: string | false;
  /** Properties of a plain object for the viewmodel, besides those that the template uses. */
  readonly include?: string | readonly string[];
  /** A plain object's messages by path. */
  readonly errors?: Readonly<Record<string, string | readonly string[]>>;
  /** The default is `/posts` for a new record and `/posts/1` for a stored one. */
  readonly url?: string;
  /** The default is `post` for a new record and `patch` for a stored one. */
  readonly method?: string;
  /** Saves by `fetch` and stays on the page. */
  readonly remote?: boolean;
  /** Attributes of the `<form>`. */
  readonly html?: Attributes;
  /** Goes before every id, to keep two forms of one model apart. */
  readonly namespace?: string;
  readonly theme?: ThemeOption;
  readonly builder?: new (scope: RowScope) => Builder;
  /** The name of the viewmodel's class. False leaves the form for `ko.form` to bind. */
  readonly viewmodel?: string | false;
  /** Replaces the values in the JSON. */
  readonly model?: object | string;
  readonly locale?: string;
  /** Posted as `_csrf`. */
  readonly csrfToken?: string;
  /** Asks before leaving a page with unsaved changes. */
  readonly warnOnLeave?: boolean;
  /** Keeps unsaved changes in the browser for this user, for `expiresIn` seconds. It needs the `drafts` extra. */
  readonly draft?: { readonly user: Id; readonly expiresIn?: number };
}

/** What a plain object with bare names is called in ids and translations. */
export const BARE_NAME = "query";

const OPTIONS: checks.OptionChecks = {
  as: checks.wording,
  include: checks.wording,
  errors: checks.object,
  url: checks.wording,
  method: checks.wording,
  remote: checks.flag,
  html: checks.object,
  namespace: checks.wording,
  theme: checks.anything,
  builder: checks.anything,
  viewmodel: checks.anything,
  model: checks.value,
  locale: checks.wording,
  csrfToken: checks.wording,
  warnOnLeave: checks.flag,
  draft: checks.object,
};

function checkFormOptions(options: FormForOptions): void {
  checks.assertOptions("formFor", options, OPTIONS);
  const { namespace, builder, viewmodel } = options;
  if (namespace && !/^[\p{L}\p{N}_-]+$/u.test(namespace)) {
    throw new UsageError(`The namespace "${namespace}" goes into ids, so it may hold only letters, digits, _ and -.`);
  }
  if (builder && builder !== FormBuilder && !(builder.prototype instanceof FormBuilder)) {
    throw new UsageError('The option "builder" takes a class that extends FormBuilder.');
  }
  if (viewmodel && typeof viewmodel !== "string") {
    throw new UsageError('The option "viewmodel" takes the name of a class in the browser, such as "Order".');
  }
}

function subjectOf(given: unknown, { as, include, errors }: FormForOptions): Subject {
  if (given instanceof FormState) {
    if (include || errors || (as && as !== given.model.name)) {
      throw new UsageError(
        'The options "as", "include" and "errors" are for a plain object. A form takes those from its model.',
      );
    }
    return new ModelSubject(given);
  }
  if (given instanceof Promise) throw new UsageError("formFor got a promise. Await readForm or parse first.");
  if (typeof (given as Data | undefined)?.parse === "function") {
    throw new UsageError("formFor got a model. Pass a form of it: Model.form(record).");
  }
  if (!given || typeof given !== "object") {
    throw new UsageError(
      `formFor needs a form or an object, but got ${given}. renderForm gives a view its form as it.form.`,
    );
  }
  if (!as && as !== false)
    throw new UsageError('formFor needs a name for a plain object: formFor(user, { as: "user" }, …).');
  return new PlainSubject(given as Data, as || BARE_NAME, toArray(include), errors);
}

function renderingOf(subject: Subject, options: FormForOptions): Rendering {
  const { as, namespace, method, locale, theme, draft, remote } = options;
  const { name } = subject.root.shape;
  const place = { name: as === false ? "" : name, id: namespace ? `${namespace}_${name}` : name, path: "" };
  const catalogue = catalogueFor(locale ?? subject.form?.locale);
  const rendering = new Rendering(subject, place, catalogue, themeFor(theme), method?.toLowerCase() === "get");
  if (typeof theme !== "object") rendering.keptMarkup = keptMarkupFor(catalogue, rendering.theme);
  if (draft) rendering.extras.add("drafts");
  if (remote && !rendering.isQuery && subject.form?.persisted === false && hasFunctionDefaults(subject.root.shape))
    rendering.extras.add("defaults");
  return rendering;
}

/** Runs the block, and completes the parts of its markup that depend on what else it has rendered. */
function blockMarkup(rendering: Rendering, options: FormForOptions, block: Block<unknown>): string {
  const { builder: Builder = FormBuilder } = options;
  const scope = { rendering, row: rendering.subject.root, place: rendering.root, inert: false };
  const rendered = rendering.chosenRows.finish(runBlock("formFor", block, new Builder(scope)));
  const finished = hideOtherKinds(rendering, finishSteps(rendering, rendered, Builder));
  const content = keepRowValues(rendering, finished + rowValuesMark(scope));
  return rendering.errors.finish(content, differences(rendering, content));
}

function formMarkup(rendering: Rendering, options: FormForOptions, block: Block<unknown>): string {
  const { subject, root, isQuery } = rendering;
  const { shape, persisted, id } = subject.root;
  const inner = new InnerForms(root.id);
  const body = inner.takeFrom(settleStandIns(rendering, blockMarkup(rendering, options, block)));
  for (const each of rendering.templates.distinct) each.markup = inner.takeFrom(settleStandIns(rendering, each.markup));
  noteTypedDates(rendering, body);
  if (options.as === false) checkBareForm(subject, isQuery);
  const url = options.url ?? `/${pluralName(shape.name)}${persisted ? `/${encodeURIComponent(String(id))}` : ""}`;
  const { action, method, hiddens } = formAction(
    url,
    options.method ?? (persisted ? "patch" : "post"),
    options.csrfToken,
    isQuery && url.includes("?") ? ownParameters(body, shape, root.name) : undefined,
  );
  const { multipart = rendering.multipart, ...attributes } = withClass("ko-form", options.html);
  const own = {
    action,
    method,
    "accept-charset": "UTF-8",
    enctype: multipart ? "multipart/form-data" : null,
    // The browser's own checks would stop at hidden controls, and in other words than ours.
    novalidate: subject.isParsed,
  };
  const start = startTag("form", Object.assign(own, attributes));
  const end = formEnd(rendering, options, method === "post", computesFromUnposted(rendering, body));
  const buttons = enterButton(rendering) + defaultButton(rendering, body, attributes.id);
  const contents = withCommentCopies(body, hiddens + end, rendering.rowComments);
  return `${start}${buttons}${contents}</form>${inner.markup}`;
}

/**
 * Renders a form with its bindings and its JSON.
 * @example
 * formFor(Post.form(post), (f) => html`${f.errorSummary()} ${f.input("title")} ${f.submit()}`);
 */
export function formFor<V>(form: Form<V>, block: (f: FormBuilder<V>) => Content): SafeHtml;
export function formFor<V, Builder = unknown>(
  form: Form<V>,
  options: FormForOptions<Builder>,
  block: (f: unknown extends Builder ? FormBuilder<V> : Builder) => Content,
): SafeHtml;
export function formFor<Builder = FormBuilder>(
  object: object,
  options: FormForOptions<Builder> & { readonly as: string | false },
  block: (f: Builder) => Content,
): SafeHtml;
export function formFor(given: unknown, ...rest: unknown[]): SafeHtml {
  const [options, block] = optionsAndBlock<FormForOptions>("formFor", rest);
  checkFormOptions(options);
  const rendering = renderingOf(subjectOf(given, options), options);
  try {
    return new SafeHtml(formMarkup(rendering, options, block));
  } finally {
    rendering.chosenRows.undo();
  }
}
