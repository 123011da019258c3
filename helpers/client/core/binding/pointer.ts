let held: (() => void)[] | undefined;

/**
 * A message that appears between press and release moves the button, and the click is lost. So it waits for the click.
 */
export function afterPointer(change: () => void): void {
  if (held) held.push(change);
  else change();
}

function press({ target }: Event): void {
  // A select's popup swallows the release.
  if (!(target as Element).closest?.("select")) held ??= [];
}

function release(): void {
  const changes = held ?? [];
  held = undefined;
  for (const change of changes) change();
}

export function watchPointer(): void {
  document.addEventListener("mousedown", press, true);
  // At the click event its target is fixed, and its default action, such as a reset, comes after the changes.
  for (const type of ["click", "dragend", "contextmenu", "keydown"]) document.addEventListener(type, release, true);
  document.addEventListener("mouseup", () => setTimeout(release), true);
}
