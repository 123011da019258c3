/**
 * All that passes between the core and an extra. An extra reads the state through the types in `read-only.ts`, and
 * changes it only through these functions and the viewmodel. `for-extras.ts` also gives it the model's functions that
 * depend on the page's types and language.
 */

import type { PageData } from "../../model/description.js";
import type { Problem } from "../../model/problem.js";
import type { Data } from "../../model/shape.js";
import type { Control } from "../shared/elements.js";
import type { FormApi } from "../viewmodel.js";
import type { Clash } from "./merging/clashes.js";
import type { Snapshot } from "./merging/snapshot.js";
import type { DraftRestoring } from "./optional/draft.js";
import type { Respell } from "./optional/language.js";
import type { withTypedControls } from "./optional/outside-forms.js";
import type { FieldState, FormState, MemberState, Parts, RowState, View } from "./read-only.js";
import type { Attempt } from "./saving/save.js";
import type { Outgoing, Reply } from "./saving/send.js";
import type { BuildOptions } from "./state/build-row.js";

/** Where an extra takes part in the core's work. */
export interface Extra {
  /** True while a form that has arrived is not to be bound yet. It is asked again shortly. */
  delays?(form: HTMLFormElement): boolean;
  /** Called when a form has been bound. `shared/bound-forms.ts` covers the forms that were bound earlier too. */
  bound?(view: View): void;
  /** Adds members to a row's `$form`. */
  api?(api: FormApi, row: RowState): void;
  /** Gives the request that a bound form sends in place of its own. */
  request?(formState: FormState, request: Outgoing, attempt: Attempt): Outgoing;
  /** May change the reply to a save before the core reads it. */
  reply?(formState: FormState, reply: Reply): void;
  /** Gives a promise while the server has yet to say something that the rules or the conditions read. */
  pending?(formState: FormState, attempt: Attempt): Promise<void> | undefined;
  /** Called when the server has confirmed a save. */
  stored?(formState: FormState): void;
  /** Called before someone else's save is merged in. What it gives is called afterwards, and may add clashes. */
  merging?(formState: FormState): () => void;
  /** Controls that each hold a part of their field's text. `read` gives the whole text, and `show` one control's part. */
  readonly parts?: {
    readonly selector: string;
    read(control: Control, field: FieldState): string;
    show(control: Control, text: string): string;
  };
  /** The labels of values that a field's controls may not show, by the text that each is posted as. */
  labels?(field: FieldState): Iterable<readonly [text: string, label: string]>;
  /** Binds a field's controls by its type outside our forms too. */
  readonly outsideForms?: typeof withTypedControls;
}

/** What an extra may call. */
export interface Core {
  /** Adds an extra's hooks. */
  extend(extra: Extra): void;

  // Reading a form's state

  /** The bound forms in the document. */
  boundViews(): View[];
  /** The row behind a viewmodel. */
  rowOf(viewmodel: unknown): RowState | undefined;
  /** The member behind an observable. */
  stateOf(observable: unknown): { readonly row: RowState } | undefined;
  /** The member that an error's path names. A name that the model lacks gets a state of its own. */
  memberAt(formState: FormState, path: string): MemberState;
  /** A member's bound controls, and the places that show a collection's rows. */
  partsOf(field: Pick<FieldState, "name" | "row">): Parts;
  /** The JSON that the server rendered in a form, bound or not. */
  pageOf(form: HTMLFormElement): PageData;
  /** What every extra's `labels` gives. */
  labelsOf(field: FieldState): (readonly [text: string, label: string])[];
  /** Whether the browser's rules pass in a row and below it. */
  passes(row: RowState): boolean;
  /** Whether `warnOnLeave` would ask before the form is left. */
  warns(view: View): boolean;
  /** The form's unsaved state, fit for the browser's storage. */
  snapshotWithoutSecrets(view: View): Snapshot;
  /** The member that a clash is about. */
  subjectOfClash(clash: Clash): MemberState | undefined;

  // Changing it

