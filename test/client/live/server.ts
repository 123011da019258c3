/** A process that serves live posts from PostgreSQL, and prints its port. */
import express from "express";
import { etaEngine, forms, resource } from "knockform/express";
import { kyselyStore, postgresChannel } from "knockform/kysely";
import { connect, openPool } from "../../store/connect.js";
import { Post } from "../records/post.js";

const [url, views, port] = process.argv.slice(2);
const app = express().engine("eta", etaEngine()).set("view engine", "eta").set("views", views);
app.use((_req, res, next) => {
  res.set("Content-Security-Policy", "default-src 'self'");
  next();
});
app.use(forms(), resource(Post, { store: kyselyStore(connect(url), Post), live: postgresChannel(openPool(url)) }));
const server = app.listen(Number(port), "127.0.0.1", () => console.log(server.address().port));
