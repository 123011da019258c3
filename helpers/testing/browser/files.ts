/** jsdom has no way to put a file in an input, so the chosen files are kept here, and shown wherever a page looks. */
import type { DOMWindow } from "jsdom";

const chosen = new WeakMap<HTMLInputElement, FileList>();
/** Required inputs that lack the attribute for the moment. */
const waived = new WeakSet<HTMLInputElement>();

function fileInputsIn(document: Document): HTMLInputElement[] {
  return [...document.querySelectorAll("input")].filter(({ type }) => type === "file");
}

export function fileList(window: DOMWindow, files: readonly File[]): FileList {
  return Object.create(window.FileList.prototype, {
    ...Object.fromEntries(files.map((value, at) => [at, { value, enumerable: true }])),
    length: { value: files.length },
    item: { value: (at: number) => files[at] ?? null },
  });
}

/** A form's entries with the chosen files. jsdom gives one empty file for each file input, in their order. */
export function withFiles(form: HTMLFormElement, entries: [string, string | File][]): [string, string | File][] {
  const inputs = fileInputsIn(form.ownerDocument).filter(
    (input) => input.form === form && input.name && !input.matches(":disabled"),
  );
  return entries.flatMap(([name, value]) => {
    const files = typeof value === "string" ? [] : [...(inputs.shift()?.files ?? [])];
    return (files.length ? files : [value]).map((each): [string, string | File] => [name, each]);
  });
}

function installInputMembers(window: DOMWindow): void {
  const { prototype } = window.HTMLInputElement;
  type Getter = (files: FileList, own: never, input: HTMLInputElement) => unknown;
  type Setter = (input: HTMLInputElement, value: unknown) => unknown;
  /** `get` is used while the input has files, and `set` in place of jsdom's if it gives true. */
  const override = (name: string, get: Getter, set?: Setter): void => {
    const own = Object.getOwnPropertyDescriptor(prototype, name) as PropertyDescriptor;
    Object.defineProperty(prototype, name, {
      get(this: HTMLInputElement): unknown {
        const [files, value] = [chosen.get(this), own.get?.call(this)];
        return files?.length && this.type === "file" ? get(files, value as never, this) : value;
      },
      set(this: HTMLInputElement, value: unknown): void {
        if (!set?.(this, value)) own.set?.call(this, value);
      },
    });
  };
  const choose: Setter = (input, files) => files instanceof window.FileList && chosen.set(input, files as FileList);
  const clear: Setter = (input, text) => void (text || chosen.delete(input));
  override("files", (files) => files, choose);
  override("value", (files) => `C:\\fakepath\\${files[0]?.name}`, clear);
  override(
    "required",
    (_files, own, input) => own || waived.has(input),
    (input) => void waived.delete(input),
  );
  override("validity", (_files, own: ValidityState) => {
    const corrected: Record<PropertyKey, boolean> = { valueMissing: false, valid: !own.customError };
    return new Proxy(own, { get: (_own, name) => corrected[name] ?? Reflect.get(own, name) });
  });
}

/** jsdom would find a required input empty, so an input with files is not required while jsdom checks a form. */
function waiveRequired(window: DOMWindow): void {
  const checks = ["checkValidity", "reportValidity"];
  const methods: [object, string[]][] = [
    [window.HTMLElement.prototype, ["click"]],
    [window.HTMLInputElement.prototype, checks],
    [window.HTMLFormElement.prototype, [...checks, "requestSubmit"]],
  ];
  for (const [prototype, names] of methods) {
    for (const name of names) {
      const own = Reflect.get(prototype, name);
      Reflect.set(prototype, name, function (this: Element, ...given: unknown[]): unknown {
        const filled = fileInputsIn(window.document).filter((each) => each.hasAttribute("required") && each.files?.[0]);
        for (const input of filled) {
          waived.add(input);
          input.removeAttribute("required");
        }
        try {
          return Reflect.apply(own, this, given);
        } finally {
          for (const input of filled) if (waived.has(input)) input.required = true;
        }
      });
    }
  }
}

/** jsdom 26 and 27 read a file only through a `FileReader`. */
function installReading(window: DOMWindow): void {
  const prototype = window.Blob.prototype as Blob;
  prototype.arrayBuffer ??= function (this: Blob): Promise<ArrayBuffer> {
    const reader = new window.FileReader();
    reader.readAsArrayBuffer(this);
    return new Promise((resolve) => reader.addEventListener("load", () => resolve(reader.result as ArrayBuffer)));
  };
  prototype.text ??= async function (this: Blob): Promise<string> {
    return Buffer.from(new Uint8Array(await this.arrayBuffer())).toString();
  };
}

export function installFiles(window: DOMWindow): void {
  installInputMembers(window);
  waiveRequired(window);
  installReading(window);
  const forget = (event: Event): void => {
    if (event.defaultPrevented) return;
    for (const input of fileInputsIn(window.document)) if (input.form === event.target) chosen.delete(input);
  };
  window.addEventListener("reset", forget);
  window.DataTransfer ??= class {
    readonly #files: File[] = [];
    readonly items = { add: (file: File): void => void this.#files.push(file) };
    get files(): FileList {
      return fileList(window, [...this.#files]);
    }
  };
}
