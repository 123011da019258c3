/** A visitor's cookies: one jar for requests and `document.cookie`, kept in step with that of a supertest agent. */
import type * as Jsdom from "jsdom";

type Cookie = NonNullable<ReturnType<Jsdom.CookieJar["setCookieSync"]>>;
type SetOptions = Parameters<Jsdom.CookieJar["setCookieSync"]>[2];

interface AgentCookie {
  readonly name: string;
  readonly value: string;
  readonly path?: string;
  readonly secure?: boolean;
  readonly noscript?: boolean;
  readonly expiration_date: number;
}

interface Access {
  readonly domain: string;
  readonly path: string;
  readonly secure: true;
}

/** The little that is used of a supertest agent's `jar`. */
export interface AgentJar {
  getCookie(name: string, access: Access): AgentCookie | undefined;
  getCookies(access: Access): AgentCookie[];
  setCookie(text: string, domain: string, path: string): unknown;
}

/** An agent's jar, and the host name under which the agent files what the application sets. */
export interface AgentCookies {
  readonly jar: AgentJar;
  readonly host: string;
}

const LARGEST = 4096;
const LOOPBACK = /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\])$/;

/** A browser treats a loopback address as secure. */
function addressOf(given: string | URL): URL {
  const url = new URL(given);
  if (LOOPBACK.test(url.hostname)) url.protocol = "https:";
  return url;
}

/** Applies the rules of a browser that jsdom's jar lacks. It gives false for a cookie that a browser refuses. */
function applyBrowserRules(cookie: Cookie, url: URL): boolean {
  // The jar would count `Max-Age` from the cookie's last use.
  if (typeof cookie.maxAge === "number") {
    const expires = new Date(cookie.maxAge > 0 ? Math.min(Date.now() + cookie.maxAge * 1000, 2 ** 47) : 0);
    Object.assign(cookie, { expires, maxAge: null });
  }
  if (cookie.domain === url.hostname && /^(?:[\d.]+|[^.]+)$/.test(url.hostname)) cookie.domain = null;
  if (Buffer.byteLength(cookie.key + cookie.value) > LARGEST) return false;
  return cookie.secure ? url.protocol === "https:" : cookie.sameSite !== "none";
}

/** The agent's side of the cookies, so that its own requests and the pages are one visitor. */
class AgentSync {
  /** Each of the agent's cookies that has been seen, with its copy in the pages' jar. */
  private readonly copies = new Map<AgentCookie, Cookie | undefined>();

  constructor(private readonly agent: AgentCookies) {}

  private access(path = "/"): Access {
    return { domain: this.agent.host, path, secure: true };
  }

  private forgetDropped(onDropped?: (copy: Cookie) => void): void {
    for (const [cookie, copy] of this.copies) {
      if (this.agent.jar.getCookie(cookie.name, this.access(cookie.path))) continue;
      this.copies.delete(cookie);
      if (copy) onDropped?.(copy);
    }
  }

  /** Takes over what the agent's own requests have set or cleared. */
  take(url: URL, keep: (text: string) => Cookie | undefined): void {
    this.forgetDropped((copy) => copy.setExpires(new Date(0)));
    for (const cookie of this.agent.jar.getCookies(this.access(url.pathname))) {
      if (this.copies.has(cookie)) continue;
      const { name, value, path = "/", secure, noscript, expiration_date: expires } = cookie;
      const until = Number.isFinite(expires) && `Expires=${new Date(expires).toUTCString()}`;
      const parts = [`${name}=${value}`, `Path=${path}`, until, secure && "Secure", noscript && "HttpOnly"];
      this.copies.set(cookie, keep(parts.filter(Boolean).join("; ")));
    }
  }

  /** The agent knows neither the page's host nor its protocol, so it gets the cookie without `Domain` and `Secure`. */
  give(copy: Cookie): void {
    if (!copy.key) return;
    const path = copy.path ?? "/";
    const until = copy.expires instanceof Date ? `; Expires=${copy.expires.toUTCString()}` : "";
    const given = this.agent.jar.setCookie(`${copy.key}=${copy.value}; Path=${path}${until}`, this.agent.host, path);
    for (const cookie of given ? [given].flat() : []) this.copies.set(cookie as AgentCookie, copy);
    this.forgetDropped();
  }
}

function createJar({ CookieJar, toughCookie }: typeof Jsdom, sync?: AgentSync): Jsdom.CookieJar {
  return new (class extends CookieJar {
    #keep(text: string | Cookie, url: URL, options?: SetOptions): Cookie | undefined {
      const cookie = toughCookie.Cookie.parse(String(text), { loose: true });
      if (!cookie || !applyBrowserRules(cookie, url)) return undefined;
      return super.setCookieSync(cookie, url.href, { ...options, ignoreError: true });
    }

    #current(address: string): URL {
      const url = addressOf(address);
      sync?.take(url, (text) => this.#keep(text, url));
      return url;
    }

    override setCookieSync(text: string | Cookie, address: string, options?: SetOptions): Cookie | undefined {
      const cookie = this.#keep(text, this.#current(address), options);
      if (cookie) sync?.give(cookie);
      return cookie;
    }

    override getCookieStringSync(address: string, options?: { http?: boolean }): string {
      return super.getCookieStringSync(this.#current(address).href, options);
    }
  })();
}

const jars = new WeakMap<AgentJar, Jsdom.CookieJar>();

/** Pages that share an agent share a jar. */
export function cookieJarFor(jsdom: typeof Jsdom, agent?: AgentCookies): Jsdom.CookieJar {
  if (!agent) return createJar(jsdom);
  const jar = jars.get(agent.jar) ?? createJar(jsdom, new AgentSync(agent));
  jars.set(agent.jar, jar);
  return jar;
}

/** The `Cookie` header: those that the test gave, unless the jar has one of that name, and then the jar's. */
export function cookieHeader(given: string, stored: string): string {
  const split = (header: string): string[] => header.split(/;\s*/).filter(Boolean);
  const names = new Set(split(stored).map((pair) => pair.split("=")[0]));
  return [...split(given).filter((pair) => !names.has(pair.split("=")[0])), ...split(stored)].join("; ");
}
