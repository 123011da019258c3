import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { type Data, type Field, toArray } from "../shape.js";
import { CANONICAL, format } from "../types/cast.js";
import { defineRule } from "./define.js";

/** Every field with `options` or `lookup` gets this rule. What is stored stays valid after it is no longer offered. */
export const offered = defineRule<unknown, Data, Field>(
  "offered",
  (value, { member, stored, offered }) => {
    const textsOf = (values: unknown): string[] => toArray(values).map((each) => format(member, each, CANONICAL));
    // For a field with `dependsOn`, `offered` has the stored values for as long as they are excused.
    const excused = member.dependsOn ? [] : stored;
    const isAllowed = (text: string): boolean => text === "" || !!offered?.has(text) || textsOf(excused).includes(text);
    return textsOf(value).every(isAllowed) || new Problem("inclusion");
  },
  ON_SERVER && {
    members: [],
    codes: (_options, field) => ["inclusion", ...(field?.lookup ? ["not_chosen"] : [])],
    // A list that depends on the request is the server's to enforce. Its control offers nothing else anyway.
    toBrowser: (options, field) => typeof field.options !== "function" && !field.lookup && options,
  },
);
