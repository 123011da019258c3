import { afterAll, beforeAll, expect, test } from "vitest";
import { replay, type Scenario } from "../simulation/run.js";
import { type Loopback, listen } from "../simulation/server/loopback.js";

let loopback: Loopback;
beforeAll(async () => {
  loopback = await listen();
});
afterAll(() => loopback.close());

const type = ["ann", "type", { field: 0 }];
const typeAgain = ["ann", "type", { field: 0, again: true }];
const add = ["ann", "add", { to: 0 }];
const chooseFile = ["ann", "chooseFile"];
const release = ["ann", "release", { held: 0 }];
const save = (...fates) => ["ann", "save", { fates }];
const wait = (...fates) => ["ann", "wait", { seconds: 1, fates }];
const back = (source, ...fates) => ["ann", "back", { source, fates }];
const SOURCES = ["the HTTP cache", "the page cache", "the server"];

/** Plays steps, each of which must be possible, and holds them against the promises. */
function keeps(name: string, setup: Scenario["setup"], moves) {
  test(name, async () => {
    const failure = await replay(loopback, { setup, moves });
    expect(failure && `${failure.kind}\n${failure.report}`).toBeUndefined();
  });
}

keeps("saving X, Y and X again stores X", { remote: true }, [type, save(), type, save(), typeAgain, save()]);

for (const outage of ["503 from a proxy", "503 from the database"]) {
  keeps(`a retry that meets a ${outage} makes no second record`, { remote: true, startsNew: true }, [
    add,
    save("reply lost"),
    type,
    save(outage),
    save(),
  ]);
}

keeps("a file that is chosen during an upload is saved too", { remote: true }, [
  chooseFile,
  save("reply held"),
  chooseFile,
  release,
  save(),
]);

for (const source of SOURCES) {
  const savedAndBack = [add, save(), back(source)];
  keeps(`after Back by ${source}, a row that was saved is not added again`, {}, [...savedAndBack, type, save()]);
  keeps(`after Back by ${source}, saving X, Y and X again stores X`, {}, [
    type,
    save(),
    back(source),
    type,
    save(),
    back(source),
    typeAgain,
    save(),
  ]);
  const startsNew = true;
  keeps(`after Back by ${source}, a saved new form is one record`, { startsNew }, [...savedAndBack, save()]);
  keeps(`after Back by ${source}, a saved new form that is changed is another`, { startsNew }, [
    ...savedAndBack,
    type,
    save(),
  ]);
  keeps(`after Back by ${source}, a new form that was changed before its answer is one record`, { startsNew }, [
    save("reply held"),
    type,
    release,
    back(source),
    type,
    save(),
  ]);
}

keeps("a draft keeps the removal of a stored file while another is chosen", { drafts: true }, [
  chooseFile,
  ["ann", "removeFile", { file: 0 }],
  wait(),
  ["ann", "reload"],
  save(),
]);

for (const [when, waits] of Object.entries({
  "as the page is left": [],
  "before the answer": [wait("request lost")],
})) {
  keeps(`a corrected new form is one record though autosave sends it ${when}`, { startsNew: true, autosave: true }, [
    save("request held"),
    add,
    ...waits,
    release,
    back("the server"),
    type,
    save(),
  ]);
}

keeps("a usual form stays if a file is chosen during its upload", {}, [
  chooseFile,
  save("reply held"),
  chooseFile,
  release,
]);

keeps(
  "a new form that is changed while it asks about its last save takes nothing of that record",
  { startsNew: true },
  [add, save(), back("the page cache"), save("reply held"), type, release],
);

keeps("a page from the cache keeps the changes of a newer draft", { drafts: true }, [
  save("422 from a rule"),
  chooseFile,
  save(),
  back("the page cache"),
  ["ann", "removeFile", { file: 1 }],
  wait(),
  back("the HTTP cache", "request lost"),
  save(),
]);

keeps(
  "a draft from a page of errors is the record that Back made by posting again",
  { startsNew: true, drafts: true },
  [save("422 from a rule"), type, ["ann", "leave"], back("the server", "reply held"), ["ann", "openNew"], add, save()],
);

keeps("reloading the answer to a stale save overwrites nobody", {}, [
  ["bob", "type", { field: 1 }],
  ["bob", "save"],
  type,
  save(),
  ["ann", "reload"],
  save(),
]);

keeps("an older submit that Forward posts again overwrites nobody", {}, [
  save("request lost"),
  ["bob", "type", { field: 1 }],
  ["bob", "save"],
  back("the server"),
  ["ann", "reload"],
  save("request held"),
  ["ann", "forward", { source: "the server" }],
  save(),
]);

