import fc from "fast-check";
import { html } from "knockform";
import { describe, expect, test } from "vitest";
import { compile } from "../../helpers/client/core/expressions/compile.js";
import { Forbidden } from "../../helpers/client/core/expressions/reach.js";
import { UnsupportedExpression } from "../../helpers/client/core/expressions/tokens.js";
import { formPage } from "../support/jsdom-page.js";
import { lunch, runs, Survey } from "./models.js";

/** What an expression gives and which calls it makes, in order. */
function outcome(evaluate) {
  const calls = [];
  const f = function (...values) {
    calls.push([this === data ? "data" : this === data.o ? "o" : "other", values.length]);
    return values[0];
  };
  const data = { a: 2, b: "3", z: 0, n: null, é: 1, f, o: { a: [1, 2], f, n: null } };
  try {
    const value = evaluate(data);
    return {
      calls,
      value: JSON.stringify([value], (_, each) => (Object(each) === each ? each : `${typeof each} ${each}`)),
    };
  } catch {
    return { threw: true };
  }
}

const ours = (text) => outcome(($data) => compile(text).read({ context: { $data }, node: null }));

/** True if the parser accepts the text. JavaScript must then read it too, and in the same way. */
function agrees(text) {
  try {
    compile(text);
  } catch (error) {
    expect(error instanceof UnsupportedExpression || error instanceof Forbidden).toBe(true);
    return false;
  }
  expect(ours(text), text).toEqual(outcome(new Function("data", `with (data) { return [${text}\n][0]; }`)));
  return true;
}

test.each([
  ...["a + b * 2", "a - -a", "2 ** 3 ** 2", "a < b == true", "a | 1 & 2", "!z && f(1) || f(2)", "n ?? (z || a)"],
  ...["z ? f(1) : n ? 2 : 3", "a?.5:1", "o.a[1]", "o['f'](a, b,)", "n?.x.y(f())", "o.n?.()", "(n?.x).y", "o.new"],
  ...[
    "1.5e3 + .5 + 1..toFixed()",
    "'it\\'s' + \"\\n\\u00e9\\x41\\q\"",
    "[a, [], {}]",
    "{ if: a, 'b-c': z ? 1 : 2, 1.0: é }",
  ],
])("%s is read as JavaScript reads it", (text) => {
  expect(agrees(text)).toBe(true);
});

test.each([
  ...["", "a b", "f(a b)", "[a b]", "[1,,2]", "a++", "a--b", "a = 1", "a, b", "010", "1a", "'\\0'", "'\\u{41}'", "'a"],
  ...["-a ** 2", "n ?? z || a", "typeof(a)", "new f()", "this", "() => a", "function () {}", "`a`", "/a/", "(o.f)()"],
  "(".repeat(50_000),
])("what it cannot read exactly is left to Knockout: %#", (text) => {
  expect(() => compile(text)).toThrow(UnsupportedExpression);
});

describe("the parser ends with a result that agrees with JavaScript, or with its own error", () => {
  const atoms = ["a", "b", "z", "n", "o", "f", "o.f", "o.a", "1", "0.5", "'x'", '""', "null", "true", "undefined"];
  const operators = "+ - * / % ** < > <= >= == != === !== && || ?? & |".split(" ");
  const others = [..."()[]{},:?.!~^=;'\"\\`e0 \n", "?.", "typeof", "in", "=>", "//", "constructor"];
  const { expression } = fc.letrec((tie) => {
    const [any, one] = [tie("expression"), fc.constantFrom];
    const of = (...parts) =>
      fc.tuple(...parts.map((part) => (typeof part === "string" ? one(part) : part))).map((texts) => texts.join(" "));
    return {
      expression: fc.oneof(
        { maxDepth: 4 },
        one(...atoms),
        of(any, one(...operators), any),
        of(one("!", "-", "+"), any),
        of(any, "?", any, ":", any),
        of("(", any, ")"),
        of(any, one(".", "?."), one("a", "f", "n", "length")),
        of(any, one("[", "?.["), any, "]"),
        of(one("f", "o.f", "n"), one("(", "?.("), any, ")"),
        of("[", any, ",", any, "]"),
        of("{ a:", any, "}"),
      ),
    };
  });
  const soup = fc
    .array(fc.constantFrom(...atoms, ...operators, ...others), { maxLength: 7 })
    .map((all) => all.join(""));

  test.each([
    ["expressions", expression, 0.5],
    ["runs of tokens", soup, 0.03],
    ["any text", fc.string({ unit: "binary", maxLength: 4 }), 0.001],
  ])("for %s", (_, texts, share) => {
    const settings = runs(3000);
    let accepted = 0;
    fc.assert(
      fc.property(texts, (text) => {
        if (agrees(text)) accepted++;
      }),
      settings,
    );
    expect(accepted).toBeGreaterThan(settings.numRuns * share);
  });
});

describe("a binding in a form", () => {
  function shown(binding, settings = {}) {
    const block = (f) => f.fieldsFor("questions", () => html`<p data-bind="${binding}"></p>`);
    const page = formPage(Survey.form(lunch()), { block, ...settings });
    page.ko.form(page.form);
    return page.texts("p").join(" ");
  }

  test.each([
    ["text: text", "A B C"],
    ["text: $index() + 1 + '.' + $parent.title().length", "1.5 2.5 3.5"],
    ["text: choices()[0]?.label() ?? $element.tagName", "Here P P"],
    ["text: ko.unwrap(points) ? 'a, b: c' : $root.errors.title", "a, b: c a, b: c "],
  ])("needs no eval for %s", (binding, texts) => {
    expect(shown(binding)).toBe(texts);
  });

  test("writes to a plain property", () => {
    const script = 'window.Survey = class { filter = "a" }';
    const page = formPage(Survey.form(), { script, block: () => html`<input id="_filter" data-bind="value: filter">` });
    const { vm } = page;
    page.type("filter", "b");
    expect(vm.filter).toBe("b");
  });

  describe.each([false, true])("with eval allowed %s", (allowEval) => {
    test.each([
      ...[
        "constructor",
        "text.constructor('1')()",
        "text['const' + 'ructor']",
        "text[['prototype']]",
        "$data.__proto__",
      ],
      ...["$data.__lookupGetter__('id')", "{ __proto__: text }", "window", "document.title", "self.name"],
      ...["$element.ownerDocument", "$element.getRootNode()", "[$element][0].ownerDocument.defaultView"],
    ])("cannot reach %s", (text) => {
      expect(() => shown(`text: ${text}`, { allowEval })).toThrow(/a binding cannot (use|reach)/);
    });
  });

  test.each([
    ["text: Math.max(points(), 2)", "2 2 2"],
    ["text: choices().map((each) => each.label()).join()", "Here,There  "],
    ["text: typeof(text)", "function function function"],
  ])("that is richer goes to Knockout, or says why it cannot: %s", (binding, texts) => {
    expect(shown(binding, { allowEval: true })).toBe(texts);
    expect(() => shown(binding)).toThrow(/Content Security Policy.*method of the viewmodel/);
  });

  test("names what the viewmodel lacks", () => {
    expect(() => shown("text: txet")).toThrow('the viewmodel has no "txet"');
    expect(() => shown("text: status.length")).toThrow('the viewmodel has no "status"');
  });
});
