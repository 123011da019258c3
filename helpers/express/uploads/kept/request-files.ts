import type { Request, Response } from "express";
import type { FormState } from "../../../model/form/form-state.js";
import { type KeptFiles, keptUrls, lostFiles, worthKeeping } from "../../../model/form/kept-files.js";
import { fileHashes } from "../../../model/form/submissions/digest.js";
import { typeOf } from "../../../model/types/type.js";
import type { KeptUpload } from "../../../model/upload-storage.js";
import { warn } from "../../../warn.js";
import { userMark } from "../../page/privacy.js";
import { isErrorPage } from "../../reply/libraries.js";
import { reportError, settingsOf } from "../../settings.js";
import { startUploads, type UploadSettings } from "../options.js";
import { fetchKept, withoutBytes } from "./fetch.js";
import { type FileToken, newToken, uploadOf } from "./file-token.js";

/** Each token costs a removal, and a sender can make up as many as a request has fields. The rest expire. */
const MOST_POSTED = 1000;

/** The kept files of one request: those whose tokens it posted, and those that its reply lists. */
export class RequestFiles implements KeptFiles {
  /** The forms that were read from the request. */
  readonly forms: FormState[] = [];
  private readonly settings: UploadSettings;
  private readonly posted = new Map<string, FileToken>();
  private readonly added = new Map<string, FileToken>();
  private readonly urls = new Map<File, string>();
  private readonly fetched = new Map<string, File>();
  /** The URLs of the files that the reply lists. Undefined unless the reply has a file control of the form. */
  private listed: Set<string> | undefined;
  private writing: Promise<void> | undefined;
  private hasWrappedEnd = false;

  constructor(private readonly req: Request) {
    this.settings = startUploads(settingsOf(req).uploads);
  }

  /** A visitor may sign in between two requests, so a file that was kept for nobody is anyone's who has its token. */
  private uploadsOf(token: FileToken): KeptUpload[] {
    return [...new Set([userMark(this.req), undefined])].map((user) => uploadOf(token, user));
  }

  /** Notes the posted tokens, those of removed and replaced files too, so that their files can be removed in the end. */
  notePosted(tokens: readonly FileToken[]): void {
    for (const token of tokens.slice(0, MOST_POSTED)) this.posted.set(token.url, token);
    this.wrapEnd();
  }

  /** The token's file without its bytes, under the same token. */
  unfetched(token: FileToken): File {
    const file = withoutBytes(token);
    this.urls.set(file, token.url);
    return file;
  }

  /** The token's file, or else one without bytes that is among `lostFiles`. It rejects if the storage fails. */
  async fetch(token: FileToken): Promise<File> {
    let file = this.fetched.get(token.url);
    for (const upload of token.expiresAt > Date.now() ? this.uploadsOf(token) : []) {
      file ??= await fetchKept(this.settings, token, upload);
    }
    if (!file) {
      file = withoutBytes(token);
      lostFiles.add(file);
    }
    this.fetched.set(token.url, file);
    this.urls.set(file, token.url);
    return file;
  }

  private keep(file: File): void {
    const { storage, expiresIn, totalBytes } = this.settings;
    const hash = fileHashes.get(file);
    if (this.urls.has(file) || !hash) return;
    const token = newToken(file, hash, Math.round(Date.now() + expiresIn * 1000));
    this.urls.set(file, token.url);
    // With keeping switched off, the page still lists the file, so that it is not dropped without a word.
    if (!totalBytes) return void lostFiles.add(file);
    this.added.set(token.url, token);
    this.wrapEnd();
    const put = async (): Promise<void> => {
      if (await storage.put(uploadOf(token, userMark(this.req)), file, totalBytes)) return;
      throw new Error("A file was not kept, because kept uploads are at their cap. See uploads.totalBytes.");
    };
    const writing = Promise.resolve(this.writing)
      .then(put)
      .catch((error) => {
        lostFiles.add(file);
        reportError(this.req, error);
      })
      .then(() => {
        if (this.writing === writing) this.writing = undefined;
      });
    this.writing = writing;
  }

  prepare(form: FormState): Promise<unknown> | undefined {
    for (const row of form.root.all()) {
      for (const field of row.shape.fields) {
        if (typeOf(field).file) for (const file of worthKeeping(form, row, field)) this.keep(file);
      }
    }
    return this.writing;
  }

  list(files: readonly File[]): void {
    this.listed ??= new Set();
    for (const file of files) {
      this.keep(file);
      const url = this.urls.get(file);
      if (url === undefined) continue;
      keptUrls.set(file, url);
      this.listed.add(url);
    }
  }

  /**
   * Removes the files that the reply does not list. Unless the reply is a save or the form, the visitor goes back to the
   * page before, so its files stay. An error page may have been sent after only a part of the form was rendered.
   */
  private async removeUnlisted(res: Response): Promise<void> {
    const leavesPage = this.listed ? !isErrorPage(res) : res.statusCode < 400 && this.forms.every(({ ok }) => ok);
    const unlisted = [...this.added.values(), ...(leavesPage ? this.posted.values() : [])].filter(
      ({ url }) => !this.listed?.has(url),
    );
    await Promise.all(
      unlisted.flatMap((token) => this.uploadsOf(token)).map((each) => this.settings.storage.remove(each)),
    );
  }

  /** A view that is given to `res.render` cannot wait for its files to be written, so the end of the response does. */
  private wrapEnd(): void {
    const { res } = this.req;
    if (this.hasWrappedEnd || !res) return;
    this.hasWrappedEnd = true;
    const { end } = res;
    const finish = (given: Parameters<typeof end>): Response => {
      this.removeUnlisted(res).catch((error) => warn("remove a kept upload", error));
      return end.apply(res, given);
    };
    res.end = ((...given: Parameters<typeof end>) => {
      if (!this.writing) return finish(given);
      // Code that asks whether the request has been answered must find that it has.
      if (!res.headersSent) res.writeHead(res.statusCode);
      this.writing.then(() => finish(given)).catch((error) => res.destroy(error));
      return res;
    }) as typeof end;
  }
}
