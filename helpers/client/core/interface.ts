/**
 * All that passes between the core and an extra. An extra reads the state through the types in `read-only.ts`, and
 * changes it only through these functions and the viewmodel.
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
  /** Called when a form has been bound. */
  bound?(view: View): void;
  /** Adds members to a row's `$form`. */
  api?(api: FormApi, row: RowState): void;
  /** Gives the request that a bound form sends in place of its own. */
  request?(formState: FormState, request: Outgoing, attempt: Attempt): Outgoing;
  /** May change the reply to a save before the core reads it. */
  reply?(formState: FormState, reply: Reply): void;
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
  extend(extra: Extra): void;
  // Finding and reading state
  boundViews(): View[];
  rowOf(viewmodel: unknown): RowState | undefined;
  stateOf(observable: unknown): { readonly row: RowState } | undefined;
  partsOf(field: Pick<FieldState, "name" | "row">): Parts;
  pageOf(form: HTMLFormElement): PageData;
  passes(row: RowState): boolean;
  labelsOf(field: FieldState): (readonly [text: string, label: string])[];
  memberAt(formState: FormState, path: string): MemberState;
  subjectOfClash(clash: Clash): MemberState | undefined;
  snapshotWithoutSecrets(view: View): Snapshot;
  warns(view: View): boolean;
  // Changing it
  showFailure(formState: FormState, reply: Reply): void;
  /** Gives a field an error that stops a save, or takes that away. */
  refuse(field: Pick<FieldState, "name" | "row">, problem: Problem | undefined): void;
  /** Asks the visitor about a member, in a phrase of the catalogue. `take` is what "Use theirs" does. */
  addClash(memberState: MemberState, phrase: string, take: () => void): void;
  addFieldClash(field: FieldState, theirs: unknown): void;
  readControls(view: View): void;
  setMessages(memberState: MemberState, messages: readonly string[]): void;
  save(formState: FormState, attempt: Attempt): Promise<boolean>;
  resend(formState: FormState): Promise<[reply: Reply, stops: boolean]>;
  // The page
  writeControl(control: Control, field: FieldState): void;
  checkRequest(view: View, questions?: Record<string, string>): Outgoing | undefined;
  ask(topic: object, request: Outgoing, by?: (request: Outgoing) => Promise<Reply>): Promise<Reply | undefined>;
  textsHeader(formState: FormState): Record<string, string>;
  send(request: Outgoing): Promise<Reply>;
  bindPart(control: Control, field: string, context: object): void;
  bindWithoutEval(viewmodel: object, element: Element): void;
  announce(form: HTMLFormElement, text: string): void;
  afterPointer(change: () => void): void;
  forgetKept(): void;
}

/** What `optional/record.ts` gives. */
export interface Records {
  createRecord(page: PageData, buildOptions: BuildOptions, request: (fields: Data) => Outgoing): FormState;
  switchRecord(formState: FormState, record: Data, version: string | undefined, url: string): void;
  replaceNotice(formState: FormState, old: string | undefined, notice: string | undefined): void;
  whileSaving<T>(formState: FormState, request: () => Promise<T>): Promise<T>;
}

/** What `optional/draft.ts` gives. */
export interface Drafts {
  restoreDraft(formState: FormState, snapshot: Snapshot, how: DraftRestoring): void;
}

/** What `optional/language.ts` gives. */
export interface Language {
  changeLanguage(view: View, page: PageData, respell: Respell): Promise<void>;
}
