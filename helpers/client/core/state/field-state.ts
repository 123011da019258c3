import ko from "knockout";
import { Problem } from "../../../model/problem.js";
import { presets } from "../../../model/row-edits.js";
import { ruleOf } from "../../../model/rules/rule.js";
import { checkField, checkOf } from "../../../model/rules/run.js";
import { type Field, isLocked, toArray } from "../../../model/shape.js";
import { alike, CANONICAL, cast, echoes, readInput, same } from "../../../model/types/cast.js";
import { isKnownType, typeOf } from "../../../model/types/type.js";
import { settleClashes } from "../merging/clashes.js";
import { unshared } from "./mapping.js";
import { MemberState, NONE } from "./member-state.js";
import { withState } from "./observable-state.js";
import type { RowState } from "./row-state.js";

/** One field of one row. */
export class FieldState extends MemberState {
  declare readonly member: Field;
  value!: ko.Observable<unknown>;
  /** What was typed, until something else sets the value. */
  raw: unknown;
  /** The control that `raw` was read from. */
  source: unknown;
  #isForgotten = false;
  /** The form's clock when it took a preset. */
  #presetAt = -1;
  private subscription: ko.Subscription | undefined;
  #writing = false;

  constructor(
    row: RowState,
    field: Field,
    /** The value that the server rendered into this field's controls. */
    readonly rendered: unknown,
  ) {
    super(row, field.name, field);
  }

  /** Takes the viewmodel's observable for this field. */
  adopt(observable: ko.Observable<unknown>): void {
    this.subscription?.dispose();
    this.value = withState(observable, this);
    // Unlike "change", this comes at once under deferred updates, and before the page's own subscribers.
    this.subscription = observable.subscribe(this.#written, this, "spectate");
    if (observable.peek() !== this.rendered && !same(this.member, observable.peek(), this.rendered)) {
      this.changed();
      this.row.activate();
    }
  }

  /** Code may write text or a Date where a number or a date belongs. It is read as input would be. */
  #written(value: unknown): void {
    if (this.#writing) return;
    const { member, row } = this;
    // A computed value follows the visitor's changes, and is none itself.
    if (member.compute) return void this.update({ server: NONE });
    const { literal, verbatim } = typeOf(member);
    const typed = literal && !verbatim && !member.list ? cast(member, value, CANONICAL) : value;
    this.set(typed, typed instanceof Problem ? String(value) : undefined);
    if (row.formState.quiet) return;
    this.update({ touched: true });
    settleClashes(row.formState, this);
  }

  /** Notifies the subscribers of `status` that `raw` or `changedAt` has changed. */
  #refresh(): void {
    this.update({ server: [...ko.ignoreDependencies(() => this.status.server)] });
  }

