/**
 * Runs in the page. Each form is bound, and neither Turbo nor htmx is about to replace the page or to take up its links.
 * The markup cannot tell, because their copy of a page has all that binding added to it.
 */
export function isSettled() {
  const busy = ":is(html,turbo-frame)[aria-busy], .htmx-request, .htmx-swapping, .htmx-settling, .htmx-added";
  const views = window.ko?.[Symbol.for("knockform")]?.core?.boundViews?.();
  const isBound = (form) => !views || views.some((view) => view.form === form);
  const forms = [...document.querySelectorAll("form.ko-form:has([data-announcer])")];
  return !document.querySelector(busy) && forms.every(isBound);
}

/** Runs in the page. A form that arrives later is bound before the extras that it fetches have run. */
export function hasItsExtras() {
  const views = window.ko?.[Symbol.for("knockform")]?.core.boundViews() ?? [];
  const extras = views.flatMap(({ formState }) => Object.entries(formState.page.extras ?? {}));
  const scripted = extras.filter(([, urls]) => urls.some((url) => url.endsWith(".js")));
  return scripted.every(([name]) => Symbol.for(`knockform.${name}`) in window.ko);
}
