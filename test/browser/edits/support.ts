import { defineModel, field, hasMany } from "knockform";
import { inForm } from "../../support/site.js";

export const Stop = defineModel("stop", {
  town: field.string(),
  kind: field.string(),
  level: field.integer(),
  note: field.text(),
});

export const Trip = defineModel("trip", {
  name: field.string({ presence: true }),
  mail: field.string(),
  seats: field.integer(),
  kind: field.string(),
  diary: field.text(),
  paid: field.boolean(),
  tags: field.list(field.string()),
  stops: hasMany(Stop, { allowDestroy: true, orderBy: "position", rejectIf: "allBlank" }),
});

export const REMOTE = { remote: true };

export const isDirty = (page) => inForm(page, (trip) => trip.$form.dirty());

/** What the form would post for a name. */
export const posted = (page, name) => page.evaluate((key) => new FormData(document.forms[0]).getAll(key), name);

/** Holds our script back. The function that it gives lets it through. */
export function holdScript(site) {
  const gate = { held: false, waiting: [] };
  site.before.get("/_knockform/:hash/knockform.js", (_req, res, next) => {
    // A cached script could not be held back.
    const { setHeader } = res;
    res.setHeader = (name, value) => setHeader.call(res, name, /^cache-control$/i.test(name) ? "no-store" : value);
    if (gate.held) gate.waiting.push(next);
    else next();
  });
  return () => {
    gate.held = true;
    return () => {
      gate.held = false;
      for (const next of gate.waiting.splice(0)) next();
    };
  };
}
