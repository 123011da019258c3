import { html } from "knockform";

// The `data-item`, `data-field` and `data-does` attributes are this application's own. `browser/screen.ts` reads them.
// Unless they are `labelled`, the controls are bare, because jsdom's time grows with the markup.
function input(f, name: string, { labelled }) {
  const marked = { "data-field": name };
  if (name === "cold") return;
  if (labelled) return f.input(name, marked);
  if (["country", "kind", "cover"].includes(name)) return f.select(name, null, { includeBlank: true }, marked);
  // Only `f.input` renders all that these need.
  if (["region", "guideId", "total"].includes(name)) return f.input(name, marked);
  return f[{ files: "fileField", abroad: "checkBox" }[name] ?? "textField"](name, marked);
}
const does = (action: string) => ({ "data-does": action });

const row = (
  f,
  setup,
  names: string[],
  more?: unknown,
) => html`<div data-item>${["tag", "text", ...names].map((name) => input(f, name, setup))}
  ${f.moveUp("Up", does("up"))}${f.moveDown("Down", does("down"))}${f.removeItem("Remove", does("remove"))}${more}</div>`;

function days(f, setup) {
  const { changing, chained, fixedKinds } = setup;
  const names = [...(fixedKinds ? [] : ["kind"]), "hotel", "border"];
  if (chained) names.push("country", "region", "guideId", "claim");
  const stop = (s) => row(s, setup, changing ? ["customs"] : []);
  const day = (d) =>
    row(d, setup, changing ? names : [], [d.fieldsFor("stops", stop), d.addItem("stops", "Add stop", does("add"))]);
  const add = (action: string, kind: string) =>
    f.addItem("days", `Add ${kind}`, { ...does(action), ...(changing && { values: { kind } }) });
  return [
    f.fieldsFor("days", day),
    add("add", "tour"),
    changing && add("addRest", "rest"),
    f.undoRemove("Undo", does("undo")),
  ];
}

function trip(f, setup, steps: Record<string, string[]>) {
  const parts = Object.entries(steps).map(([step, names]) => {
    const members = () => [
      names.map((name) => (name === "days" ? days(f, setup) : input(f, name, setup))),
      step === "review" && setup.steps && f.review(),
    ];
    return setup.steps ? f.step(step, members) : members();
  });
  return html`${f.errorSummary({ "data-messages": "" })}<div data-item>${parts}${setup.steps && f.stepButtons()}${f.submit("Save", does("save"))}</div>`;
}

function formPage({ form, formFor, formScripts, setup, steps, user }) {
  const { remote, autosave, live, drafts } = setup;
  const options = {
    remote,
    ...(drafts && user && { draft: { user } }),
    ...(autosave && { html: { "data-bind": "autosave: true" } }),
  };
  const extras = [...(autosave ? ["bindings"] : []), ...(live ? ["live"] : [])];
  const block = (f) => [live && html`<!-- ko live --><!-- /ko -->`, trip(f, setup, steps)];
  return html`<!doctype html><html lang="en"><body>${formFor(form, options, block)}${formScripts({ extras })}`;
}

const PAGES = {
  "trips/form": formPage,
  "trips/show": ({ notice, record }) =>
    html`${notice && html`<p role="status">${notice}</p>`}${JSON.stringify(record)}`,
  "trips/index": () => "Trips",
};

/** Express's `view` setting, for views that are functions. Express takes a view without a `path` to be missing. */
export class View {
  readonly path?: string;
  readonly root = ".";

  constructor(readonly name: string) {
    if (name in PAGES) this.path = name;
  }

  render(locals: object, done: (error: null, markup: string) => void): void {
    done(null, String(PAGES[this.name](locals)));
  }
}
