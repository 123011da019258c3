import { branchesOf, type Keyword, Keywords } from "./keywords.js";

export interface Choice {
  readonly value: unknown;
  readonly label?: string;
}

/** A union of constants is how a schema gives each choice a title. */
function unionChoices({ source }: Keywords, union: Keyword): Choice[] | undefined {
  const lists = branchesOf(union).map((located) => {
    const branch = new Keywords(source, [located]);
    const list = takeListed(branch);
    const [label] = branch.take<string>("title");
    const types = branch.take("type");
    if (branch.rest().length) return undefined;
    if (!list) return types.includes("null") ? [] : undefined;
    return list.length === 1 ? list.map((choice) => ({ ...choice, label })) : list;
  });
  return lists.includes(undefined) ? undefined : (lists as Choice[][]).flat();
}

function common(lists: readonly Choice[][]): Choice[] | undefined {
  const labelledFirst = lists.find((list) => list.some(({ label }) => label)) ?? lists[0];
  return labelledFirst?.filter(({ value }) => lists.every((list) => list.some((each) => each.value === value)));
}

function takeListed(keywords: Keywords): Choice[] | undefined {
  const lists = [...keywords.take<unknown[]>("enum"), ...keywords.take("const").map((only) => [only])];
  return common(lists.map((values) => values.map((value) => ({ value }))));
}

/** The values that `enum`, `const` and unions of them allow. Undefined if any value is allowed. */
export function takeChoices(keywords: Keywords): Choice[] | undefined {
  const lists = [takeListed(keywords)];
  for (const union of keywords.peek("anyOf", "oneOf")) {
    lists.push(unionChoices(keywords, union));
    if (lists.at(-1)) keywords.drop([union]);
  }
  return common(lists.filter((list) => list !== undefined));
}
