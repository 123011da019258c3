import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { axeFindings, hasFocus, openForm, valuesOf } from "./support.js";

const Step = defineModel("step", { name: field.string() });
const Plan = defineModel("plan", {
  share: field.integer(),
  steps: hasMany(Step, { allowDestroy: true, orderBy: "position" }),
});

const HANDLE = html`<button type="button" hidden data-bind="reorder: true"></button>`;
const cells = (s) => html`${HANDLE} ${s.input("name")} ${s.removeItem()}`;
const LAYOUTS = {
  blocks: (f) => f.fieldsFor("steps", (s) => html`<div class="kf-row">${cells(s)}</div>`),
  "pairs of table rows": (f) =>
    html`<table><tbody>${f.fieldsFor("steps", (s) => html`<tr><td>${cells(s)}</td></tr><tr><td>More</td></tr>`)}</tbody></table>`,
};

inChromium("reorder and animation", (newPage) => {
  async function open({ layout = LAYOUTS.blocks, names = "abc", motion = "false", ...context } = {}) {
    const page = await newPage(context);
    const form = (
      f,
    ) => html`<div data-bind="animateRows: ${motion}">${layout(f)}</div>${f.addItem("steps")}${f.submit()}
      <hr data-bind="animate: { width: share, 'margin-left': share() + 'px', opacity: 1, duration: 600000 }">`;
    const values = { share: 10, steps: [...names].map((name) => ({ name })) };
    const opened = await openForm(page, Plan, { form, values });
    const handle = (number) => page.getByRole("button", { name: `Reorder (Step ${number})` });
    const middle = async (number) => {
      const { x, y, width, height } = await handle(number).boundingBox();
      return { x: x + width / 2, y: y + height / 2 };
    };
    const order = async () => (await valuesOf(page.locator("[name$='[name]']"))).join("");
    const carry = async (from, to) => {
      await page.mouse.move(from.x, from.y);
      await page.mouse.down();
      await page.mouse.move(to.x, to.y, { steps: 3 });
    };
    const animations = () => page.evaluate(() => document.getAnimations().length);
    return { ...opened, page, handle, middle, order, carry, animations };
  }

  it.each(Object.keys(LAYOUTS))("drags %s with a mouse, and saves the order", async (name) => {
    const { page, records, middle, order, carry } = await open({ layout: LAYOUTS[name] });
    await carry(await middle(1), await middle(3));
    expect(await order()).toBe("abc");
    await page.mouse.up();
    expect(await order()).toBe("bca");
    await carry(await middle(2), await middle(1));
    await page.mouse.up();
    expect(await axeFindings(page)).toEqual([]);
    await page.getByRole("button", { name: "Update Plan" }).click();
    await page.waitForURL("**/plans/1");
    expect((await records.find()).steps.map((step) => step.name)).toEqual(["c", "b", "a"]);
  });

  it("drags with a finger", async () => {
    const { page, middle, order } = await open({ hasTouch: true, viewport: { width: 360, height: 700 } });
    const [from, to] = [await middle(3), await middle(1)];
    const screen = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => screen.send("Input.dispatchTouchEvent", { type, touchPoints });
    await touch("touchStart", from);
    for (const y of [from.y - 30, to.y]) await touch("touchMove", { ...from, y });
    await touch("touchEnd");
    await expect.poll(order).toBe("cab");
  });

  it("scrolls when a row is held at the window's edge", async () => {
    const { page, middle, order, carry } = await open({ names: "abcdef", viewport: { width: 600, height: 400 } });
    await carry(await middle(1), { x: 50, y: 399 });
    await page.waitForFunction(() => scrollY + innerHeight >= document.documentElement.scrollHeight - 1);
    await page.mouse.up();
    expect(await order()).toBe("bcdefa");
  });

  it.each([
    ["Escape", (page) => page.keyboard.press("Escape"), "abc"],
    ["a change to the rows", (page) => inForm(page, (plan) => void plan.steps.pop()), "ab"],
  ])("gives a drag up on %s", async (_name, interrupt, left) => {
    const { page, middle, order, carry } = await open();
    await carry(await middle(1), await middle(3));
    await interrupt(page);
    await page.mouse.up();
    expect([await order(), await page.locator("[data-dragging],[style*=translate]").count()]).toEqual([left, 0]);
  });

  it("moves an added row by keyboard, keeps the focus on it, and says where it is", async () => {
    const { page, handle, order } = await open();
    await page.getByRole("button", { name: "Add step" }).click();
    await page.keyboard.type("d");
    await handle(4).focus();
    for (const key of ["Home", "ArrowUp", "ArrowDown"]) await page.keyboard.press(key);
    expect([await order(), await hasFocus(handle(2))]).toEqual(["adbc", true]);
    expect(await page.locator("[data-announcer]").textContent()).toBe("Moved to position 2 of 4");
  });

  it("moves a style from where it is to its new value, but not at first", async () => {
    const { page, animations } = await open();
    expect(await animations()).toBe(0);
    await inForm(page, (plan) => void plan.share(200));
    expect(await page.evaluate(() => document.getAnimations()[0].effect.getKeyframes())).toMatchObject([
      { width: "10px", marginLeft: "10px", opacity: "1" },
      { width: "200px", marginLeft: "200px", opacity: "1" },
    ]);
    await inForm(page, (plan) => void plan.share(300));
    expect([await animations(), await page.locator("hr").evaluate((bar) => bar.style.width)]).toEqual([1, "300px"]);
  });

  it("fades out a copy of a removed row, which posts nothing, and grows an added one", async () => {
    const { page, order, animations } = await open({ motion: "{ duration: 600000 }" });
    await page.getByRole("button", { name: "Remove (Step 2)" }).click();
    expect([await order(), await valuesOf(page.locator("[inert] input"))]).toEqual(["ac", ["b"]]);
    expect(await page.evaluate(() => [...new FormData(document.forms[0]).values()])).not.toContain("b");
    expect(await axeFindings(page)).toEqual([]);
    await inForm(page, (plan) => void plan.steps.add());
    expect(await animations()).toBe(2);
    await page.evaluate(() => document.getAnimations().map((each) => each.finish()));
    await expect.poll(() => page.locator(".kf-row").count()).toBe(3);
  });

  it("does not move for a visitor who prefers reduced motion", async () => {
    const { page, animations } = await open({ motion: "{ duration: 600000 }", reducedMotion: "reduce" });
    await inForm(page, (plan) => void [plan.share(200), plan.steps.shift(), plan.steps.add()]);
    expect([await animations(), await page.locator("[inert]").count()]).toEqual([0, 0]);
    expect(await page.locator("hr").evaluate((bar) => bar.style.width)).toBe("200px");
  });
});
