import { minify } from "html-minifier-terser";
import { html, raw } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { openForm, Quiz, saveInPage } from "../core/support.js";

const RECORD = {
  title: "Quiz",
  questions: [{ text: "a", choices: [{ label: "a1" }, { label: "a2" }] }, { text: "b" }],
};
const EVERYTHING = { collapseWhitespace: true, removeOptionalTags: true, removeAttributeQuotes: true };
const MINIFIERS = {
  "every comment": { removeComments: true, ...EVERYTHING },
  "all comments but Knockout's": { removeComments: true, ignoreCustomComments: [/^\s*\/?ko\b/] },
};

const text = (q) => q.textField("text");
const labels = (q, wrap = (control) => control) => q.fieldsFor("choices", (c) => wrap(c.textField("label")));
const rows = (f, row) => f.fieldsFor("questions", row);
const item = (content) => html`<li>${content}</li>`;
const line = (content) => html`<tr><td>${content}</td></tr>`;
const LAYOUTS = {
  "nested lists": (f) => html`<ul>${rows(f, (q) => html` <li>${text(q)}<ol> ${labels(q, item)} </ol></li> `)}</ul>`,
  "a table without a body": (f) =>
    html`<table>${rows(f, (q) => [line(text(q)), labels(q, line)])}<tfoot><tr><td>End</td></tr></tfoot></table>`,
  "a body for each row": (f) =>
    html`<table>${rows(f, (q) => html`<tbody>${line(text(q))}${labels(q, line)}</tbody>`)}</table>`,
  "rows at the end of other content": (f) =>
    rows(f, (q) => html`<div><div>${text(q)}</div>${labels(q, (c) => html`<div>${c}</div>`)}</div>`),
  "text with no wrapper": (f) => html`Start ${rows(f, (q) => html`Q ${text(q)} C ${labels(q, (c) => ["-", c])}`)} End`,
  "rows in the page's own virtual element": (f) =>
    html`<!-- ko if: title -->${rows(f, (q) => html`<p>${text(q)}<b>:</b>${labels(q)}</p>`)}<!-- /ko -->`,
};

/** Each comment, control and text in the form, with the elements round it. */
const outlineOf = (page) =>
  page.evaluate(() => {
    const walker = document.createTreeWalker(document.forms[0]);
    const lines = [];
    while (walker.nextNode()) {
      const node = walker.currentNode;
      if (node.parentElement.closest("[data-form-state]")) continue;
      const own = node.nodeValue ?? `${node.nodeName} ${node.value}`;
      if (own.trim()) lines.push(`${node.parentNode.nodeName} ${own.trim()}`);
    }
    return lines;
  });

const edit = (quiz) => {
  const [a, b] = quiz.questions();
  b.choices.add({ label: "b1" });
  a.choices.remove(a.choices()[0]);
  quiz.questions.add({ text: "c" }).choices.add({ label: "c1" });
  quiz.questions.reverse();
};

inChromium("a page whose comments were dropped", (newPage) => {
  function open(layout, settings) {
    const prepare = (site) =>
      site.before.get("/quizzes/1/edit", (_req, res, next) => {
        const send = res.send.bind(res);
        if (settings) res.send = (page) => minify(page, settings).then(send, next);
        next();
      });
    const form = (f) => [layout(f), f.submit()];
    return openForm(newPage, Quiz, { record: RECORD, options: { remote: true }, form, prepare });
  }

  const cases = Object.keys(LAYOUTS).flatMap((layout) => Object.keys(MINIFIERS).map((dropped) => [layout, dropped]));
  it.each(cases)("edits and saves %s without %s", async (layout, dropped) => {
    const whole = await open(LAYOUTS[layout]);
    const { page, records } = await open(LAYOUTS[layout], MINIFIERS[dropped]);
    expect(await (await page.request.get(page.url())).text()).not.toContain("<!--row");
    for (const each of [page, whole.page]) await inForm(each, edit);
    expect(await outlineOf(page)).toEqual(await outlineOf(whole.page));
    await page.locator("[name$='[text]']").last().fill("A");
    expect(await saveInPage(page)).toBe("saved");
    const { questions } = await records.find();
    const saved = questions.map((question) => [question.text, ...question.choices.map(({ label }) => label)].join());
    expect(saved).toEqual(["c,c1", "b,b1", "A,a2"]);
  });

  it("keeps rows that are the options of a select", async () => {
    const option = () => html`<option data-bind="text: text"></option>`;
    const { page } = await open((f) => html`<select>${rows(f, option)}</select>`, MINIFIERS["every comment"]);
    await inForm(page, (quiz) => void quiz.questions.add({ text: "c" }));
    expect(await page.locator("select > *").allTextContents()).toEqual([..."abc"]);
  });

  it("leaves alone what only looks like such a comment", async () => {
    const lookalike = "<!--row 1--><b>x</b><!-- ko if: a -->y";
    const layout = (f) => [raw(`<a title="${lookalike}"></a><textarea>${lookalike}</textarea>`), rows(f, text)];
    const { page } = await open(layout);
    expect([await page.getAttribute("form a", "title"), await page.inputValue("textarea")]).toEqual([
      lookalike,
      lookalike,
    ]);
  });
});
