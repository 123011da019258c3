/**
 * The paths of the members with a `when` that the script shows with input in them, with spaces between them. Only the
 * server knows some of what a condition reads, so it may find that one of them does not count, and must then say so.
 */
export const ACTIVE = "_active";
