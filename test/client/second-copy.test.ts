import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { lunch, Survey } from "./models.js";

const built = (name) => readFileSync(new URL(`../../dist/browser/${name}.js`, import.meta.url), "utf8");

test("a form keeps working when a bundle brings a second copy of the client for its records", () => {
  const page = formPage(Survey.form(lunch()));
  const { vm } = page;
  page.run(`delete ko[Symbol.for("knockform")]; ${built("knockform-bare")} ${built("records")}`);
  page.type("questions_attributes_0_points", "many");
  expect(vm.questions()[0].points.error()).toBe("is not a number");
  expect(page.control("questions_attributes_0_points").getAttribute("aria-invalid")).toBe("true");
});
