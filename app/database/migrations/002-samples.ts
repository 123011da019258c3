import { type Kysely, sql } from "kysely";

type Row = Record<string, unknown>;

// SQLite's driver takes no boolean as a parameter.
const YES = sql`true`;
const NO = sql`false`;

const QUESTIONNAIRES = {
  "Team lunch": {
    "Which day suits you?": ["Tuesday", "Thursday", "Friday"],
    "What shall we eat?": ["Noodles", "Pizza", "Salad"],
    "Anything we should know?": [],
  },
  "Delivery feedback": {
    "Did your parcel arrive on time?": ["Yes", "No"],
    "What could we do better?": [],
  },
};

const PRODUCTS = [
  ["Desk lamp", "39.90", 14],
  ["Dotted notebook", "7.50", 120],
  ["Fountain pen", "24.00", 32],
  ["Ink, midnight blue", "6.80", 58],
  ["Monitor stand", "45.00", 9],
  ["Oak desk", "489.00", 3],
  ["Paper tray", "12.25", 41],
  ["Pencil set", "4.99", 200],
  ["Sticky notes", "2.10", 340],
  ["Swivel chair", "219.00", 6],
  ["Wall calendar", "11.00", 0],
  ["Whiteboard", "74.50", 5],
] as const;

/** The samples are a migration, so they are added once and stay deleted. All of them are invented. */
export async function up(db: Kysely<Record<string, Row>>): Promise<void> {
  const add = async (table: string, row: Row): Promise<unknown> =>
    (await db.insertInto(table).values(row).returning("id").executeTakeFirstOrThrow()).id;
  const addRows = async (table: string, parent: Row, rows: Row[]): Promise<void> => {
    for (const [position, row] of rows.entries()) await add(table, { ...parent, ...row, position });
  };
  const addCategory = (name: string, parent_id: unknown = null, position = 0) =>
    add("categories", { name, parent_id, position });

  const user_id = await add("users", { name: "Sales desk", registered: YES, email: "sales@example.com" });
  await add("users", { name: "Support desk", registered: YES, email: "support@example.com" });
  await add("users", { name: "Showroom guest", registered: NO, email: "" });

  for (const [title, questions] of Object.entries(QUESTIONNAIRES)) {
    const questionnaire_id = await add("questionnaires", { title });
    for (const [position, [text, labels]] of Object.entries(questions).entries()) {
      const question_id = await add("questions", { questionnaire_id, text, position });
      const choices = labels.map((label) => ({ label }));
      await addRows("choices", { question_id }, choices);
    }
  }

  const furniture = await addCategory("Furniture");
  await addRows("categories", { parent_id: await addCategory("Desks", furniture) }, [
    { name: "Standing desks" },
    { name: "Corner desks" },
  ]);
  await addCategory("Chairs", furniture, 1);
  await addRows("categories", { parent_id: await addCategory("Stationery") }, [{ name: "Paper" }, { name: "Pens" }]);
  await addCategory("Lighting");

  const order_id = await add("orders", { customer: "Example Rocket Works", user_id, due_on: "2030-03-14" });
  await addRows("lines", { order_id }, [
    { item: "Oak desk", quantity: 2, price: "489.00" },
    { item: "Swivel chair", quantity: 2, price: "219.00" },
    { item: "Desk lamp", quantity: 3, price: "39.90" },
  ]);
  await add("addresses", { order_id, street: "1 Sample Street", postcode: "00000", city: "Exampleton" });
  await db.insertInto("categories_orders").values({ order_id, category_id: furniture }).execute();

  for (const [name, price, stock] of PRODUCTS) await add("products", { name, price, stock });

  const note_id = await add("notes", {
    title: "Showroom opening",
    body: "Doors open at ten. Keep the big desk clear.",
  });
  await addRows("tasks", { note_id }, [
    { text: "Print the price list", done: YES },
    { text: "Order coffee", done: NO },
  ]);
}
