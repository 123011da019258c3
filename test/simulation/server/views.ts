import { html } from "knockform";

// The `data-item`, `data-field` and `data-does` attributes are this application's own. `browser/screen.ts` reads them.
// The controls are bare, because jsdom's time grows with the markup.
const input = (f, name: string) => f[name === "files" ? "fileField" : "textField"](name, { "data-field": name });
const does = (action: string) => ({ "data-does": action });

const row = (f, more?: unknown) => html`<div data-item>${input(f, "tag")}${input(f, "text")}
  ${f.moveUp("Up", does("up"))}${f.moveDown("Down", does("down"))}${f.removeItem("Remove", does("remove"))}${more}</div>`;
const stop = (f) => row(f);
const day = (f) => row(f, [f.fieldsFor("stops", stop), f.addItem("stops", "Add stop", does("add"))]);
const trip = (f) => html`${f.errorSummary({ "data-messages": "" })}<div data-item>
  ${["tag", "text", "notes", "files"].map((name) => input(f, name))}
  ${f.fieldsFor("days", day)}${f.addItem("days", "Add day", does("add"))}
  ${f.undoRemove("Undo", does("undo"))}${f.submit("Save", does("save"))}</div>`;

function formPage({ form, formFor, formScripts, setup, user }) {
  const { remote, autosave, live, drafts } = setup;
  const options = {
    remote,
    ...(drafts && user && { draft: { user } }),
    ...(autosave && { html: { "data-bind": "autosave: true" } }),
  };
  const extras = [...(autosave ? ["bindings"] : []), ...(live ? ["live"] : [])];
  const block = (f) => [live && html`<!-- ko live --><!-- /ko -->`, trip(f)];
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
