/**
 * The paths of the members with a `when` that the page shows as counting, with spaces between them. The server may find
 * that one of them does not count, and must then say so before it drops that member's input.
 */
export const ACTIVE = "_active";

/** Follows such a path if a merge brought the member someone else's change. What is stored then counts as input. */
export const MERGED = "!";
