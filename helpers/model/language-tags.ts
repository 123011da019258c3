import { memo } from "./memo.js";

/** `zh-yue` is an older way to write `yue`. `Intl` refuses that form, and rails-i18n uses it. */
const EXTENDED_LANGUAGE = /^(?:ar|kok|lv|ms|sgn|sw|uz|zh)-(?=[a-z]{3}(?:-|$))/i;
const RIGHT_TO_LEFT = /^(Adlm|Arab|Aran|Gara|Hebr|Mand|Mend|Nkoo|Rohg|Samr|Syr[cejn]|Thaa|Yezi)$/;

function standardForm(locale: string): string | null {
  try {
    return Intl.getCanonicalLocales(locale.trim().replaceAll("_", "-").replace(EXTENDED_LANGUAGE, ""))[0] ?? null;
  } catch {
    return null;
  }
}

const remembered = memo(standardForm);
/** A longer text may be a slice of a request, all of which a cache would keep in memory. */
const LONGEST_REMEMBERED = 12;

/** A locale in its standard form (`pt_br` gives `pt-BR`), or undefined if it is not one. */
export function canonicalLocale(locale: string): string | undefined {
  return (locale?.length <= LONGEST_REMEMBERED ? remembered : standardForm)(locale) ?? undefined;
}

interface Likely {
  /** The language and its script, such as `zh-Hant`. */
  readonly writing: string;
  readonly script: string;
  readonly region: string | undefined;
  readonly namesRegion: boolean;
  /** Whether the tag has a variant or an extension. */
  readonly isSpecial: boolean;
}

/** A canonical tag, with the script and region that it most likely means. */
const likely = memo((tag): Likely => {
  const given = new Intl.Locale(tag);
  const { language, script = "", region } = given.maximize();
  return {
    // Text that is marked as Norwegian is Bokmål in practice.
    writing: `${language === "no" ? "nb" : language}-${script}`,
    script,
    region,
    namesRegion: !!given.region,
    isSpecial: tag !== [given.language, given.script, given.region].filter(Boolean).join("-"),
  };
});

export function directionOf(locale: string): "ltr" | "rtl" {
  return RIGHT_TO_LEFT.test(likely(locale).script) ? "rtl" : "ltr";
}

/**
 * The tags that can stand for `wanted`, the nearest first. All are canonical. They have its language and script, and
 * its region or none. Only if there is no such tag does one of another region serve.
 */
export function nearestTags(wanted: string, tags: Iterable<string>): string[] {
  const { writing, region } = likely(wanted);
  const isPrefix = (tag: string): boolean => `${wanted}-`.startsWith(`${tag}-`);
  const readable = [...tags].filter((tag) => likely(tag).writing === writing);
  const prefixes = readable.filter(isPrefix).sort((a, b) => b.length - a.length);
  const others = readable.filter((tag) => !isPrefix(tag) && !likely(tag).isSpecial);
  const all = [...prefixes, ...others];
  const near = new Set([
    ...prefixes.filter((tag) => tag === wanted || likely(tag).isSpecial),
    ...all.filter((tag) => likely(tag).namesRegion && likely(tag).region === region),
    ...all.filter((tag) => !likely(tag).namesRegion),
  ]);
  if (near.size || !others.length) return [...near];
  const usual = likely(writing.replace(/-$/, "")).region;
  return [others.find((tag) => likely(tag).region === usual) ?? (others[0] as string)];
}
