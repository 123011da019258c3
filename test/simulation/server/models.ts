import { defineModel, field, hasMany } from "knockform";
import { COUNTRIES, guidesOf, regionsOf } from "../checker/rules.js";
import type { Setup } from "../setup.js";

// A `tag` is typed once, when its record or row is added. By it the checker knows a row in any page or table.
const tagged = () => ({ tag: field.string({ presence: true }), text: field.string() });
const rows = { allowDestroy: true, orderBy: "position" };

/** A rule that only the server can run. The application sets it for each request, and those come one at a time. */
export const serverRule = { refuses: false };
const validate = () => !serverRule.refuses || "Bookings are closed";

function plain() {
  const Day = defineModel("day", { ...tagged(), stops: hasMany(defineModel("stop", tagged()), rows) });
  const about = { ...tagged(), notes: field.string() };
  return { Day, about, papers: { files: field.list(field.file()) }, review: {} };
}

/** `checker/rules.ts` says in its own way what this means. */
function changing({ chained }: Setup) {
  const guides = (context, which) =>
    guidesOf(context.user).flatMap((each) => (which(each) ? [[each.name, each.id]] : []));
  const lookup = {
    search: async (text, context) => guides(context, ({ name }) => name.includes(text)),
    find: async (ids, context) => guides(context, ({ id }) => ids.map(Number).includes(id)),
  };
  const place = {
    country: field.string({ options: COUNTRIES }),
    region: field.string({ dependsOn: ["country"], options: async (_context, { country }) => regionsOf(country) }),
  };
  const Stop = defineModel("stop", { ...tagged(), customs: field.string({ when: { "../../abroad": true } }) });
  const Day = defineModel("day", {
    ...tagged(),
    kind: field.string({ presence: true, options: ["tour", "rest"] }),
    hotel: field.string({ when: { kind: "rest" } }),
    border: field.string({ when: { "../abroad": true } }),
    ...(chained && {
      ...place,
      guideId: field.integer({ lookup, when: { kind: "tour" } }),
      claim: field.string({ when: { "../cover": "full", kind: "tour" } }),
    }),
    stops: hasMany(Stop, { ...rows, when: { kind: "tour" } }),
  });
  const about = {
    ...plain().about,
    abroad: field.boolean({ default: true }),
    ...place,
    guideId: field.integer({ lookup }),
    code: field.string({ normalize: (code) => code.toLowerCase() }),
  };
  const when = { abroad: true };
  const compute = ({ days, visa }) =>
    `${days.length}/${days.flatMap((day) => day.stops).length}/${visa ? "visa" : "none"}`;
  const papers = {
    visa: field.string({ when }),
    files: field.list(field.file(), { when }),
    ...(chained && {
      cover: field.string({ when, options: ["basic", "full"] }),
      policy: field.string({ when: { cover: "full" } }),
      permit: field.string({ when: { cold: true } }),
    }),
  };
  const cold = field.boolean({ virtual: true, compute: ({ country }) => country === "north" });
  return { Day, about, papers, review: { total: field.string({ compute }), ...(chained && { cold }) } };
}

/** The models of a run, and the trip's members by the step that they are in, if it has steps. */
export function modelsOf(setup: Setup) {
  const { Day, about, papers, review } = setup.changing ? changing(setup) : plain();
  const groups = { about, papers, days: { days: hasMany(Day, rows) }, review };
  const steps = Object.fromEntries(Object.entries(groups).map(([name, members]) => [name, Object.keys(members)]));
  const members = Object.assign({}, ...Object.values(groups));
  return { Day, steps, Trip: defineModel("trip", members, { validate, ...(setup.steps && { steps }) }) };
}

/** The tag of the one trip that everyone may edit. Any other trip is its maker's alone. */
export const SHARED = "shared";