keeps(
  "a stale save that Back posts again after a page of errors overwrites no row",
  { autosave: true, live: true, rowVersions: true, reusedIds: true, noStore: true },
  [
    ["bob", "colleagueSavesRow", { day: 1 }],
    ["bob", "save", { fates: ["reply held"] }],
    ["ann", "saveAndGoBack", { source: "the server", fates: [] }],
    ["ann", "leave", { fates: ["422 from a rule"] }],
    ["bob", "release", { held: 7, fates: ["401 from a proxy", "reply lost"] }],
    ["bob", "saveAndGoBack", { source: "the server", fates: ["422 from a rule"] }],
    ["ann", "reload", { fates: [] }],
    ["ann", "back", { source: "the HTTP cache", evenFromForm: 5, fates: ["reply lost"] }],
    ["ann", "save", { fates: [] }],
    ["ann", "back", { source: "the page cache", evenFromForm: 3, fates: ["request held", "request held"] }],
    ["bob", "saveAndGoBack", { source: "the HTTP cache", fates: [] }],
  ],
);

const changing = true;
const by = (who, name, choices = {}) => [who, name, choices];
/** A change to a member that has a condition, and the step that hides that member. */
const HIDDEN = {
  "a field": [["typeConditional", { field: 0 }], ["toggleAbroad"]],
  "a file": [["chooseFile"], ["toggleAbroad"]],
  "a field two rows down": [["typeConditional", { field: 3 }], ["toggleAbroad"]],
  "a new row": [
    ["add", { to: 1 }],
    ["changeKind", { day: 0 }],
  ],
};

for (const [what, [change, hide]] of Object.entries(HIDDEN)) {
  const orders = {
    [`another's save hides ${what}`]: [change, hide],
    [`they hide ${what} of another's`]: [hide, change],
  };
  for (const [when, [ours, theirs]] of Object.entries(orders)) {
    const remote = what.includes("row");
    keeps(`a visitor is asked when ${when}`, { changing, remote }, [
      by("ann", ...ours),
      by("bob", ...theirs),
      by("bob", "save"),
      save(),
      by("ann", "answer", { question: 0, theirs: what.includes("field") }),
    ]);
    // A draft holds no file.
    if (what === "a field" || what === "a new row")
      keeps(`a draft asks when ${when}`, { changing, drafts: true }, [
        by("ann", ...ours),
        by("bob", ...theirs),
        by("bob", "save"),
        by("ann", "openEdit", { trip: 0 }),
        by("ann", "answer", { question: 0, theirs: false }),
      ]);
  }
}

const toggle = by("ann", "toggleAbroad");
const typeVisa = by("ann", "typeConditional", { field: 0 });
const changeKind = by("ann", "changeKind", { day: 0 });

for (const [what, change, hide] of [
  ["text", typeVisa, toggle],
  ["a row", by("ann", "add", { to: 1 }), changeKind],
]) {
  keeps(`${what} that was hidden in an unanswered autosave is saved once it is shown`, { changing, autosave: true }, [
    change,
    hide,
    wait("answered", "reply lost"),
    by("ann", "leave"),
    back("the HTTP cache"),
    hide,
  ]);
  keeps(`${what} that was hidden in an autosave is saved once it is shown`, { changing, autosave: true }, [
    change,
    hide,
    wait(),
    wait(),
    hide,
  ]);
}

keeps(
  "a draft's text that was hidden when autosave made the record is saved once it is shown",
  { changing, autosave: true, drafts: true, startsNew: true },
  [typeVisa, toggle, by("ann", "openEdit", { trip: 0 }), by("ann", "openNew"), toggle],
);

keeps(
  "news of a save whose reply was lost does not undo what was typed in a member that it hid",
  { changing, remote: true, live: true },
  [typeVisa, toggle, save("reply lost"), toggle, typeVisa, by("ann", "liveUpdate")],
);

for (const [what, hide] of [
  ["text", ["toggleAbroad"]],
  ["rows", ["changeKind", { day: 0 }]],
]) {
  keeps(`a visitor is asked when another's save shows ${what} that their own had cleared`, { changing }, [
    by("ann", ...hide),
    save(),
    back("the page cache"),
    by("bob", "reload"),
    by("bob", ...hide),
    by("bob", "save"),
    save(),
    by("ann", "answer", { question: 0, theirs: true }),
  ]);
}

const chained = { changing, chained: true };

keeps("a draft leaves no region of a row's earlier country among the choices", { ...chained, drafts: true }, [
  by("ann", "type", { field: 2 }),
  by("bob", "pickCountry", { place: 1, option: 1 }),
  by("bob", "save"),
  by("ann", "openEdit", { trip: 0 }),
]);

keeps("a visitor is asked when another's save hides a field through a computed one", { ...chained, remote: true }, [
  by("ann", "typeChained", { field: 1 }),
  by("bob", "pickCountry", { option: 1 }),
  by("bob", "save"),
  save(),
  wait(),
  by("ann", "answer", { question: 0, theirs: false }),
]);
