import { defineModel, field, type Lookup, type Store, storeLookup } from "knockform";

declare const firms: Store<{ name: string; city: string }>;
declare function regionsOf(country: string | null): Promise<string[]>;

const byNumber: Lookup<number> = {
  search: async (text) => [[text, 1]],
  find: (ids) => ids.map((id) => ({ label: id.toFixed(), value: id })),
};

const Job = defineModel("job", {
  country: field.string({ options: async () => ["CA"] }),
  region: field.string({
    dependsOn: ["country"],
    options: (_context, { country }: { country: string | null }) => regionsOf(country),
  }),
  city: field.string({ dependsOn: ["region"], options: (_context, { region }) => (region ? ["Ottawa"] : undefined) }),
  firmId: field.integer({ lookup: storeLookup(firms, { label: "name", scope: () => ({ team: 1 }) }) }),
  ownerId: field.integer({ lookup: { search: () => [], find: (ids) => ids.map((id) => id.toFixed()) } }),
  clientIds: field.list(field.integer(), { lookup: byNumber }),
});
export const loading: Promise<void> = Job.form().load();

storeLookup(firms, { label: ({ name, city }) => `${name}, ${city}`, search: ["name", "city"] });
// @ts-expect-error: a firm has no title
storeLookup(firms, { label: "title" });
// @ts-expect-error: a lookup needs find
field.integer({ lookup: { search: () => [] } });
// @ts-expect-error: these ids are numbers
field.string({ lookup: byNumber });

declare function statesOf(country: string): Promise<[name: string, code: string][]>;
declare function townsOf(stateId: number | null, country: "CA" | "DE"): { label: string; value: number }[];
declare const employers: {
  search(text: string): Promise<{ label: string; value: number }[]>;
  find(ids: readonly number[]): Promise<[string, number][]>;
};
declare const ZONES: Record<string, string[]>;

defineModel("application", {
  country: field.string({ options: ["CA", "DE"] }),
  state: field.string({ dependsOn: ["country"], options: (_context, { country }) => statesOf(country) }),
  stateId: field.integer({ presence: true, dependsOn: ["country"], options: (_, { country }) => regionsOf(country) }),
  townIds: field.list(field.integer(), {
    dependsOn: ["stateId", "country"],
    options: (_context, { stateId, country }) => townsOf(stateId, country),
  }),
  zone: field.string({ dependsOn: ["country"], options: (_context, { country }) => ZONES[country] }),
  tax: field.string({ dependsOn: ["country"], options: (_, values) => (values.country === "DE" ? ["VAT"] : []) }),
  employerId: field.integer({
    lookup: { search: (text, _context) => employers.search(text), find: (ids, _context) => employers.find(ids) },
  }),
});
// @ts-expect-error: the choices would not follow a field that dependsOn leaves out
field.string({ dependsOn: ["state"], options: (_context, { country }) => statesOf(country) });
