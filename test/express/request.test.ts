import { once } from "node:events";
import { connect } from "node:net";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import express from "express";
import { defineModel, field, hasMany, RequestError } from "knockform";
import { forms, readForm, readParams } from "knockform/express";
import request from "supertest";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Comment, formApp, JSON_TYPE, listen, Post, pageOf, showingErrors, textsOf } from "./support.js";

const FORM = "application/x-www-form-urlencoded";
const Upload = Post.extend({ cover: field.file(), photos: field.list(field.file()) });

async function multipart(entries) {
  const data = new FormData();
  for (const [name, value] of entries) data.append(name, value);
  const encoded = new Response(data);
  return { type: encoded.headers.get("content-type"), body: Buffer.from(await encoded.arrayBuffer()) };
}

function post(app, type, body) {
  return request(app)
    .post("/posts")
    .accept(JSON_TYPE)
    .type(type)
    .serialize((sent) => sent)
    .send(body);
}

/** A socket on which a POST's headers have been sent, and the text that it has received. */
async function openPost(app, headers) {
  const socket = connect((await listen(app)).port, "127.0.0.1");
  onTestFinished(() => socket.destroy());
  socket.write(`POST /posts HTTP/1.1\r\nHost: localhost\r\nAccept: ${JSON_TYPE}\r\n${headers.join("\r\n")}\r\n\r\n`);
  return { socket, reply: async () => String((await once(socket, "data"))[0]) };
}

describe("the same form gives the same result", () => {
  const parsers = {
    "no parser": [],
    "extended urlencoded and json": [express.urlencoded({ extended: true }), express.json()],
    "flat urlencoded": [express.urlencoded({ extended: false })],
    raw: [express.raw({ type: "*/*" })],
    text: [express.text({ type: [FORM, JSON_TYPE] })],
  };

  describe.each(Object.entries(parsers))("after %s", (_, before) => {
    it.each([3, 22, 101])("with %i rows out of order, in every encoding", async (length) => {
      const keys = Array.from({ length }, (_, index) => (length - index) * 2);
      const entries = (blank) => [
        ["post[title]", "Café + 50% & more"],
        ["post[published]", "0"],
        ["post[published]", "1"],
        ...keys.map((key) => [`post[comments_attributes][${key}][text]`, key === blank ? "" : `row ${key}`]),
        ["post[_order][comments]", keys.join(",")],
      ];
      const comments = (blank) =>
        Object.fromEntries(keys.map((key) => [key, { text: key === blank ? "" : `row ${key}` }]));
      const encodings = [
        (blank) => ({ type: FORM, body: String(new URLSearchParams(entries(blank))) }),
        (blank) => multipart(entries(blank)),
        (blank) => {
          const sent = {
            title: "Café + 50% & more",
            published: true,
            comments: comments(blank),
            _order: { comments: String(keys) },
          };
          return { type: JSON_TYPE, body: JSON.stringify({ post: sent }) };
        },
      ];
      const { app, saved } = formApp({ before });
      for (const encode of encodings) {
        const [invalid, valid] = [await encode(4), await encode()];
        await post(app, invalid.type, invalid.body).expect(422, { errors: { "comments[4].text": ["can't be blank"] } });
        await post(app, valid.type, valid.body).expect(201);
      }
      const values = {
        title: "Café + 50% & more",
        stars: null,
        published: true,
        comments: keys.map((key) => ({ text: `row ${key}` })),
      };
      expect(saved).toEqual([values, values, values]);
    });
  });

  it("after a parser that leaves fields and files as multer does", async () => {
    const likeMulter = (req, _res, next) => {
      const rows = Object.assign([], { 2: { text: "second" }, 7: { text: "first" } });
      const post = { title: "A", published: ["0", "1"], comments_attributes: rows, _order: { comments: "7,2" } };
      const originalname = Buffer.from("é.txt").toString("latin1");
      const file = { originalname, mimetype: "text/plain", size: 2, buffer: Buffer.from("hi") };
      req.body = Object.assign(Object.create(null), { post });
      req.files = [{ ...file, fieldname: "post[comments_attributes][2][photo]" }];
      req.resume().on("end", next);
    };
    const model = Post.extend({ comments: hasMany(Comment.extend({ photo: field.file() })) });
    const { app, saved } = formApp({ model, before: [likeMulter] });
    await request(app).post("/posts").field("post[title]", "A").expect(303);
    const comments = [
      { text: "first", photo: null },
      { text: "second", photo: { name: "é.txt" } },
    ];
    expect(saved).toMatchObject([{ published: true, comments }]);
    expect(await saved[0].comments[1].photo.text()).toBe("hi");
  });

  it("after a parser that leaves an empty body without reading", async () => {
    const { app } = formApp({ before: [(req, _res, next) => next(void Object.assign(req, { body: {} }))] });
    await post(app, FORM, "post[title]=A").expect(201);
  });

  it("when it is read twice, and without forms()", async () => {
    const app = express().post("/posts", async (req, res) => {
      const [params, first] = await Promise.all([readParams(req), readForm(req, Post)]);
      res.json([params, first.values.title, (await readForm(req, Post)).values.title]);
    });
    await post(app, FORM, "post[title]=A").expect([{ post: { title: "A" } }, "A", "A"]);
  });

  const json = JSON.stringify({ post: { title: "é" } });

  it.each([
    ["gzip", JSON_TYPE, gzipSync(json), "gzip"],
    ["deflate", FORM, deflateSync("post[title]=%C3%A9"), "deflate"],
    ["brotli", JSON_TYPE, brotliCompressSync(json), "br"],
    ["a byte-order mark", JSON_TYPE, `\ufeff${json}`],
    ["a byte-order mark before a form", FORM, "\ufeffpost[title]=é"],
    ["UTF-16", JSON_TYPE, Buffer.from(`\ufeff${json}`, "utf16le")],
    ["declared Latin-1", `${FORM}; charset=ISO-8859-1`, "post[title]=%E9"],
    ["a JSON suffix", "application/merge-patch+json", json],
  ])("with %s", async (_, type, body, encoding = "identity") => {
    const { body: reply } = await post(formApp().app, type, body).set("Content-Encoding", encoding).expect(201);
    expect(reply.record.title).toBe("é");
  });
});

