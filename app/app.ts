import { fileURLToPath } from "node:url";
import express, { type Express } from "express";
import helmet from "helmet";
import { etaEngine, forms, resource } from "knockform/express";
import { kyselyStore, kyselyUploads } from "knockform/kysely";
import type { Database } from "./database/open.js";
import { notFound, showError } from "./middleware/errors.js";
import { showFlash } from "./middleware/flash.js";
import { languageOf, useLanguage } from "./middleware/language.js";
import { describePage } from "./middleware/page.js";
import { defineApplication } from "./models/application.js";
import { Category } from "./models/category.js";
import { Employer } from "./models/employer.js";
import { Note } from "./models/note.js";
import { defineOrder } from "./models/order.js";
import { Product } from "./models/product.js";
import { Questionnaire } from "./models/questionnaire.js";
import { User } from "./models/user.js";
import { uploadRoutes, uploads } from "./routes/uploads.js";
import { userRoutes } from "./routes/users.js";

const folder = (name: string): string => fileURLToPath(new URL(`../${name}`, import.meta.url));

export function createApp({ db, channel }: Database): Express {
  const categories = kyselyStore(db, Category);
  const Order = defineOrder(kyselyStore(db, User), categories);
  const Application = defineApplication(kyselyStore(db, Employer));

  const app = express();
  app.engine("eta", etaEngine()).set("view engine", "eta").set("views", folder("views"));

  // Safari would apply upgrade-insecure-requests to loopback too, where there is no HTTPS.
  app.use(helmet({ contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } }));
  app.use(express.static(folder("public")));
  app.use(useLanguage, showFlash, describePage);
  // A file that is chosen and not yet saved waits in the database, where every process finds it.
  app.use(forms({ locale: languageOf, uploads: { storage: kyselyUploads(db) } }));

  app.get("/", (_req, res) => res.render("home"));
  app.use(
    "/applications",
    resource(Application, {
      store: kyselyStore(db, Application, { files: uploads }),
      filterable: ["name", "email"],
      searchable: true,
    }),
  );
  app.use("/questionnaires", resource(Questionnaire, { store: kyselyStore(db, Questionnaire) }));
  app.use("/users", userRoutes(db));
  app.use("/orders", resource(Order, { store: kyselyStore(db, Order, { files: uploads }) }));
  app.use("/uploads", uploadRoutes(db));
  // Every node of a tree is a record, so the scope keeps these pages to the roots.
  app.use("/categories", resource(Category, { store: categories, scope: () => ({ parent_id: null }) }));
  app.use(
    "/products",
    resource(Product, {
      store: kyselyStore(db, Product),
      perPage: 8,
      sortable: ["name", "stock"],
      filterable: ["name"],
    }),
  );
  app.use("/notes", resource(Note, { store: kyselyStore(db, Note), live: channel ?? true }));

  app.use(notFound, showError);
  return app;
}
