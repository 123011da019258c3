const EDGE = 48;

interface Extent {
  readonly top: number;
  readonly bottom: number;
}

function extentOf(elements: readonly HTMLElement[]): Extent {
  const boxes = elements.map((each) => each.getBoundingClientRect()).filter(({ height }) => height);
  return { top: Math.min(...boxes.map(({ top }) => top)), bottom: Math.max(...boxes.map(({ bottom }) => bottom)) };
}

function scrollerOf(element: Element): Element {
  for (let at = element.parentElement; at && at !== document.body; at = at.parentElement) {
    if (at.scrollHeight > at.clientHeight && /auto|scroll/.test(getComputedStyle(at).overflowY)) return at;
  }
  return document.scrollingElement ?? document.documentElement;
}

/** How far to scroll in one frame, for a pointer near the top or the bottom. */
function pull(scroller: Element, y: number): number {
  const box = scroller === document.scrollingElement ? undefined : scroller.getBoundingClientRect();
  const [top, bottom] = [Math.max(box?.top ?? 0, 0), Math.min(box?.bottom ?? innerHeight, innerHeight)];
  return (Math.min(0, y - top - EDGE) + Math.max(0, y - bottom + EDGE)) / 4;
}

/**
 * Lets one of `rows`, each given as its elements, follow the pointer while the others make room. Only their looks
 * change, so a drag that is given up has changed nothing. It gives the index that the row was dropped at.
 */
export function drag(
  start: PointerEvent,
  rows: readonly HTMLElement[][],
  from: number,
  stop: AbortController,
): Promise<number> {
  const dragged = rows[from] as HTMLElement[];
  const extents = rows.map(extentOf);
  const own = extents[from] as Extent;
  const neighbour = extents[from + 1] ?? extents[from - 1] ?? own;
  const room = neighbour.top > own.top ? neighbour.top - own.top : own.bottom - neighbour.bottom;
  const [least, most] = [(extents[0] as Extent).top - own.top, (extents.at(-1) as Extent).bottom - own.bottom];
  const scroller = scrollerOf(dragged[0] as HTMLElement);
  const origin = start.clientY + scroller.scrollTop;
  const { signal } = stop;
  let y = start.clientY;
  let to = from;

  const paint = (): void => {
    const shift = Math.max(least, Math.min(most, y + scroller.scrollTop - origin));
    to = from;
    extents.forEach(({ top, bottom }, at) => {
      const middle = (top + bottom) / 2;
      const step = at < from && own.top + shift < middle ? 1 : at > from && own.bottom + shift > middle ? -1 : 0;
      const offset = at === from ? shift : step * room;
      to -= step;
      for (const element of rows[at] ?? []) element.style.translate = offset ? `0 ${offset}px` : "";
    });
  };
  const scroll = (): void => {
    if (signal.aborted) return;
    const by = y === start.clientY ? 0 : pull(scroller, y);
    if (by) {
      scroller.scrollBy({ top: by, behavior: "instant" });
      paint();
    }
    requestAnimationFrame(scroll);
  };

  return new Promise<number>((resolve) => {
    const follow = (event: PointerEvent): void => {
      if (event.pointerId !== start.pointerId) return;
      y = event.clientY;
      paint();
      if (event.type === "pointerup") resolve(to);
      if (event.type !== "pointermove") stop.abort();
    };
    for (const type of ["pointermove", "pointerup", "pointercancel"] as const)
      addEventListener(type, follow, { signal });
    addEventListener("keydown", ({ key }) => key === "Escape" && stop.abort(), { signal });
    signal.onabort = () => {
      for (const element of rows.flat()) element.style.translate = "";
      for (const element of dragged) element.removeAttribute("data-dragging");
      resolve(from);
    };
    for (const element of dragged) element.setAttribute("data-dragging", "");
    scroll();
  });
}
