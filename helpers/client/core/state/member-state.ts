import ko from "knockout";
import type { Problem } from "../../../model/problem.js";
import { meetsAround } from "../../../model/rules/conditions.js";
import { ruleOf, type Subject } from "../../../model/rules/rule.js";
import { checkOf, runRules } from "../../../model/rules/run.js";
import { isAssociation, type Member, memberOf, type Rule, type Text } from "../../../model/shape.js";
import { explain, joinMessages, type MessageContext } from "../../../model/wording.js";
import { computedList, deferred } from "./deferred.js";
import type { RowState } from "./row-state.js";

export interface MemberStatus {
  /** The visitor has left it or tried to save, so its client errors show. */
  readonly touched: boolean;
  /** What only the server found. */
  readonly server: readonly string[];
  /** A server check is under way. */
  readonly pending: boolean;
  /** Why the input is no value. */
  readonly failure?: Problem;
  /** Why an extra will not let the value be sent, though it passes its rules. */
  readonly refusal?: Problem;
  /** Text in a lookup's search box that has not led to a choice. It is unsaved work, though the value is as it was. */
  readonly unchosen?: string;
  /** All its controls are disabled, so it is neither posted nor checked. */
  readonly disabled?: boolean;
}

export const NONE: readonly never[] = [];
export const CLEAN: MemberStatus = { touched: false, server: NONE, pending: false, failure: undefined };

/**
 * A place in a row that can have errors: a field, a collection, the row itself, or a name that only the server knows.
 */
export class MemberState {
  /** The form's clock at the last change of value. */
  changedAt = 0;
  /** A rule answered with a promise, so it is the server's to run. */
  protected isAsync = false;
  // A large form has thousands of members that nobody looks at, so their observables are made on first use.
  #cell: ko.Observable<MemberStatus> | undefined;
  #shown: ko.PureComputed<readonly string[]> | undefined;
  #text: ko.PureComputed<string | null> | undefined;
  #findings: ko.PureComputed<readonly Problem[]> | undefined;

  constructor(
    readonly row: RowState,
    readonly name: string,
    readonly member?: Member,
  ) {}

  get status(): MemberStatus {
    this.#cell ??= ko.observable(CLEAN);
    return this.#cell();
  }

  update(change: Partial<MemberStatus>): void {
    const status = this.#cell?.peek() ?? CLEAN;
    if (Object.entries(change).every(([key, value]) => status[key as keyof MemberStatus] === value)) return;
    this.#cell ??= ko.observable(CLEAN);
    this.#cell({ ...status, ...change });
    // A save touches every field, and binding every row for that would take seconds in a large form.
    const onlyTouched = !this.row.active && String(Object.keys(change)) === "touched";
    if (!onlyTouched || ko.ignoreDependencies(() => this.#mayShowErrors())) this.row.activate();
  }

  /** In a row that nobody changes, only a rule of a collection above can find something new. */
  #mayShowErrors(): boolean {
    for (let above = this.row.collection; above; above = above.row.collection) {
      if (above.member.rules.some((rule) => ruleOf(rule).judgesRows)) return true;
    }
    return this.problems().length > 0;
  }

  /** Notes a change of value. The server's errors were about the old one, here and in the collections above. */
  protected changed(): void {
    const { formState } = this.row;
    const now = ++formState.clock;
    for (let memberState: MemberState | undefined = this; memberState; memberState = memberState.row.collection) {
      memberState.changedAt = now;
      memberState.update({ server: NONE });
    }
  }

  protected get rules(): readonly Rule[] {
    return this.member?.rules ?? (this.name === "base" ? this.row.shape.rules : NONE);
  }

  /** Whether some rule here is one that only the server can run. */
  get asksServer(): boolean {
    return this.isAsync || this.rules.some((rule) => !checkOf(rule));
  }

  protected get subject(): Subject {
    const { shape, record, persisted, formState } = this.row;
    return { shape, member: this.member, record, context: {}, locale: formState.locale, persisted };
  }

  protected get later(): (found: Promise<unknown>) => void {
    return (found) => {
      this.isAsync = true;
      found.catch(() => undefined);
    };
  }

  protected runRules(): readonly Problem[] {
    return runRules(this.rules, this.row.record, this.subject, this.later);
  }

  /** What the rules of a row or a collection find, which may blame a field in it. */
  found(): readonly Problem[] {
    if (!this.rules.length) return NONE;
    if (!this.#findings) {
      this.#findings = deferred(this.row.formState, () => this.runRules());
      // Every bound field subscribes to this, so it notifies only when the problems differ.
      this.#findings.equalityComparer = (a, b) => JSON.stringify(a) === JSON.stringify(b);
    }
    return this.#findings();
  }

  protected ownProblems(): readonly Problem[] {
    return this.found().filter((problem) => !problem.field && problem.row === undefined);
  }

  /** Whether its own `when` holds, if it has one. */
  meetsCondition(): boolean {
    const when = this.member?.when;
    return !when || meetsAround(this.row, when, (owner, name) => owner.record[name]);
  }

  /** Whether it counts: no `when` hides it, or an association above it. */
  isActive(): boolean {
    return this.meetsCondition() && this.row.collection?.isActive() !== false;
  }

  /** What the browser finds wrong here, shown or not, in the server's order. */
  problems(): readonly Problem[] {
    const { row, name } = this;
    if (!row.isChecked() || !this.isActive()) return NONE;
    const fromAbove = row.collection?.blaming(row, name) ?? NONE;
    return [...fromAbove, ...this.ownProblems(), ...row.base.found().filter(({ field }) => field === name)];
  }

  get #messageContext(): MessageContext {
    const { shape, formState } = this.row;
    const { member } = this;
    const rows = member && isAssociation(member) ? member.model : shape;
    const find = (code: string): Text | undefined =>
      (member ?? shape).messages?.[code] ?? formState.description().messages[code];
    return {
      locale: formState.locale,
      model: shape.label ?? "",
      attribute: member?.label ?? "",
      // Like the server's catalogue, this finds `too_big` for `tooBig`.
      message: (code) => find(code) ?? find(code.replace(/[A-Z]/g, "_$&").toLowerCase()),
      labelOf: (field) => (memberOf(rows, field) ?? memberOf(shape, field))?.label,
    };
  }

  clientMessages(): string[] {
    return this.problems().map((problem) => explain(problem, this.#messageContext));
  }

  /** What is shown: both sides' messages, without repeats. */
  get messages(): ko.PureComputed<readonly string[]> {
    this.#shown ??= computedList(() => {
      const { touched, server } = this.status;
      return touched ? [...new Set([...this.clientMessages(), ...server])] : server;
    });
    return this.#shown;
  }

  get error(): ko.PureComputed<string | null> {
    this.#text ??= ko.pureComputed(() => joinMessages(this.messages()) || null);
    return this.#text;
  }

  isDirty(): boolean {
    return false;
  }
}
