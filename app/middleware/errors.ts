import type { ErrorRequestHandler, RequestHandler, Response } from "express";

/** `resource` renders the same view for its own refusals. */
function sendError(res: Response, status: number, reason?: string): void {
  const { errors } = res.locals.words;
  const message = reason ?? (errors[status] ?? errors[status < 500 ? 400 : 500]).text;
  res.status(status).vary("Accept");
  if (res.req.accepts(["html", "json"]) === "json") res.json({ errors: { base: [message] } });
  else res.render("error", { status, message });
}

export const notFound: RequestHandler = (_req, res) => sendError(res, 404);

export const showError: ErrorRequestHandler = (error, _req, res, next) => {
  if (res.headersSent) return next(error);
  const status = error.status ?? 500;
  if (status >= 500) console.error(error);
  sendError(res, status, error.expose ? error.message : undefined);
};
