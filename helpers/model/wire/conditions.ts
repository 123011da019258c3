/**
 * The paths of the members with a `when` that the page shows as counting, with spaces between them. The server may find
 * that one of them does not count, and must then say so before it drops that member's input.
 */
export const ACTIVE = "_active";