describe("a malformed request is a 400 that names the cause", () => {
  it.each([
    [FORM, "", 'no "post"'],
    [FORM, "title=A", 'no "post"'],
    [FORM, "post[title]=%E9", "percent-encoded"],
    [FORM, "post[title]=A&_intent=explode", "_intent"],
    [`${FORM}; charset=klingon`, "post[title]=A", "klingon"],
    [JSON_TYPE, Buffer.from('{"post":{"title":"é"}}', "latin1"), "Send UTF-8"],
    [JSON_TYPE, "{", "not valid JSON"],
    [JSON_TYPE, '"post[title]=A"', "must be an object"],
    [JSON_TYPE, "[]", "must be form data or an object"],
    [JSON_TYPE, `{"post":${"[".repeat(50_000)}${"]".repeat(50_000)}}`, "nested too deeply"],
    ["text/plain", "post[title]=A", "text/plain"],
    ["multipart/form-data", "x", "Boundary"],
    ["multipart/form-data; boundary=b", "--b\r\nnonsense\r\n\r\n", "Malformed part header"],
    [
      "multipart/form-data; boundary=b",
      '--b\r\nContent-Disposition: form-data; name="a"; filename="a"\r\n\r\nx',
      "end of form",
    ],
    [FORM, "post[title]=A", "not valid gzip", "gzip"],
    [FORM, "post[title]=A", "zip", "zip"],
  ])("%s, case %#", async (type, sent, cause, encoding = "identity") => {
    const { body } = await post(formApp().app, type, sent).set("Content-Encoding", encoding).expect(400);
    expect(body).toEqual({ errors: { base: [expect.stringContaining(cause)] } });
  });

  it("and a browser is told to go back instead of seeing an empty form", async () => {
    const page = pageOf(await request(formApp().app).post("/posts").send("_intent=<b>").expect(400));
    expect(page.querySelector("form, b")).toBeNull();
    expect(textsOf(page, "p")).toEqual([expect.stringContaining('"<b>"'), expect.stringContaining("Go back")]);
  });

  it("and an upload that is cut off is not ok", async () => {
    let settle;
    const form = new Promise((resolve) => {
      settle = resolve;
    });
    const app = express().post("/posts", (req) => {
      settle(readForm(req, Upload));
      opened.socket.destroy();
    });
    const opened = await openPost(app, ["Content-Type: multipart/form-data; boundary=b", "Content-Length: 9999"]);
    opened.socket.write('--b\r\nContent-Disposition: form-data; name="post[cover]"; filename="a"\r\n\r\nabc');
    expect((await form).errors.fullMessages()).toEqual([expect.stringContaining("cut off")]);
  });
});

