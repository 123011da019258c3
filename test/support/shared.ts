import { inject } from "vitest";
import { type Cluster, openCluster } from "./postgres.js";

/** The address of one of the run's services. The same name and options give the same service. */
export async function shared(name, options) {
  const request = { method: "POST", headers: { Connection: "close" }, body: JSON.stringify([name, options]) };
  const reply = await fetch(inject("services"), request);
  if (!reply.ok) throw new Error(`The tests' ${name} did not start. ${await reply.text()}`);
  return reply.json();
}

/**
 * A PostgreSQL server that lasts for the run. Each worker has one, so that a test may stop it or count its
 * connections while another file is running.
 */
export async function sharedPostgres(): Promise<Cluster> {
  return openCluster(await shared("postgres", { worker: process.env.VITEST_POOL_ID }));
}
