import type { Place } from "../model/paths.js";
import { escapeText } from "./html.js";
import type { Scope } from "./rendering.js";

/** Markup that is the same in every row but for the row's place and one value. */
export type Stencil = (place: Place, value: string) => string;

// Unguessable, so that no label or option can be taken for a gap.
const GAP = `gap${crypto.randomUUID().slice(0, 8)}`;
const PLACE: Place = { name: `${GAP}0`, id: `${GAP}1`, path: `${GAP}2` };
const VALUE = `${GAP}3`;

function cut(markup: string): Stencil {
  const [first = "", ...rest] = markup.split(GAP);
  const gaps = rest.map((part) => Number(part[0]));
  const texts = rest.map((part) => part.slice(1));
  return (place, value) => {
    let filled = first;
    for (let at = 0; at < gaps.length; at++) {
      const gap = gaps[at];
      filled += (gap === 1 ? place.id : gap === 0 ? place.name : gap === 2 ? place.path : value) + texts[at];
    }
    return filled;
  };
}

/**
 * Renders once with gaps for the place and the value, and from then on only fills them in. `key` must tell apart
 * everything else that the markup depends on. Places need no escaping: they are made of checked names and keys.
 */
export function stencilled(
  scope: Scope,
  key: string,
  value: string,
  render: (scope: Scope, value: string) => string,
): string {
  const { stencils } = scope.rendering;
  const { shape } = scope.row;
  let stencil = stencils.get(shape)?.get(key);
  if (!stencil) {
    stencil = cut(render({ ...scope, place: PLACE }, VALUE));
    stencils.set(shape, (stencils.get(shape) ?? new Map()).set(key, stencil));
  }
  return stencil(scope.place, escapeText(value));
}

/** Options as part of a stencil's key. Undefined if they hold something that JSON would not tell apart. */
export function optionsKey(options: object | undefined): string | undefined {
  if (!options) return "";
  let plain = true;
  const key = JSON.stringify(options, (_, value: unknown) => {
    plain &&= typeof value !== "function" && typeof value !== "bigint";
    return plain ? value : undefined;
  });
  return plain ? key : undefined;
}
