import ko from "knockout";
import type { Description, PageData } from "../../../model/description.js";
import type { Association, Data, Field, Shape, Text } from "../../../model/shape.js";
import { load } from "../../../model/types/cast.js";
import { inferred } from "../../../model/types/inferred.js";
import { learnMarks } from "../../../model/types/marks.js";
import { isKnownType } from "../../../model/types/type.js";
import type { Words } from "../../../model/wording.js";
import type { Clash } from "../merging/clashes.js";
import { type Snapshot, setBaseline } from "../merging/snapshot.js";
import type { Transport } from "../saving/save.js";
import { Submission, submissionOf } from "../saving/submission.js";
import { type BuildOptions, buildRow } from "./build-row.js";
import type { RowState } from "./row-state.js";
import { setServerErrors } from "./server-errors.js";
import { withTexts } from "./value-texts.js";

function toShapes({ description: { models }, plain }: PageData): Shape[] {
  const shapes = models.map((model) => ({
    ...model,
    fields: plain ? model.fields.map(inferred) : model.fields,
    associations: [] as Association[],
  }));
  shapes.forEach((shape, index) => {
    shape.associations =
      models[index]?.associations.map((each) => ({ ...each, model: shapes[each.model] as Shape })) ?? [];
  });
  return shapes;
}

/** One form's state: its rows, and what they share. Nothing here needs a DOM. */
export class FormState implements Words {
  readonly shapes: readonly Shape[];
  /** Every message depends on this, so that it follows a change of language. */
  readonly description: ko.Observable<Description>;
  readonly version: ko.Observable<string | undefined>;
  readonly saving = ko.observable(false);
  /** The share of an upload that is sent, or null. */
  readonly progress = ko.observable<number | null>(null);
  readonly clashes = ko.observableArray<Clash>();
  /** Removed rows, the latest last. */
  readonly undoable = ko.observableArray<RowState>();
  /** Notifies when what counts as stored has changed. */
  readonly storedChanged = ko.observable<unknown>();
  /** Notifies of every change to a value or to a collection's rows. */
  readonly edits = new ko.subscribable<unknown>();
  /** The server checks that are under way. */
  readonly checks = new Set<Promise<unknown>>();
  /** The template marks rows for removal with a `_destroy` control of its own. */
  readonly hasFlags = ko.observable(false);
  /** For each bound control, in the form or outside it, a function that reads it into its field. */
  readonly readers = new Set<() => void>();
  root!: RowState;
  /** Counts changes, so that a reply can tell what was changed after its request left. */
  clock = 0;
  /** The number of rows, near enough to tell a large form from a small one. */
  size = 0;
  /** Changes are being made for the visitor, not by them: nothing is marked as touched or kept for undo. */
  quiet = false;
  transport: Transport | undefined;
  /** The save that is under way. */
  pendingSave: Promise<boolean> | undefined;
  /** The clock when that save began. */
  pendingSaveClock = 0;
  /** Read it through `submissionOf`, which knows when a change ends it. */
  submission = new Submission();
  /** What was stored before the merge that raised the open clashes. */
  beforeClashes: Pick<Snapshot, "stored" | "version"> | undefined;

  constructor(
    readonly page: PageData,
    buildOptions: BuildOptions,
    readonly events: EventTarget = new EventTarget(),
  ) {
    learnMarks(page.description);
    this.description = ko.observable(page.description);
    this.version = ko.observable(page.version);
    this.shapes = toShapes(page);
    ko.ignoreDependencies(() => {
      const shape = this.shapes[0] as Shape;
      this.buildRow(shape, withTexts(this, shape, page.record), buildOptions);
      if (page.stored) setBaseline(this.root, withTexts(this, shape, page.stored));
      if (page.errors) setServerErrors(this, page.errors);
      this.#resumeSubmission();
    });
    // Which record a change belongs to depends on what is known when it is made.
    this.edits.subscribe(() => submissionOf(this));
  }

  /**
   * A copy of a bound form, and the page that answers a native submit, go on with the submission that they came from.
   */
  #resumeSubmission(): void {
    const { submission, answered } = this.page;
    if (submission) this.submission = new Submission(this.clock, submission);
    else if (answered && !answered.earlier) {
      const { token, unconfirmed, identities } = answered;
      this.submission = new Submission(this.clock, { token, attempts: unconfirmed ? [{ id: unconfirmed }] : [] });
      for (const row of this.root.all()) row.givenIdentity = identities[row.place.path];
    }
  }

  /** The page shows what a visitor submitted. */
  get isAnswer(): boolean {
    return !!(this.page.stored ?? this.page.errors);
  }

  get locale(): string {
    return this.description().locale;
  }

  phrase(key: string): Text | undefined {
    return this.description().phrases[key];
  }

  /** A value from JSON. One of a type that the page does not know is kept as it came. */
  load(field: Field, value: unknown): unknown {
    return isKnownType(field.type) || value == null ? load(field, value) : value;
  }

  defaultsOf(shape: Shape): Data {
    return withTexts(this, shape, this.page.defaults[this.shapes.indexOf(shape)] ?? {});
  }

  buildRow(shape: Shape, data: Data, buildOptions: BuildOptions): RowState {
    return ko.ignoreDependencies(() => this.quietly(() => buildRow(this, shape, data, buildOptions)));
  }

  quietly<T>(change: () => T): T {
    const { quiet } = this;
    this.quiet = true;
    try {
      return change();
    } finally {
      this.quiet = quiet;
    }
  }

  /** Sends `knockform:<name>`, which bubbles from the form's element. False if a listener cancelled it. */
  emit(name: string, detail?: unknown, target = this.events): boolean {
    const event = new CustomEvent(`knockform:${name}`, { detail, bubbles: true, cancelable: true });
    // Asked for its own method, a form first lists the names of all its controls.
    return EventTarget.prototype.dispatchEvent.call(target, event);
  }
}