describe("limits", () => {
  const file = (size) => new File(["x".repeat(size)], "a.txt");

  it.each([
    ["bytes", 413, [["post[title]", "x".repeat(2000)]]],
    ["fields", 413, Array.from({ length: 11 }, (_, index) => [`f${index}`, ""])],
    ["rows", 413, [0, 1, 2].map((key) => [`post[comments][${key}][text]`, "x"])],
    ["depth", 400, [["a[b][c][d][e][f][g]", ""]]],
  ])("limits.%s is named in the log, for urlencoded and multipart bodies", async (limit, status, entries) => {
    const log = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const { app, saved } = formApp({
      settings: { limits: { bytes: 1000, fields: 10 } },
      options: { limits: { rows: 2, depth: 4 } },
    });
    const all = [["post[title]", "A"], ...entries];
    for (const { type, body } of [{ type: FORM, body: String(new URLSearchParams(all)) }, await multipart(all)]) {
      await post(app, type, body).expect(status, /The form (is|has) /);
      expect(log.mock.calls.splice(0)).toEqual([[expect.stringContaining(`(limits.${limit})`)]]);
    }
    expect(saved).toEqual([]);
  });

  it("files up to the limits arrive whole, with their names, and an empty file input is no file", async () => {
    const { app, saved } = formApp({
      model: Upload,
      settings: { limits: { files: 1, fileBytes: 500_000, bytes: 100 } },
    });
    const cover = new File(["x".repeat(500_000)], '履歴 "é".pdf', { type: "application/pdf" });
    const { type, body } = await multipart([
      ["post[photos][]", new File([], "")],
      ["post[cover]", cover],
      ["post[title]", "A"],
    ]);
    await post(app, type, body).accept("html").expect(303);
    expect(saved[0]).toMatchObject({ photos: [], cover: { name: cover.name, type: cover.type, size: cover.size } });
    expect(await saved[0].cover.text()).toBe(await cover.text());
  });

  it.each([
    ["fileBytes", [["post[cover]", file(3_000_000)]]],
    ["files", [1, 2, 3].map((size) => ["post[photos][]", file(size)])],
  ])("over limits.%s, the other fields come back as typed", async (limit, files) => {
    const { app, saved } = formApp({ model: Upload, settings: { limits: { files: 2, fileBytes: 1000 } } });
    const { type, body } = await multipart([["post[stars]", "four"], ...files, ["post[title]", "After"]]);
    const page = pageOf(await post(app, type, body).accept("html").expect(413));
    expect(["post_stars", "post_title"].map((id) => page.getElementById(id).value)).toEqual(["four", "After"]);
    expect(textsOf(page, ".kf-summary li")).toEqual([
      expect.stringContaining(limit === "files" ? "too many files" : "A file is too large"),
    ]);
    expect(saved).toEqual([]);
  });

  it("a small body that inflates past the limit is refused", async () => {
    await post(formApp().app, FORM, gzipSync(Buffer.alloc(30_000_000, "a")))
      .set("Content-Encoding", "gzip")
      .expect(413);
  });

  const part = (rest) =>
    `--b\r\nContent-Disposition: form-data; name="post[cover]"${rest}\r\n\r\n${"x".repeat(600_000)}`;

  it.each([
    ["a declared length", FORM, ""],
    ["a field", "multipart/form-data; boundary=b", part("")],
    ["a file", "multipart/form-data; boundary=b", part('; filename="a"')],
    ["a preamble", "multipart/form-data; boundary=b", "x".repeat(600_000)],
  ])("%s over the limit is answered although the rest never comes", async (_, type, start) => {
    const { app } = formApp({ model: Upload, settings: { limits: { bytes: 1000, fileBytes: 1000 } } });
    const { socket, reply } = await openPost(app, [`Content-Type: ${type}`, "Content-Length: 999999999"]);
    socket.write(start);
    expect(await reply()).toMatch(/^HTTP\/1.1 413/);
  });

  it.each(["keep-alive", "close"])(
    "a client that reads only after sending everything gets its 413 (%s)",
    async (mode) => {
      const size = 30_000_000;
      const { socket, reply } = await openPost(formApp().app, [
        `Content-Type: ${FORM}`,
        `Content-Length: ${size}`,
        `Connection: ${mode}`,
      ]);
      await new Promise((resolve, reject) =>
        socket.write(Buffer.alloc(size, "a"), (error) => (error ? reject(error) : resolve())),
      );
      expect(await reply()).toMatch(/^HTTP\/1.1 413/);
    },
  );
});

