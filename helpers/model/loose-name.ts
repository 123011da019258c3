/** What all spellings of one name share: `ownerId`, `owner_id` and `OWNER_ID` give the same. */
export function looseName(name: string): string {
  return name.replace(/(?<=[^_-])[_-]/g, "").toLowerCase();
}
