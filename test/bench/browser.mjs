import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";
import express from "express";
import { launchChromium } from "../support/chromium.ts";
import { compared, figure, interleave } from "./measure.mjs";
import { AnnotatedOrder, benchApp, labelOf, Order, orderOf, ROW_FIELDS } from "./work.mjs";

const REPEATS = 30;
const ROW_EDITS = {
  type: "A keystroke that flips validity",
  add: "Add a row",
  move: "Move a row",
  remove: "Remove a row",
};
const CONDITION_EDITS = {
  flip: "Flip a condition that 1,000 rows depend on",
  typeNote: "A keystroke in one of those rows",
};

function site() {
  const { resolve } = createRequire(import.meta.url);
  const files = ["knockout", "knockout-mapping", "knockout.validation"].map((name) =>
    readFileSync(resolve(name), "utf8"),
  );
  const peers = transformSync(files.join(";\n"), { minify: true }).code;
  return benchApp()
    .use("/pages", express.static(fileURLToPath(new URL("pages", import.meta.url))))
    .get("/peers/knockout.js", (_, res) => res.type("js").send(peers))
    .get("/ours/:rows", (req, res) => res.render("page", { form: Order.form(orderOf(Number(req.params.rows))) }))
    .get("/condition/:rows", (req, res) => {
      const form = AnnotatedOrder.form({ ...orderOf(Number(req.params.rows)), annotated: true });
      res.render("page", { form, hasCondition: true });
    })
    .get("/knockout/:rows", (req, res) =>
      res.render("knockout-page", { order: orderOf(Number(req.params.rows)), fields: ROW_FIELDS, labelOf }),
    );
}

/** Gives a way to read a page's metrics, with times by the wall clock or by the page's own thread. */
async function metricsOf(page, timeDomain) {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain });
  const metric = async (name) =>
    (await session.send("Performance.getMetrics")).metrics.find((each) => each.name === name).value;
  return { session, metric, script: async () => (await metric("ScriptDuration")) * 1000 };
}

/** Opens a page in a fresh context, and gives `use` ways to read the script time spent so far. */
async function withPage(browser, url, use) {
  const page = await browser.newPage();
  const [wall, thread] = [await metricsOf(page, "timeTicks"), await metricsOf(page, "threadTicks")];
  await page.goto(url, { timeout: 120_000 });
  const ready = await page.evaluate("ready");
  const result = await use({ page, ready, ...wall, processor: thread.script });
  await page.close();
  return result;
}

/** Until the last row has answered input with its error. */
async function load({ page, ready, script, processor }) {
  const answer = await page.evaluate(() => {
    const inputs = document.querySelectorAll("input[type=text]");
    const last = inputs[inputs.length - 1];
    last.value = "";
    for (const type of ["input", "change"]) last.dispatchEvent(new Event(type, { bubbles: true }));
    return [inputs.length, last.nextElementSibling.textContent];
  });
  assert.deepEqual(answer, [5000, "can't be blank"]);
  return { ready, script: await script(), processor: await processor() };
}

/** Script time for one of each edit, near the top, where the most rows come after it. */
async function edits({ page, script }, names) {
  await page.addScriptTag({ url: "/pages/edits.js" });
  const times = {};
  const timed = async (code) => {
    const before = await script();
    // Code that the debugger evaluates is not counted as script, but a timer's is.
    assert.ok(await page.evaluate(`new Promise((resolve) => setTimeout(() => resolve(${code})))`), code);
    return (await script()) - before;
  };
  for (const edit of names) {
    await timed(`edits.${edit}(10)`);
    await timed("edits.idle()");
    times[edit] = (await timed(`edits.${edit}(${REPEATS})`)) / REPEATS;
    times.idle = await timed("edits.idle()");
  }
  return times;
}

async function heap({ page, session, metric }) {
  await page.addScriptTag({ url: "/pages/edits.js" });
  const sizes = [];
  for (let round = 0; round < 10; round++) {
    assert.ok(await page.evaluate("edits.churn(1000)"));
    await page.evaluate("new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 200)))");
    for (let pass = 0; pass < 2; pass++) await session.send("HeapProfiler.collectGarbage");
    sizes.push({ megabytes: (await metric("JSHeapUsedSize")) / 1e6, nodes: await metric("Nodes") });
  }
  return [sizes[0], sizes[4], sizes[9]];
}

export async function benchBrowser() {
  const server = site().listen(0, "127.0.0.1");
  await once(server, "listening");
  const browser = await launchChromium();
  const at = (path, use) => () => withPage(browser, `http://127.0.0.1:${server.address().port}${path}`, use);
  try {
    const { ours, knockout } = await interleave(
      { ours: at("/ours/1000", load), knockout: at("/knockout/1000", load) },
      7,
    );
    const bothSizes = (path, names) => {
      const use = (opened) => edits(opened, names);
      return interleave({ small: at(`${path}/100`, use), large: at(`${path}/1000`, use) }, 7, 0);
    };
    const { small, large } = await bothSizes("/ours", Object.keys(ROW_EDITS));
    const conditional = await bothSizes("/condition", Object.keys(CONDITION_EDITS));
    const [first, fifth, last] = await at("/ours/0", heap)();
    return [
      compared("Script time until 1,000 rows answer input", ours.script, "Knockout", knockout.script),
      compared("The same, as processor time", ours.processor, "Knockout", knockout.processor),
      compared("Navigation to ready, 1,000 rows", ours.ready, "Knockout", knockout.ready),
      ...Object.entries(ROW_EDITS).map(([edit, name]) =>
        compared(`${name}, among 1,000`, large[edit], "among 100", small[edit]),
      ),
      compared("Idle work after removing rows at the top of 1,000", large.idle, "of 100", small.idle),
      ...Object.entries(CONDITION_EDITS).map(([edit, name]) =>
        compared(name, conditional.large[edit], "100 rows", conditional.small[edit]),
      ),
      compared("Heap after adding and removing 1,000 rows ten times", last.megabytes, "once", first.megabytes, "MB"),
      compared("The same", last.megabytes, "five times", fifth.megabytes, "MB"),
      compared("DOM nodes after that", last.nodes, "once", first.nodes, ""),
      ["Chromium", figure(Number.parseInt(browser.version(), 10))],
    ];
  } finally {
    await browser.close();
    server.close();
  }
}
