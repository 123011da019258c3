import { defineControl, defineModel, field, formFor, type Theme, themes, type Wrapper } from "knockform";

const dial = defineControl("dial", {
  options: { steps: 5 },
  render: (f, { name, attributes, options }) => {
    // @ts-expect-error the option is a number
    options.steps.trim();
    return f.rangeField(name, { ...attributes, max: options.steps + 1 });
  },
});

declare module "knockform" {
  interface Controls {
    dial: true;
  }
}

// @ts-expect-error no such layout
defineControl("knob", { layout: "round", render: () => "" });

// @ts-expect-error no such part
export const wrong: Wrapper = { parts: ["label", "input"] };

const theme: Theme = { ...themes.bootstrap, marks: "optional", wrappers: { box: { parts: ["control"] } } };
const Amp = defineModel("amp", { volume: field.integer() });

formFor(Amp.form(), { theme }, (f) => [
  f.input("volume", { as: "dial", wrapper: "box", steps: 11 }),
  f.inputField("volume", { as: dial }),
  // @ts-expect-error no such field
  f.hint("tone"),
]);