  #write(value: unknown): void {
    this.#writing = true;
    try {
      if (this.value.peek() !== value && ko.isWriteableObservable(this.value)) this.value(unshared(value));
    } finally {
      this.#writing = false;
    }
  }

  /** Sets the value, or the problem that kept `raw` from being one. */
  set(result: unknown, raw?: unknown, source?: unknown): void {
    const { member, row } = this;
    const failure = result instanceof Problem ? result : undefined;
    const value = failure ? row.formState.load(member, null) : result;
    this.raw = raw;
    this.source = source;
    this.changed();
    this.#write(value);
    this.update({ failure });
    // A subscriber or an extender has made something else of it, which the control must then show.
    if (!failure && !same(member, value, this.value.peek())) {
      this.raw = this.source = undefined;
      this.changed();
      this.#refresh();
    }
    row.activate();
    row.formState.edits.notifySubscribers(this);
  }

  /** Sets a value that did not come from the visitor, if it differs. */
  assign(value: unknown): void {
    if (this.status.failure || !same(this.member, this.value.peek(), value)) this.set(value);
  }

  #read(raw: unknown, locale: string, multiline: boolean): unknown {
    const { member, row } = this;
    return readInput(member, raw, row.persisted ? row.stored[this.name] : undefined, locale, multiline);
  }

  /** Whether input is only another way to write what the field holds. */
  holds(raw: unknown, locale: string, multiline: boolean, result = this.#read(raw, locale, multiline)): boolean {
    const { member } = this;
    const current = this.value.peek();
    if (this.status.failure) return String(raw) === String(this.raw);
    return (
      echoes(member, raw, current, locale, multiline) || (!(result instanceof Problem) && same(member, result, current))
    );
  }

  /** Takes a value that a control shows without anybody having put it there. It is saved, but it is no change. */
  preset(raw: unknown, locale: string, multiline: boolean, source: unknown): void {
    const { row } = this;
    const result = this.#read(raw, locale, multiline);
    if (result instanceof Problem) return;
    presets.set(row.record, { ...presets.get(row.record), [this.name]: result });
    this.#presetAt = row.formState.clock + 1;
    this.set(result, raw, source);
  }

  get isPreset(): boolean {
    return this.changedAt === this.#presetAt;
  }

  /** Blanks a field whose stored value has changed since the page was rendered, and was not kept. */
  forget(): void {
    const { row, name } = this;
    this.#isForgotten = true;
    // With nothing stored, whatever the field holds is the visitor's input.
    if (!row.stored[name]) return;
    row.stored[name] = row.formState.load(this.member, null);
    this.assign(row.stored[name]);
  }

  /** Whether the page lacks the stored value. As with a password, a blank then leaves that value as it is. */
  get isUnknown(): boolean {
    return this.#isForgotten && this.row.persisted && !this.row.stored[this.name];
  }

  /** Reads what a control would post. Input that is only what the control makes of the value changes nothing. */
  input(raw: unknown, locale: string, multiline = true, source?: unknown): void {
    const current = this.value.peek();
    const result = this.#read(raw, locale, multiline);
    if (!this.holds(raw, locale, multiline, result)) this.set(result, raw, source);
    else if (raw !== this.raw) {
      this.raw = raw;
      if (current !== null || result instanceof Problem) return;
      // In a new row the server reads a blank as "" and an unticked box as false, and its rules see that.
      this.#write(result);
      // Where null stays null, some rules read the input itself.
      this.#refresh();
    }
  }

  override get asksServer(): boolean {
    return super.asksServer || !isKnownType(this.member.type) || !!this.member.each?.some((rule) => !checkOf(rule));
  }

  override problems(): readonly Problem[] {
    return this.status.disabled ? NONE : super.problems();
  }

  protected override ownProblems(): readonly Problem[] {
    const { member, row, raw } = this;
    const typed = this.value();
    const value = this.status.failure ?? typed;
    row.formState.storedChanged();
    const stored = row.persisted ? row.stored[this.name] : undefined;
    if (isLocked(member, row.persisted, stored) || (this.isUnknown && !value)) return NONE;
    // The text of a type that the page does not know is not the value that its rules are about.
    const field = isKnownType(member.type)
      ? member
      : { ...member, each: undefined, rules: member.rules.filter((rule) => ruleOf(rule).judgesText) };
    const offered = Array.isArray(member.options) ? new Set<string>(member.options) : undefined;
    const problems = checkField(field, value, { ...this.subject, raw, stored, offered }, this.later);
    return problems.length ? problems : toArray(this.status.refusal);
  }

  override isDirty(): boolean {
    const { row, member, raw } = this;
    row.formState.storedChanged();
    const [value, stored] = [this.value(), row.stored[this.name]];
    // A box that is not ticked says nothing, but choosing "No" is an answer.
    const saidNo = value === false && stored == null && (row.persisted ? raw !== "0" : raw === "false");
    return (saidNo || !alike(member, value, stored) || !!this.status.failure) && !this.isPreset && !member.compute;
  }
}