describe("cross-site writes", () => {
  it.each([
    [201, {}],
    [201, { "Sec-Fetch-Site": "same-origin", Origin: "null" }],
    [201, { "Sec-Fetch-Site": "none" }],
    [201, { Origin: "https://shop.test" }],
    [201, { Origin: "https://shop.test", Host: "SHOP.test:443" }],
    [201, { Origin: "https://public.test", "X-Forwarded-Host": "public.test, inner.test" }],
    [201, { "Sec-Fetch-Site": "cross-site", Origin: "https://friend.test" }],
    [403, { "Sec-Fetch-Site": "cross-site" }],
    [403, { "Sec-Fetch-Site": "cross-site", Origin: "http://shop.test" }],
    [403, { "Sec-Fetch-Site": "same-site", Origin: "https://blog.shop.test" }],
    [403, { Origin: "https://shop.test.other.test" }],
    [403, { Origin: "https://shop.test:8443" }],
    [403, { Origin: "http://friend.test" }],
    [403, { Origin: "null" }],
  ])("give %i for %j", async (status, headers) => {
    const { app, saved } = formApp({ settings: { trustedOrigins: ["https://Friend.test/"] } });
    await post(app, FORM, "post[title]=A")
      .set({ Host: "shop.test", ...headers })
      .expect(status);
    expect(saved).toHaveLength(status === 201 ? 1 : 0);
  });

  it("make readParams reject", async () => {
    const app = express().delete("/", (req, res) =>
      readParams(req).then(res.json.bind(res), (error) => res.json([error instanceof RequestError, error.status])),
    );
    await request(app).delete("/").expect({});
    await request(app).delete("/").set("Origin", "https://other.test").expect([true, 403]);
  });

  it("need the token when there is a hook, in the body or the header", async () => {
    const { app } = formApp({
      settings: { csrf: { token: () => "t0ken", verify: async (_req, token) => token === "t0ken" } },
    });
    expect(pageOf(await request(app).get("/posts")).querySelector("[name=_csrf]").value).toBe("t0ken");
    await post(app, FORM, "post[title]=A&_csrf=t0ken").expect(201);
    await post(app, JSON_TYPE, '{"post":{"title":"A"}}').set("X-CSRF-Token", "t0ken").expect(201);
    await post(app, FORM, "post[title]=A&_csrf=old").expect(403, /CSRF token/);
    await post(app, FORM, "post[title]=A").expect(403);
  });
});

describe("an existing app", () => {
  it("keeps its raw bodies and its cross-site webhooks", async () => {
    const app = express()
      .use(forms())
      .post("/posts", express.raw({ type: "*/*" }), (req, res) => res.send(String(req.body)));
    await post(app, FORM, "b=%ZZ&_method=DELETE")
      .set("Origin", "https://other.test")
      .expect(200, "b=%ZZ&_method=DELETE");
  });

  it("honours _method only on a same-site POST, and only for writes", async () => {
    const app = express().use(forms(), (req, res) => res.send(req.method));
    await request(app).post("/?a=1&_method=patch").expect("PATCH");
    await request(app).post("/?_method=GET").expect("POST");
    await request(app).get("/?_method=DELETE").expect("GET");
    await request(app)
      .post("/?_method=DELETE")
      .set("Sec-Fetch-Site", "cross-site")
      .expect(403, /cross-site/);
  });

  it("is told when a middleware took the body", async () => {
    await post(formApp({ before: [(req, _res, next) => req.resume().on("end", next)] }).app, FORM, "a=1").expect(
      500,
      /earlier middleware/,
    );
  });

  it("is told of mistakes in a call", async () => {
    expect(() => forms({ trustedOrigins: ["example.com"] })).toThrow("whole origins");
    expect(() => forms({ limit: {} })).toThrow('Did you mean "limits"');
    expect(() => forms({ theme: "bootsrap" })).toThrow('Did you mean "bootstrap"');
    expect(() => forms({ csrf: { token() {} } })).toThrow("verify");
    await request(showingErrors(express().use(forms)))
      .get("/")
      .expect(/app\.use\(forms\(\)\)/);
    await expect(readForm(Post)).rejects.toThrow("Express's req");
  });
});

it("a rule whose database is away gives 503 with the form as typed, and any other failure is the app's", async () => {
  const causes = [];
  const validate = async (title) =>
    Promise.reject(Object.assign(new Error(title), title === "away" && { status: 503 }));
  const model = defineModel("post", { title: field.string({ validate }) });
  const { app } = formApp({ model, settings: { onError: ({ message }) => causes.push(message) } });
  const page = pageOf(
    await request(app)
      .post("/posts")
      .send("post[title]=away")
      .expect(503, /not answering/),
  );
  expect(page.getElementById("post_title").value).toBe("away");
  await post(app, FORM, "post[title]=bug").expect(500, "bug");
  expect(causes).toEqual(["away"]);
});
