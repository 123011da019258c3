/**
 * The stylesheet of the built-in pages. It is served as a file, so that a strict policy allows it. The pages are light
 * until they are given a `color-scheme`, as a scaffold's copy may be.
 */
export const PAGE_STYLES = `
.kf-page { margin: 0; background: light-dark(#f6f7f9, #14161c); color: light-dark(#1b1f2a, #e9ebf1); font: 1rem/1.5 system-ui, sans-serif; }
.kf-page main { max-width: 46rem; margin: 0 auto; padding: 1.25rem 1rem 3rem; overflow-wrap: anywhere; }
.kf-page h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; }
.kf-page a:where(:not(.kf-submit, .kf-summary a)) { color: light-dark(#3b46c4, #aab7ff); }
.kf-page a.kf-submit, .kf-page a.kf-button { display: inline-flex; align-items: center; box-sizing: border-box; text-decoration: none; }
.kf-page form > .kf-submit { margin-top: 0.5rem; }
.kf-bar { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 0.75rem; margin: 1rem 0; }
.kf-actions { display: flex; flex-wrap: wrap; gap: 0.5rem; }
.kf-page .kf-bar :is(.kf-button, .kf-submit) { min-height: 2.6rem; margin-block: 0; padding-inline: 1.2rem; }
.kf-page .kf-danger { border-color: currentColor; color: light-dark(#b3261e, #ffa398); }
.kf-card { margin: 1rem 0; padding: 1rem; border: 1px solid #858b9855; border-radius: 0.6rem; background: light-dark(#fff, #1c1f27); }
.kf-notice { padding: 0.7rem 1rem; border: 1px solid transparent; border-radius: 0.6rem; background: light-dark(#e1f5e6, #14361d); color: light-dark(#12491f, #c4efce); }
.kf-muted { color: light-dark(#565d6b, #b4bac7); }
.kf-list { padding: 0; list-style: none; }
.kf-list > li { padding: 0.75rem 1rem; }
.kf-list > li + li { border-top: 1px solid #858b9855; }
.kf-list a { display: block; font-weight: 600; }
.kf-search { display: flex; gap: 0.5rem; }
.kf-search .kf-button { flex: none; margin-block: 0; padding-inline: 1.2rem; }
.kf-scroll { padding: 0; overflow-x: auto; }
.kf-table { display: table; width: 100%; border-collapse: collapse; overflow-wrap: break-word; }
.kf-table > .kf-list { display: contents; }
.kf-table li { display: table-row-group; }
.kf-table [role="row"] { display: table-row; }
.kf-table :is(th, td, [role="row"] > *) { display: table-cell; min-width: 4rem; padding: 0.75rem 1rem; text-align: start; vertical-align: top; }
.kf-table :is(tbody tr, li) { border-top: 1px solid #858b9855; }
.kf-table :is(thead th, [role="columnheader"]) { font-size: 0.9rem; font-weight: 600; white-space: nowrap; }
.kf-table :is(tbody th, [role="rowheader"]) { min-width: 8rem; font-weight: 600; }
.kf-table [aria-sort="ascending"]::after { content: " ▲" / ""; }
.kf-table [aria-sort="descending"]::after { content: " ▼" / ""; }
.kf-values { margin: 0; }
.kf-values dt { color: light-dark(#565d6b, #b4bac7); font-size: 0.9rem; }
.kf-values dd { margin: 0 0 0.75rem; }
.kf-values dd:last-child { margin-bottom: 0; }
.kf-values ol { margin: 0.3rem 0 0; padding: 0; list-style: none; }
.kf-text { white-space: pre-wrap; }
`;
