import { defineModel, field, hasMany } from "knockform";

// A `tag` is typed once, when its record or row is added. By it the checker knows a row in any page or table.
const tagged = () => ({ tag: field.string({ presence: true }), text: field.string() });
const rows = { allowDestroy: true, orderBy: "position" };

export const Stop = defineModel("stop", tagged());
export const Day = defineModel("day", { ...tagged(), stops: hasMany(Stop, rows) });
/** A rule that only the server can run. The application sets it for each request, and those come one at a time. */
export const serverRule = { refuses: false };
export const Trip = defineModel(
  "trip",
  { ...tagged(), notes: field.string(), files: field.list(field.file()), days: hasMany(Day, rows) },
  { validate: () => !serverRule.refuses || "Bookings are closed" },
);

/** The tag of the one trip that everyone may edit. Any other trip is its maker's alone. */
export const SHARED = "shared";
