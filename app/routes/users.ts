import { type Request, type Response, Router } from "express";
import { type Id, RequestError } from "knockform";
import { formSaved, readForm, readParams, renderForm } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import type { Db } from "../database/tables.js";
import { flash } from "../middleware/flash.js";
import { User } from "../models/user.js";

const path = {
  index: () => "/users",
  new: () => "/users/new",
  show: ({ id }: { id: Id }) => `/users/${id}`,
  edit: ({ id }: { id: Id }) => `/users/${id}/edit`,
};

/** The pages that `resource` would give, written out. Start from these when a page needs more than its hooks. */
export function userRoutes(db: Db): Router {
  const store = kyselyStore(db, User);
  const router = Router();

  const show = (view: string) => async (req: Request<{ id: string }>, res: Response, next: () => void) => {
    const record = await store.find(req.params.id);
    if (!record) return next();
    renderForm(res, view, User.form(record, { locale: res.locals.locale }), { path, record });
  };

  async function save(req: Request, res: Response, id?: string): Promise<void> {
    // Not awaited, so that what was typed comes back even if the user is gone or the database is away.
    const form = await readForm(req, User, { store, record: id ? store.find(id) : undefined });
    const user = form.ok && (await store.save(form));
    if (!user) return renderForm(res, "users/form", form, { path });
    flash(res, id ? "userUpdated" : "userCreated");
    formSaved(res, form, user, path.show(user));
  }

  router.get("/", async (_req, res) => {
    const { records } = await store.list({ sort: "name" });
    res.render("users/index", { path, records });
  });
  router.get("/new", (_req, res) => renderForm(res, "users/form", User.form(), { path }));
  router.post("/", (req, res) => save(req, res));
  router.get("/:id", show("users/show"));
  router.get("/:id/edit", show("users/form"));
  router.patch("/:id", (req, res) => save(req, res, req.params.id));

  router.delete("/:id", async (req, res, next) => {
    // There is nothing to read, but this is what refuses a request from another site.
    await readParams(req);
    try {
      if (!(await store.delete(req.params.id))) return next();
      flash(res, "userDeleted");
    } catch (error) {
      if (!(error instanceof RequestError && error.status === 409)) throw error;
      flash(res, "userInUse");
    }
    res.redirect(303, path.index());
  });

  return router;
}
