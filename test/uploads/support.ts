import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { JSDOM } from "jsdom";
import { defineModel, field, hasMany } from "knockform";
import { folderIn } from "../../helpers/express/uploads/folder.js";
import { folderOf } from "../express/support.js";
import { startSite } from "../support/site.js";

export const MEGABYTE = 1024 * 1024;

const Take = defineModel("take", { sound: field.file() });
const Track = defineModel("track", { notes: field.file(), takes: hasMany(Take, { allowDestroy: true }) });
export const Album = defineModel("album", {
  title: field.string({ presence: true, validate: (title) => title !== "no" }),
  front: field.file({ presence: true, accept: ".txt" }),
  scans: field.list(field.file()),
  tracks: hasMany(Track, { allowDestroy: true, rejectIf: "allBlank" }),
});

export const file = (name, text = `text of ${name}`) => new File([text], name, { type: "text/plain" });

/** A site whose uploads go to a folder of its own. */
export async function uploadSite({ uploads, ...settings } = {}) {
  const directory = folderOf({});
  const errors = [];
  const onError = (error) => errors.push(error);
  const site = await startSite({ uploads: { directory, ...uploads }, onError, ...settings });
  const folder = folderIn(uploads?.directory ?? directory);
  return { site, errors, folder, left: () => (existsSync(folder) ? readdirSync(folder) : []) };
}

/** The files in a folder that a process has open, with or without a name. Only Linux tells. */
export function openFiles(folder, pid = "self") {
  return readdirSync(`/proc/${pid}/fd`).filter((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`).startsWith(folder);
    } catch {
      return false;
    }
  });
}

/** A page as a browser without JavaScript has it. Submitting leaves it as it is, so doing that twice is Back. */
export async function open(url, init) {
  const reply = await fetch(url, { redirect: "manual", ...init });
  const text = await reply.text();
  const parse = () => new JSDOM(text, { url }).window.document;
  const document = parse();
  const texts = (selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent.trim());
  return {
    status: reply.status,
    location: reply.headers.get("location"),
    text,
    document,
    listed: texts("[data-files] label").map((label) => label.replace("Remove ", "")),
    notes: texts(".kf-note"),
    errors: texts("[data-summary] li"),

    /** `values` are texts or files by id. `remove` ticks the boxes of those files, and `press` is a button's value. */
    submit(values = {}, { remove = [], press, headers, to, change } = {}) {
      const form = parse().querySelector("form");
      for (const label of form.querySelectorAll("[data-files] label")) {
        if (remove.includes(label.textContent.replace(" Remove ", ""))) label.control.checked = true;
      }
      const body = new FormData();
      for (const { name, id, type, value, checked, disabled } of form.elements) {
        const isLeftOut = type === "submit" ? value !== press : type === "checkbox" && !checked;
        if (!name || disabled || isLeftOut || type === "button") continue;
        const blank = type === "file" ? "" : value;
        for (const each of [values[id] ?? blank].flat()) body.append(name, each);
      }
      change?.(body);
      return open(to ?? form.action, { method: "POST", body, headers });
    },
  };
}
