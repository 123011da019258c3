import { SafeHtml } from "./safe-html.js";

/** The names of the characters from U+00A0 to U+00FF, in order. */
const LATIN_1 = `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr
  deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest
  Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml
  ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig
  agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml
  eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml`;

/** More names, each followed by its character. */
const OTHERS = `amp & lt < gt > quot " apos ' euro € trade ™ ndash – mdash — hellip … bull • minus −
  lsquo ‘ rsquo ’ ldquo “ rdquo ” le ≤ ge ≥ larr ← rarr →`;

/** HTML names some 2,000 characters. A name that is not among these usual ones stays as it is written. */
function character(reference: string, name: string): string {
  if (name.startsWith("#")) {
    const code = Number(`0${name.slice(1)}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : reference;
  }
  const at = LATIN_1.split(/\s+/).indexOf(name);
  if (at >= 0) return String.fromCharCode(0xa0 + at);
  return new RegExp(`\\b${name} (.)`).exec(OTHERS)?.[1] ?? reference;
}

const UNREAD = /<!--.*?-->|<(script|style|template)\b.*?<\/\1\s*>/gis;
const BREAK = /<(?=\/?(?:br|div|p|li|h\d)[\s/>])/gi;
const TAG = /<\/?[a-z](?:"[^"]*"|'[^']*'|[^"'>])*>/gi;

/** The text that a reader sees of safe HTML. A string is text already. */
export function plainText(content: string | SafeHtml): string {
  if (!(content instanceof SafeHtml)) return content;
  return content.markup
    .replace(UNREAD, "")
    .replace(BREAK, " <")
    .replace(TAG, "")
    .replace(/&(#?\w+);/g, character)
    .replace(/\s+/g, " ")
    .trim();
}
