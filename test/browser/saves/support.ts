import { expect } from "vitest";
import { inForm, whenBound } from "../../support/site.js";
import { openForm, Quiz, textsOf } from "../core/support.js";

/**
 * A form whose writes meet `network.fault`: `"reply"` loses each reply after the save, and a number answers in the
 * application's place. `headers` go on every response.
 */
export async function openWithFaults(newPage, { model = Quiz, headers = {}, ...given } = {}) {
  const network = { fault: undefined, user: "ann" };
  const prepare = (site) =>
    site.before.use((req, res, next) => {
      res.set(headers);
      req.user = { id: network.user };
      if (req.method === "GET") return next();
      if (typeof network.fault === "number") return res.sendStatus(network.fault);
      if (network.fault === "reply") res.end = () => req.socket.destroy();
      next();
    });
  const opened = await openForm(newPage, model, { prepare, ...given });
  const { page, records } = opened;
  return {
    ...opened,
    network,
    /** Does something while the network has a fault. */
    async during(fault, action) {
      network.fault = fault;
      await action();
      network.fault = undefined;
    },
    saveRemotely: () => inForm(page, (form) => form.save()),
    /** Expects each stored quiz, as its title and its questions. */
    expectStored: (...wanted) =>
      expect
        .poll(async () => (await records.store.list()).records.map((each) => [each.title, ...textsOf(each)].join(" ")))
        .toEqual(wanted),
  };
}

export async function goBack(page) {
  await page.goBack();
  await whenBound(page);
}
