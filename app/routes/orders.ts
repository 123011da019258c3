import type { Router } from "express";
import { resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import { formatCents, totalCents } from "../../public/money.js";
import type { Db } from "../database/tables.js";
import { Category } from "../models/category.js";
import { Order } from "../models/order.js";
import { User } from "../models/user.js";
import { uploads } from "./uploads.js";

export function orderRoutes(db: Db): Router {
  const users = kyselyStore(db, User);
  const categories = kyselyStore(db, Category);
  return resource(Order, {
    store: kyselyStore(db, Order, { files: uploads }),
    context: async () => ({
      users: (await users.list({ sort: "name" })).records,
      categories: (await categories.list({ sort: "name", scope: { parent_id: null } })).records,
    }),
    locals: () => ({ formatCents, totalCents }),
  });
}
