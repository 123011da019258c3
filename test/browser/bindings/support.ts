import axe from "axe-core";
import { startSite } from "../../support/site.js";

/** A model's resource with the bindings loaded. With `values`, the page is that record's, and else a new one's. */
export async function openForm(page, model, { values, prepare, ...given }) {
  const site = await startSite();
  const records = await site.resource(model, { scripts: { extras: "bindings" }, ...given });
  await prepare?.(site);
  if (values) await records.create(values);
  await site.open(page, `/${model.name}s/${values ? "1/edit" : "new"}`);
  return { site, records };
}

export async function axeFindings(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  return violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html)}`);
}

export const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement);
export const valuesOf = (locator) => locator.evaluateAll((controls) => controls.map(({ value }) => value));

/** Keeps the next write from its route until the function that this gives is called. */
export function holdNextWrite(site) {
  let release;
  let held = new Promise((resolve) => {
    release = resolve;
  });
  site.before.use(async (req, _res, next) => {
    const waiting = req.method !== "GET" && held;
    if (waiting) held = undefined;
    await waiting;
    next();
  });
  return release;
}
