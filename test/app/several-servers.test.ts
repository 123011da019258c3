import { createServer, request } from "node:http";
import { visit } from "knockform/testing";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { openPool } from "../store/connect.js";
import { onPostgres } from "../support/databases.js";
import { startExample } from "../support/example-server.js";

const ROWS = 10;

const questionnaire = (title) => ({
  title,
  questions: Array.from({ length: ROWS }, (_, question) => ({
    text: `${title} ${question}`,
    choices: Array.from({ length: ROWS }, (_, choice) => ({ label: `${title} ${question}.${choice}` })),
  })),
});

const post = (server, body) =>
  fetch(`${server.url}/questionnaires`, {
    method: "POST",
    headers: { Accept: "application/json", "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });

onPostgres((engine) => {
  let pool;
  let servers;
  let turn = 0;
  /** Sends each request to the other process than the last. */
  const balancer = createServer((req, res) => {
    const { method, headers } = req;
    const onward = request(servers[turn++ % 2].url + req.url, { method, headers }, (reply) =>
      reply.pipe(res.writeHead(reply.statusCode, reply.headers)),
    );
    req.pipe(onward);
  });

  const query = async (text) => (await pool.query(text)).rows;

  beforeAll(async () => {
    const url = await engine.cluster().createDatabase();
    pool = openPool(url);
    servers = await Promise.all([1, 2].map(() => startExample(url)));
  });
  afterEach(() => engine.cluster().start());
  afterAll(() => Promise.all([pool.end(), ...servers.map((server) => server.stop("SIGKILL"))]));

  test("a visitor does not notice that each request goes to another process", async () => {
    const page = await visit(balancer, "/orders/new");
    await (await page.addRow("lines")).fill({ Item: "Pen", Price: "2.50" });
    await page.submit();
    expect(page.errors).toEqual({ customer: "can't be blank" });
    await page.fill("Customer", "Sample Ltd");
    await page.attach("Attachment", new File(["plan"], "plan.txt"));
    await page.submit();
    expect(page.text).toMatch(/Order was created.*Sample Ltd.*Pen/);
    const file = page.document.querySelector("dd a").getAttribute("href");
    for (const { url } of servers) expect(await (await fetch(url + file)).text()).toBe("plan");
  });

  test("one submission sent to both at once is written once, and both give the same answer", async () => {
    for (let round = 0; round < 5; round++) {
      const page = await visit(balancer, "/questionnaires/new");
      const _submission = page.document.querySelector("[name=_submission]").value;
      const body = { _submission, questionnaire: questionnaire("Twice") };
      const replies = await Promise.all(servers.map((server) => post(server, body)));
      expect(replies.map(({ status }) => status)).toEqual([201, 201]);
      expect(await replies[0].json()).toEqual(await replies[1].json());
    }
    expect(await query("select id from questionnaires where title = 'Twice'")).toHaveLength(5);
  });

  test("after SIGKILL in a stream of saves, every acknowledged record is whole and none is partial", async () => {
    const [doomed, survivor] = servers;
    const acknowledged = [];
    let sent = 0;
    const stream = async () => {
      for (;;) {
        const title = `Stream ${sent++}`;
        const reply = await post(doomed, { questionnaire: questionnaire(title) }).catch(() => undefined);
        if (!reply) return;
        expect(reply.status).toBe(201);
        acknowledged.push(title);
      }
    };
    const streams = Promise.all(Array.from({ length: 6 }, stream));
    await expect.poll(() => acknowledged.length).toBeGreaterThan(10);
    const writing = "select 1 from pg_stat_activity where backend_xid is not null and datname = current_database()";
    await expect.poll(() => query(writing), { interval: 1 }).not.toEqual([]);
    await doomed.stop("SIGKILL");
    await streams;
    await doomed.restart();

    const stored = [];
    for (const { id } of await query("select id from questionnaires where title like 'Stream%'")) {
      const reply = await fetch(`${survivor.url}/questionnaires/${id}`, { headers: { Accept: "application/json" } });
      const { record } = await reply.json();
      expect(record).toMatchObject(questionnaire(record.title));
      stored.push(record.title);
    }
    expect(stored).toEqual(expect.arrayContaining(acknowledged));
  });

  test.each([
    ["/questionnaires/new", "Title", async (page) => (await page.addRow("questions")).fill("Text", "Q1")],
    ["/questionnaires/1/edit", "Title"],
    ["/orders/1/edit", "Customer"],
    ["/users/new", "Name"],
    ["/users/1/edit", "Name"],
  ])("while the database is away %s comes back as typed, and then it saves", async (path, label, prepare) => {
    const page = await visit(balancer, path);
    const typed = () =>
      [...page.document.querySelectorAll("main input[type=text], main select, main input:checked")].map(
        ({ value }) => value,
      );
    await prepare?.(page);
    await page.fill(label, "Typed in the dark");
    const before = typed();

    await engine.cluster().stop();
    await page.submit();
    expect([page.status, page.summary]).toEqual([503, [expect.stringContaining("the database is not answering")]]);
    expect(typed()).toEqual(before);
    const list = await visit(balancer, `/${path.split("/")[1]}`);
    expect([list.status, list.text]).toEqual([503, expect.stringContaining("Back in a moment")]);

    await engine.cluster().start();
    await page.submit();
    expect(page.text).toMatch(/was (created|updated).*Typed in the dark/);
    await page.follow("Edit");
    expect(typed()).toEqual(before);
  });
});
