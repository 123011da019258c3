let held: (() => void)[] | undefined;

/** A message that appears between press and release moves the button, and the click is lost. So it waits. */
export function afterPointer(change: () => void): void {
  if (held) held.push(change);
  else change();
}

export function watchPointer(): void {
  const press = ({ target }: Event): void => {
    // A select's popup swallows the release.
    if (!(target as Element).closest?.("select")) held ??= [];
  };
  const release = (): void => {
    const waiting = held;
    held = undefined;
    // The click comes after the release, in the same task.
    for (const change of waiting ?? []) setTimeout(change);
  };
  document.addEventListener("mousedown", press, true);
  for (const type of ["mouseup", "dragend", "contextmenu", "keydown"]) document.addEventListener(type, release, true);
}
