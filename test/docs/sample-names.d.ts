// The names that the manual's samples use without an import or a declaration. The README says what they stand for.
import type { Application, Request, RequestHandler, Response } from "express";
import type * as core from "knockform";
import type * as routes from "knockform/express";
import type { Kysely } from "kysely";

declare global {
  const defineModel: typeof core.defineModel;
  const field: typeof core.field;
  const hasMany: typeof core.hasMany;
  const etaEngine: typeof routes.etaEngine;
  const forms: typeof routes.forms;
  const readForm: typeof routes.readForm;
  const readParams: typeof routes.readParams;
  const readQuery: typeof routes.readQuery;
  const renderForm: typeof routes.renderForm;
  const resource: typeof routes.resource;

  const app: Application;
  const req: Request;
  const res: Response;
  const db: Kysely<unknown>;
  const store: core.Store<{ title: string }>;
  const form: core.Form;
  const Post: core.Model<{ title: string }>;
  const Order: core.Model;
  const Search: core.Model;

  const requireSignIn: RequestHandler;
  function sessionToken(req: Request): string;
  function isSessionToken(req: Request, token: string | undefined): boolean;
  function findBooks(search: object): Promise<object[]>;
  function cancel(id: string, reason: unknown): Promise<void>;

  namespace Express {
    interface Request {
      user: { id: number; admin: boolean };
    }
  }
}
