import { defineModel, field } from "../../index.js";

/** What a model says against a field's name, if anything. */
export function objectionTo(name: string): string | undefined {
  try {
    defineModel("record", { [name]: field.string() });
  } catch (error) {
    return (error as Error).message.replace(/^record/, "a model");
  }
  return undefined;
}
