import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import { type Data, type Field, toArray } from "../shape.js";
import { CANONICAL, format } from "../types/cast.js";
import { defineRule } from "./define.js";

/** Every field with `options` gets this rule. What is stored stays valid after it is no longer offered. */
export const offered = defineRule<unknown, Data, Field>(
  "offered",
  (value, { member, stored, offered }) => {
    const textsOf = (values: unknown): string[] => toArray(values).map((each) => format(member, each, CANONICAL));
    const isAllowed = (text: string): boolean => text === "" || !!offered?.has(text) || textsOf(stored).includes(text);
    return textsOf(value).every(isAllowed) || new Problem("inclusion");
  },
  ON_SERVER && {
    members: [],
    codes: ["inclusion"],
    // A list that depends on the request is the server's to enforce. Its control offers nothing else anyway.
    toBrowser: (options, field) => typeof field.options !== "function" && options,
  },
);
