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
