/** A process that saves surveys and prints each one that the store acknowledged. */
import { connect } from "./connect.js";
import { generation, Survey, using } from "./fixtures.js";

const [url, name, rounds] = process.argv.slice(2);
const db = connect(url);
const { store, parse, save } = using(db, Survey);
const report = (line) => new Promise((resolve) => process.stdout.write(`${JSON.stringify(line)}\n`, resolve));

await report("ready");
await new Promise((resolve) => process.stdin.once("data", resolve));
for (let round = 0; round < Number(rounds); round++) {
  const title = `${name} ${round}`;
  const form = await parse(generation(title), undefined, { _submission: title });
  const record = await store.save(form);
  if (!record) throw new Error(JSON.stringify(form.errors));
  await report({ id: record.id, title, ids: form.ids });
  if (name === "twin") continue;
  const next = generation(`${title} again`);
  await save(
    { ...next, questions: [...record.questions.map(({ id }) => ({ id, _destroy: true })), ...next.questions] },
    record,
  );
  await report({ id: record.id, title: next.title });
}
await db.destroy();
process.stdin.destroy();
