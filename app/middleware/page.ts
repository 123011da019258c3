import type { RequestHandler } from "express";

const sections = ["applications", "questionnaires", "users", "orders", "categories", "products", "notes"];

/** Tells the layouts where the visitor is. `?remote=1` asks for a form that saves without leaving the page. */
export const describePage: RequestHandler = (req, res, next) => {
  const query = req.method === "GET" ? req.query : {};
  Object.assign(res.locals, {
    sections,
    section: req.path.split("/")[1]?.toLowerCase(),
    query,
    remote: query.remote === "1",
  });
  next();
};