  /** Reads every control into its field, since autofill and scripts send no event. */
  readControls(view: View): void;
  /** Replaces the server's messages on a member. */
  setMessages(memberState: MemberState, messages: readonly string[]): void;
  /** Gives a field an error that stops a save, or takes that away. */
  refuse(field: Pick<FieldState, "name" | "row">, problem: Problem | undefined): void;
  /** Shows why a save that the core did not send was not stored. */
  showFailure(formState: FormState, reply: Reply): void;
  /** Asks the visitor about a member, in a phrase of the catalogue. `take` is what "Use theirs" does. */
  addClash(memberState: MemberState, phrase: string, take: () => void, values?: Pick<Clash, "yours">): Clash;
  /** Asks whether a field is to keep its value or take this one. */
  addFieldClash(field: FieldState, theirs: unknown): Clash;
  /** Notes a field's stored files. The result adds a clash if any of them has gone since. */
  noteFiles(field: FieldState): () => Clash | undefined;
  /** Forgets what this tab keeps of every form for Back. */
  forgetKept(): void;

  // Requests

  /** What the first extra that has a `pending` answer gives. The rules are run once there is none. */
  pendingAnswer(formState: FormState, attempt: Attempt): Promise<void> | undefined;
  /** Saves by `fetch`. False if the form was not saved. */
  save(formState: FormState, attempt: Attempt): Promise<boolean>;
  /** Sends an unanswered save again as it was. `stops` says that no other save may follow. */
  resend(formState: FormState): Promise<[reply: Reply, stops: boolean]>;
  /** A request for the form's errors, or else for the answers to `questions`. Undefined for a GET form. */
  checkRequest(view: View, questions?: Record<string, string>): Outgoing | undefined;
  /** Sends a check. It gives status 0 if no reply came in time, and undefined once a later one has the same `topic`. */
  ask(topic: object, request: Outgoing, by?: (request: Outgoing) => Promise<Reply>): Promise<Reply | undefined>;
  /** Sends any request for JSON. It never rejects. */
  send(request: Outgoing): Promise<Reply>;
  /** The header that asks for the texts of values whose type the page lacks, if the form has any. */
  textsHeader(formState: FormState): Record<string, string>;

  // The page

  /** Makes a control show its field's value. */
  writeControl(control: Control, field: FieldState): void;
  /** Binds a control that `parts` matches to a field of the row of a binding context. */
  bindPart(control: Control, field: string, context: object): void;
  /** `ko.applyBindings` for markup outside our forms, without `eval`. */
  bindWithoutEval(viewmodel: object, element: Element): void;
  /** Says a text in the form's live region. */
  announce(form: HTMLFormElement, text: string): void;
  /** Puts off a change that would move a button between its press and its release. */
  afterPointer(change: () => void): void;
}

/** What `optional/record.ts` gives. */
export interface Records {
  createRecord(page: PageData, buildOptions: BuildOptions, request: (fields: Data) => Outgoing): FormState;
  switchRecord(formState: FormState, record: Data, version: string | undefined, url: string): void;
  replaceNotice(formState: FormState, old: string | undefined, notice: string | undefined): void;
  whileSaving<T>(formState: FormState, request: () => Promise<T>): Promise<T>;
  /** Asks a route that keeps receipts what became of an unconfirmed save, and takes its ids if it was stored. */
  askAboutEarlier(formState: FormState): Promise<boolean>;
}

/** What `optional/draft.ts` gives. */
export interface Drafts {
  restoreDraft(formState: FormState, snapshot: Snapshot, how: DraftRestoring): void;
}

/** What `optional/defaults.ts` gives. */
export interface Defaults {
  /** Gives the named fields of a new row other values to start from. What was typed in them stays. */
  renewRow(row: RowState, names: readonly string[], values: Data): void;
  /** `defaults` has a new row's values for each of the description's models. */
  renewForAddedRows(formState: FormState, defaults: readonly Data[]): void;
}

/** What `optional/language.ts` gives. */
export interface Language {
  changeLanguage(view: View, page: PageData, respell: Respell): Promise<void>;
}
