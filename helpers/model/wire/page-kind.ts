/**
 * The header that tells Turbo's and htmx's side what answers a write: `form` for a page that shows the form again, and
 * `refusal` for one with a message alone, which must not take the place of what was typed.
 */
export const PAGE_KIND = "Knockform-Page";
