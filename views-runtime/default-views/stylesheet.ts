const base = `
:root {
  color-scheme: light dark;
  --mr-page: #f6f7f9;
  --mr-surface: #fff;
  --mr-shade: #f0f2f5;
  --mr-line: #e0e3e9;
  --mr-edge: #8a92a1;
  --mr-text: #1a1f2b;
  --mr-muted: #5a6373;
  --mr-accent: #2d53cf;
  --mr-on-accent: #fff;
  --mr-danger: #b42323;
  --mr-success: #17693c;
  --mr-radius: 0.5rem;
  --mr-width: 72rem;
}
@media (prefers-color-scheme: dark) {
  :root {
    --mr-page: #101319;
    --mr-surface: #191d26;
    --mr-shade: #232835;
    --mr-line: #2d3341;
    --mr-edge: #687185;
    --mr-text: #e7eaf0;
    --mr-muted: #9fa8b9;
    --mr-accent: #93adff;
    --mr-on-accent: #0e1633;
    --mr-danger: #ff9b94;
    --mr-success: #79d6a0;
  }
}
:where(.mr-app) {
  margin: 0;
  background: var(--mr-page);
  color: var(--mr-text);
  font: 1rem/1.5 system-ui, sans-serif;
  overflow-wrap: anywhere;
  accent-color: var(--mr-accent);
}
:where(.mr-app *) { box-sizing: border-box; }
:where(.mr-app > main) { max-width: var(--mr-width); margin: 0 auto; padding: clamp(1.25rem, 4vw, 2.5rem) 1rem 4rem; }
:where(.mr-app a) { color: var(--mr-accent); text-underline-offset: 0.2em; }
:where(.mr-app h1) { font-size: clamp(1.5rem, 4vw, 1.875rem); line-height: 1.2; letter-spacing: -0.02em; }
:where(.mr-app img) { max-width: 100%; }
:where(.mr-app :focus-visible) { outline: 2px solid var(--mr-accent); outline-offset: 2px; }
.mr-skip { position: absolute; top: -5rem; padding: 0.75rem 1rem; background: var(--mr-surface); }
.mr-skip:focus { top: 0; }
.mr-panel { border: 1px solid var(--mr-line); border-radius: calc(var(--mr-radius) * 1.5); background: var(--mr-surface); box-shadow: 0 1px 2px #0000000d; }
.mr-narrow { max-width: 42rem; margin-inline: auto; }
.mr-footer { max-width: var(--mr-width); margin: 0 auto; padding: 0 1rem 2rem; color: var(--mr-muted); font-size: 0.875rem; }
.mr-blank { color: var(--mr-muted); }
`

const frame = `
.mr-navigation { border-bottom: 1px solid var(--mr-line); background: var(--mr-surface); }
.mr-navigation ul { display: flex; flex-wrap: wrap; align-items: end; gap: 0 1.5rem; max-width: var(--mr-width); margin: 0 auto; padding: 0 1rem; list-style: none; }
.mr-navigation :is(a, button) { display: block; padding: 0.875rem 0; border: 0; background: none; color: var(--mr-muted); font: inherit; font-weight: 500; text-decoration: none; cursor: pointer; }
.mr-navigation :is(a, button):hover, .mr-navigation :is(a, button)[aria-current] { color: var(--mr-text); }
.mr-navigation a[aria-current] { margin-bottom: -1px; border-bottom: 2px solid var(--mr-accent); }
/* A long menu is one line that scrolls, and on a wide screen a column beside the page. */
.mr-app > .mr-navigation:has(li:nth-child(8)) ul { flex-wrap: nowrap; gap: 0; padding: 0 0.375rem; overflow: auto; white-space: nowrap; scrollbar-width: thin; }
.mr-app > .mr-navigation:has(li:nth-child(8)) :is(a, button) { margin: 0; padding-inline: 0.625rem; outline-offset: -2px; }
.mr-app > .mr-navigation [aria-current] { scroll-initial-target: nearest; scroll-margin: 4rem; }
@media screen and (min-width: 64rem) {
  .mr-app:has(> .mr-navigation li:nth-child(8)) { padding-inline-start: 14rem; }
  .mr-app > .mr-navigation:has(li:nth-child(8)) { position: fixed; inset-block: 0; inset-inline-start: 0; width: 14rem; border: 0; border-inline-end: 1px solid var(--mr-line); }
  .mr-app > .mr-navigation:has(li:nth-child(8)) ul { display: block; height: 100%; padding: 1rem 0.75rem; white-space: normal; }
  .mr-app > .mr-navigation:has(li:nth-child(8)) :is(a, button) { width: 100%; padding: 0.375rem 0.75rem; border: 0; border-radius: var(--mr-radius); font-size: 0.9375rem; text-align: start; }
  .mr-app > .mr-navigation:has(li:nth-child(8)) :is(a:hover, button:hover, [aria-current]) { background: var(--mr-shade); }
}
.mr-navigation svg { display: inline-block; flex: none; width: 1.125rem; height: 1.125rem; margin-inline-end: 0.625rem; vertical-align: -0.2em; }
.mr-navigation summary { padding: 0.375rem 0.75rem; color: var(--mr-muted); font-size: 0.8125rem; font-weight: 600; cursor: pointer; }
.mr-tiles svg { flex: none; margin-inline-end: 0.75rem; color: var(--mr-accent); }
.mr-tiles .mr-menu-group { grid-column: 1 / -1; margin-block: 0.5rem; }
.mr-tiles summary { margin-bottom: 0.5rem; color: var(--mr-muted); font-weight: 600; cursor: pointer; }
.mr-tiles ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(clamp(9rem, 22%, 14rem), 1fr)); gap: 0.75rem; margin: 0; padding: 0; list-style: none; }
.mr-tiles :is(a, button) { display: flex; align-items: center; width: 100%; height: 100%; padding: 1rem; border: 1px solid var(--mr-line); border-radius: var(--mr-radius); background: var(--mr-surface); color: inherit; font: inherit; font-weight: 600; text-decoration: none; cursor: pointer; }
.mr-tiles :is(a, button):hover { border-color: var(--mr-accent); color: var(--mr-accent); }

.mr-header { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 0.75rem 1.5rem; margin-bottom: 1.5rem; }
.mr-header h1 { margin: 0; }
.mr-breadcrumbs { flex: 100%; margin-bottom: -0.375rem; font-size: 0.875rem; }
.mr-breadcrumbs a { display: inline-block; padding-block: 0.125rem; color: var(--mr-muted); text-decoration: none; }
.mr-breadcrumbs a:hover { color: var(--mr-accent); }
.mr-breadcrumbs a::after { content: '/' / ''; margin-inline: 0.5rem; color: var(--mr-edge); }

.mr-flash, .mr-errors {
  --tone: var(--mr-accent);
  margin: 0 0 1.5rem;
  padding: 0.75rem 1rem;
  border: 1px solid color-mix(in srgb, var(--tone) 35%, var(--mr-surface));
  border-radius: var(--mr-radius);
  background: color-mix(in srgb, var(--tone) 8%, var(--mr-surface));
  color: var(--tone);
}
.mr-flash-notice { --tone: var(--mr-success); }
.mr-flash-alert, .mr-errors { --tone: var(--mr-danger); }

.mr-error-page { max-width: 42rem; margin: 8vh auto 0; text-align: center; }
.mr-error-page h1 { margin: 0.25rem 0 0.75rem; }
.mr-error-page p { color: var(--mr-muted); }
.mr-error-status { margin: 0; font-size: 3.5rem; font-weight: 700; line-height: 1; }
.mr-error-page code { display: block; margin-top: 2rem; font-size: 0.8125rem; }
.mr-error-page pre { padding: 1rem; border-radius: var(--mr-radius); background: var(--mr-shade); font-size: 0.8125rem; text-align: start; white-space: pre-wrap; }
`

const shell = `
/* A bar above the page. With a menu, that opens as a drawer, and on a wide screen all is a column beside the page. */
.mr-shell { display: flex; align-items: center; justify-content: space-between; gap: 1rem; min-height: 3.5rem; padding-inline: 1rem; border-bottom: 1px solid var(--mr-line); background: var(--mr-surface); }
.mr-shell:not(:has(.mr-brand, .mr-menu > *)), .mr-shell:not(:has(.mr-navigation li:not(.mr-menu-last))) > .mr-menu-button { display: none; }
.mr-brand { display: flex; align-items: center; gap: 0.625rem; min-width: 0; color: inherit; font-size: 1.0625rem; font-weight: 700; letter-spacing: -0.01em; line-height: 1.2; text-decoration: none; }
.mr-brand img { flex: none; height: 1.75rem; max-width: 10rem; object-fit: contain; }
.mr-shell > .mr-menu-button { flex: none; padding: 0.375rem 0.75rem; }
.mr-menu-button::before { content: ''; display: inline-block; width: 0.875rem; height: 0.75rem; margin-inline-end: 0.5rem; background: repeating-linear-gradient(currentColor 0 2px, transparent 2px 5px); }
.mr-menu { gap: 0.75rem; margin: 0; padding: 0.75rem; overflow: auto; border: 0; background: var(--mr-surface); color: inherit; font-size: 0.875rem; }
.mr-menu:popover-open { display: flex; flex-direction: column; inset-inline: auto 0; width: min(19rem, 82vw); height: 100dvh; font-size: 1rem; }
.mr-menu::backdrop { background: #0008; }
.mr-app:has(.mr-menu:popover-open) > main { pointer-events: none; }
.mr-menu > :where(:not(.mr-navigation, .mr-global-search)) { margin: 0; padding-inline: 0.75rem; color: var(--mr-muted); }
.mr-menu .mr-navigation { display: grid; flex: 1 1 auto; margin-inline: -0.75rem; padding-inline: 0.75rem; overflow-y: auto; border: 0; scrollbar-width: thin; overscroll-behavior: contain; }
.mr-menu .mr-navigation ul { flex-flow: column; align-items: stretch; gap: 0.125rem; margin: 0; padding: 0; }
.mr-menu .mr-navigation :is(a, button) { display: flex; align-items: center; width: 100%; margin: 0; padding: 0.4375rem 0.75rem; border: 0; border-radius: var(--mr-radius); color: var(--mr-text); text-align: start; outline-offset: -2px; }
.mr-menu .mr-navigation :is(a, button, summary):hover { background: var(--mr-shade); }
.mr-menu .mr-navigation a[aria-current] { background: color-mix(in srgb, var(--mr-accent) 10%, var(--mr-surface)); color: var(--mr-accent); font-weight: 600; scroll-initial-target: nearest; scroll-margin: 6rem; }
.mr-menu .mr-navigation :not([aria-current]) > svg { color: var(--mr-muted); }
.mr-menu .mr-navigation:has(svg) :is(a, button):not(:has(svg), .mr-menu-last *) { padding-inline-start: 2.5rem; }
.mr-menu .mr-menu-group:has([open]) { margin-block: 0.375rem; }
.mr-menu summary { display: flex; align-items: center; justify-content: space-between; border-radius: var(--mr-radius); outline-offset: -2px; }
.mr-menu summary::after { content: ''; flex: none; width: 0.375rem; height: 0.375rem; border: solid; border-width: 0 1.5px 1.5px 0; rotate: 45deg; }
.mr-menu [open] > summary::after { rotate: 225deg; }
.mr-menu li:not(.mr-menu-last) + .mr-menu-last { margin-top: auto; padding-top: 0.5rem; border-top: 1px solid var(--mr-line); }
.mr-menu li:not(.mr-menu-last):has(+ .mr-menu-last) { padding-bottom: 0.5rem; }
.mr-shell:not(:has(.mr-navigation li:not(.mr-menu-last))) :is(.mr-menu, ul) { position: static; display: flex; flex-flow: row wrap; align-items: center; margin-inline-start: auto; padding: 0; overflow: visible; }
@media screen and (min-width: 64rem) {
  .mr-app:has(> .mr-shell .mr-navigation li:not(.mr-menu-last)) {
    padding-inline: 16rem 1rem;
    > .mr-shell { position: fixed; inset-block: 0; inset-inline-start: 0; flex-direction: column; align-items: stretch; gap: 0; width: 15rem; padding: 0; border: 0; border-inline-end: 1px solid var(--mr-line); }
    > .mr-shell > .mr-brand { padding: 1.25rem 1.5rem 0.5rem; }
    > .mr-shell > .mr-menu-button { display: none; }
    > .mr-shell > .mr-menu { position: static; display: flex; flex: 1; flex-direction: column; width: auto; }
  }
}
.mr-global-search { position: relative; display: block; }
.mr-global-search .mr-control::placeholder { color: var(--mr-muted); }
.mr-global-search .mr-control { min-height: 2.25rem; padding-block: 0.3125rem; padding-inline-start: 2.25rem; background: var(--mr-page); }
.mr-global-search::before, .mr-global-search::after { content: ''; position: absolute; top: 50%; inset-inline-start: 0.8125rem; border: 1.5px solid var(--mr-muted); pointer-events: none; }
.mr-global-search::before { width: 0.5625rem; height: 0.5625rem; margin-top: -0.4375rem; border-radius: 50%; }
.mr-global-search::after { width: 0.3125rem; margin: 0.25rem 0.5625rem; border-width: 1.5px 0 0; rotate: 45deg; }
.mr-global-search:dir(rtl)::after { rotate: -45deg; }
.mr-results .mr-related { margin-top: 1.5rem; }
.mr-results .mr-related h2 { margin-bottom: 0.5rem; font-size: 1rem; }
.mr-results .mr-list > li { padding: 0; }
.mr-results .mr-list a { display: block; padding: 0.625rem 1.25rem; color: inherit; text-decoration: none; }
.mr-results .mr-list a[href]:hover { color: var(--mr-accent); text-decoration: underline; }
.mr-results .mr-list .mr-blank { color: var(--mr-muted); }
.mr-results .mr-list .mr-blank[href] { color: var(--mr-accent); }
@media print { .mr-shell { display: none; } }
`

const buttons = `
.mr-actions { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem; }
.mr-actions:empty { display: none; }
.mr-button, .mr-submit, .mr-refresh, .mr-add-row, .mr-remove-row, .mr-page {
  display: inline-block;
  padding: 0.5rem 1rem;
  border: 1px solid var(--mr-line);
  border-radius: var(--mr-radius);
  background: var(--mr-surface);
  color: var(--mr-text);
  font: inherit;
  font-size: 0.9375rem;
  font-weight: 500;
  text-align: center;
  text-decoration: none;
  cursor: pointer;
}
:where(.mr-button, .mr-add-row, .mr-remove-row, a.mr-page):hover { background: var(--mr-shade); }
.mr-button-primary, .mr-submit, .mr-page[aria-current] { border-color: transparent; background: var(--mr-fill, var(--mr-accent)); color: var(--mr-on-fill, var(--mr-on-accent)); }
:is(.mr-button-primary, .mr-submit):hover { background: color-mix(in srgb, var(--mr-fill, var(--mr-accent)) 85%, var(--mr-text)); }
.mr-button-danger, .mr-remove-row { color: var(--mr-danger); }
:is(.mr-submit, .mr-add-row, .mr-remove-row):is(:disabled, [aria-disabled='true']) { opacity: 0.55; cursor: default; }
:is(.mr-add-row, .mr-remove-row, .mr-row, .mr-field)[hidden] { display: none; }
`

const records = `
.mr-toolbar { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 0.25rem 1.5rem; margin-bottom: 0.5rem; color: var(--mr-muted); font-size: 0.875rem; }
.mr-toolbar p { margin: 0; }
.mr-sorts { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 0.875rem; }
.mr-sort-link { padding-block: 0.25rem; text-decoration: none; }
.mr-sort-link:hover { text-decoration: underline; }
.mr-sorts .mr-sort-link { font-weight: 600; }
.mr-sort-asc, .mr-sort-desc { color: var(--mr-text); }
.mr-sort-asc::after { content: ' ↑' / ''; }
.mr-sort-desc::after { content: ' ↓' / ''; }

.mr-list { margin: 0; padding: 0; list-style: none; }
.mr-list > * { padding: 0.875rem 1.25rem; }
.mr-list > * + *, .mr-details > * + * { border-top: 1px solid var(--mr-line); }
.mr-item { display: grid; grid-template-columns: minmax(50%, 1fr) auto; align-items: baseline; gap: 0.375rem 1rem; }
.mr-item h2 { margin: 0; font-size: 1rem; font-weight: 600; }
.mr-item a { text-decoration: none; }
.mr-item h2 a { color: inherit; }
.mr-item a:hover { color: var(--mr-accent); text-decoration: underline; }
.mr-item > .mr-facts { grid-column: 1 / -1; }
.mr-item dd { display: -webkit-box; overflow: hidden; -webkit-box-orient: vertical; -webkit-line-clamp: 2; }
.mr-item dd :focus-visible { outline-offset: -2px; }
.mr-item > .mr-actions { grid-area: 1 / 2; justify-content: end; gap: 0.125rem; margin-inline-end: -0.5rem; }
.mr-item > .mr-actions > * { padding: 0.25rem 0.5rem; border: 0; border-radius: var(--mr-radius); background: none; color: var(--mr-muted); font: inherit; font-size: 0.875rem; cursor: pointer; }
.mr-item > .mr-actions > :hover { background: var(--mr-shade); color: var(--mr-text); text-decoration: none; }
.mr-item > .mr-actions > [value='delete']:hover { color: var(--mr-danger); }
.mr-facts { display: flex; flex-wrap: wrap; gap: 0.5rem 1rem; margin: 0; font-size: 0.875rem; }
.mr-facts > * { min-width: calc(50% - 0.5rem); }
@media (min-width: 40rem) { .mr-facts > * { min-width: calc(25% - 0.75rem); } }
.mr-facts dt { color: var(--mr-muted); font-size: 0.75rem; }
.mr-facts dd { margin: 0; }
.mr-facts > :has(.mr-value-rows) { flex: 100%; }
@media (min-width: 56rem) {
  .mr-item:has(> .mr-facts) { grid-template-columns: minmax(0, 2fr) minmax(0, 5fr) minmax(7rem, auto); align-items: center; gap: 1.5rem; }
  .mr-item > .mr-facts { grid-column: 2; flex-wrap: nowrap; }
  .mr-item > .mr-facts > * { flex: 1; min-width: 0; }
  .mr-item:has(> .mr-facts) > .mr-actions { grid-column: 3; }
}
.mr-empty { margin: 0; padding: 4rem 1rem; border: 1px dashed var(--mr-edge); border-radius: calc(var(--mr-radius) * 1.5); color: var(--mr-muted); text-align: center; }

.mr-heading { margin: 1.75rem 0 0.625rem; font-size: 1.0625rem; font-weight: 600; }
.mr-details { margin: 0; }
.mr-details > div { display: grid; gap: 0.125rem 1.5rem; padding: 0.875rem 1.25rem; align-items: baseline; }
.mr-details > div > dt { color: var(--mr-muted); font-size: 0.875rem; }
.mr-details > div > dd { min-width: 0; margin: 0; white-space: pre-line; }
@media (min-width: 40rem) { .mr-details > div { grid-template-columns: 12rem 1fr; } }
.mr-tags, .mr-value-rows { margin: 0; padding: 0; list-style: none; }
.mr-tags li { display: inline-block; margin-block: 0.0625rem; margin-inline: 0 0.375rem; padding: 0 0.5rem; border-radius: 0.75rem; background: var(--mr-shade); font-size: 0.875rem; }
.mr-value-rows { display: grid; gap: 0.5rem; }
.mr-value-rows > li { padding: 0.5rem 0.75rem; border: 1px solid var(--mr-line); border-radius: var(--mr-radius); }
/* Short rows are a table, as in the form. The first row's labels head the columns. */
@media (min-width: 56rem) {
  .mr-details dd > .mr-value-rows:has(> li > .mr-facts):not(:has(.mr-value-rows, .mr-facts > :nth-child(7))) {
    display: table; width: 100%; border-collapse: collapse;
    > li { display: contents; }
    .mr-facts { display: table-row; font-size: 0.9375rem; }
    .mr-facts > * { display: table-cell; min-width: 0; vertical-align: top; }
    dt { padding-inline-end: 1rem; padding-bottom: 0.375rem; font-weight: 600; white-space: nowrap; }
    dd { padding-block: 0.4375rem; padding-inline-end: 1rem; border-top: 1px solid var(--mr-line); }
    > li + li dt { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  }
}

.mr-pagination { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: center; gap: 0.375rem; margin-top: 1.5rem; }
.mr-page { min-width: 2.375rem; padding: 0.375rem 0.625rem; }
.mr-page-disabled, .mr-page-gap { border-color: transparent; background: none; color: var(--mr-muted); cursor: default; }
@media (max-width: 30rem) {
  .mr-page-disabled { display: none; }
  .mr-page { min-width: 2rem; padding-inline: 0.5rem; font-size: 0.875rem; }
}
`

const tables = `
.mr-tabs { display: flex; gap: 1.25rem; margin-bottom: 1rem; overflow-x: auto; box-shadow: inset 0 -1px var(--mr-line); white-space: nowrap; }
.mr-tabs a { padding: 0.5rem 0; border-bottom: 2px solid transparent; color: var(--mr-muted); font-weight: 500; text-decoration: none; outline-offset: -2px; }
.mr-tabs a[aria-current] { border-color: var(--mr-accent); color: var(--mr-text); }
:is(.mr-tabs, .mr-related h2) small { padding: 0.0625rem 0.4375rem; border-radius: 0.75rem; background: var(--mr-line); color: var(--mr-text); font-size: 0.75rem; font-weight: 500; vertical-align: 0.1em; }
.mr-table { overflow-x: auto; font-size: 0.9375rem; overflow-wrap: break-word; }
.mr-table table { width: 100%; border-collapse: collapse; }
.mr-table :is(th, td) { padding: 0.5rem 0.75rem; text-align: start; }
.mr-table thead { background: color-mix(in srgb, var(--mr-page) 70%, var(--mr-surface)); color: var(--mr-muted); font-size: 0.8125rem; }
.mr-table tbody tr { border-top: 1px solid var(--mr-line); }
.mr-table tbody tr:hover { background: var(--mr-page); }
.mr-table tbody tr:has(.mr-tick :checked) { background: color-mix(in srgb, var(--mr-accent) 8%, var(--mr-surface)); }
.mr-table th { font-weight: 600; }
.mr-table tfoot { border-top: 1px solid var(--mr-line); background: var(--mr-shade); font-weight: 600; white-space: nowrap; }
.mr-table tfoot :is(th, small) { color: var(--mr-muted); font-size: 0.8125rem; font-weight: 500; }
@media (min-width: 40.01rem) { .mr-table tfoot small { display: block; } }
.mr-table tbody :is(th, td[data-label]) { white-space: pre-line; }
.mr-table a { text-decoration: none; }
.mr-table th a { color: inherit; }
.mr-table a:hover { text-decoration: underline; }
.mr-table .mr-number { font-variant-numeric: tabular-nums; text-align: end; }
.mr-table .mr-tick { width: 1px; padding-inline-end: 0; line-height: 0; }
.mr-table .mr-row-actions { width: 1px; text-align: end; white-space: nowrap; }
.mr-row-actions > * { display: inline-block; padding: 0.125rem 0.375rem; border: 0; background: none; color: var(--mr-muted); font: inherit; font-size: 0.875rem; cursor: pointer; }
.mr-row-actions > button:hover { color: var(--mr-danger); }
@media (scripting: none) { [data-mr-tick-all] { display: none; } }
/* On a phone each row is a card, and the headers are a line of sort links. */
@media (max-width: 40rem) {
  .mr-table :is(table, thead, tbody, tfoot) { display: block; }
  .mr-table tfoot td:empty { display: none; }
  .mr-table tr { display: flex; flex-wrap: wrap; align-items: center; gap: 0.125rem 0.875rem; padding: 0.625rem 0.875rem; }
  .mr-table :is(th, td, .mr-tick, .mr-row-actions) { width: auto; min-width: 0; padding: 0; }
  .mr-table thead:not(:has(a, input)) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  .mr-table thead:not(:has(a, input)) + tbody > :first-child { border: 0; }
  .mr-table thead a { display: inline-block; }
  /* The actions move below the name before a word of it has to break. */
  .mr-table tbody tr > th[scope] { flex: 1 1 7rem; min-width: auto; max-width: calc(100% - 2rem); }
  .mr-table .mr-row-actions { margin-inline-start: auto; white-space: normal; }
  .mr-table td[data-label] { display: flex; flex: 100%; order: 1; justify-content: space-between; gap: 1rem; font-size: 0.875rem; text-align: end; overflow-wrap: anywhere; }
  .mr-table td[data-label]::before { content: attr(data-label) / ''; flex: none; max-width: 50%; color: var(--mr-muted); text-align: start; }
}
.mr-bulk { display: flex; flex-wrap: wrap; gap: 0.5rem; padding-block: 0.75rem; background: var(--mr-page); }
.mr-bulk select.mr-control { width: auto; min-height: 0; font-size: 0.9375rem; }
.mr-listing:has(.mr-tick :checked) .mr-bulk { position: sticky; bottom: 0; }
/* The browser scrolls a focused control to above the bar, which on a phone has several lines. */
html:has(.mr-tick :checked) { scroll-padding-bottom: 10rem; }
.mr-names { margin: 0; padding-inline-start: 1.25rem; }
.mr-submit-danger { --mr-accent: var(--mr-danger); --mr-fill: initial; --mr-on-fill: initial; }
.mr-question { margin: 0; }
.mr-losses p { margin: 0 0 0.25rem; }
.mr-related { margin-top: 2.5rem; }
.mr-related .mr-header { margin-bottom: 0.75rem; }
.mr-related h2 { margin: 0; font-size: 1.25rem; }
.mr-more-lists { margin: 0.75rem 0 0; padding: 0; list-style: none; columns: 14rem; line-height: 2; }
.mr-history { margin: 0; padding: 0.5rem 1.25rem; list-style: none; font-size: 0.875rem; }
.mr-history > li { position: relative; padding-block: 0.625rem; padding-inline-start: 1.25rem; border-inline-start: 1px solid var(--mr-line); }
.mr-history > li::before { content: ''; position: absolute; inset-block-start: 1rem; inset-inline-start: -0.3125rem; width: 0.5625rem; height: 0.5625rem; border-radius: 50%; background: var(--mr-accent); }
.mr-history > li:is([data-kind='create'], [data-kind='add'], [data-kind='restore'])::before { background: var(--mr-success); }
.mr-history > li:is([data-kind='remove'], [data-kind='trash'])::before { background: var(--mr-danger); }
.mr-history > li > p { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 0.5rem; margin: 0; }
.mr-history small { margin-inline-start: auto; color: var(--mr-muted); font-size: 0.8125rem; }
.mr-change { overflow-wrap: anywhere; }
.mr-change del { color: var(--mr-muted); }
.mr-change :is(ins, del:has(> .mr-blank)) { text-decoration: none; }
:where([dir='rtl']) .mr-arrow { display: inline-block; margin-inline: 0.25em; scale: -1 1; }
.mr-files { display: grid; gap: 0.5rem; margin: 0; padding: 0; list-style: none; }
.mr-files li { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 0.25rem 1rem; }
.mr-field .mr-files { margin-bottom: 0.5rem; }
.mr-file small { color: var(--mr-muted); white-space: nowrap; }
.mr-file img { display: block; max-width: min(12rem, 100%); max-height: 8rem; margin-bottom: 0.25rem; border-radius: var(--mr-radius); }
.mr-details > div:has(.mr-file img, .mr-value-rows) { align-items: start; }
.mr-table .mr-file img { max-height: 2.5rem; }
`

const figures = `
.mr-dashboard { display: flex; flex-wrap: wrap; gap: 1rem; margin-bottom: 1.5rem; }
.mr-dashboard > * { flex: 100%; min-width: 0; }
.mr-dashboard > .mr-stat { flex: 1 1 13rem; }
.mr-dashboard > .mr-chart { flex: 1 1 max(22rem, 45%); }
/* Charts begin a row of their own. */
.mr-dashboard > .mr-stat + .mr-chart { flex-basis: 100%; }
.mr-stat, .mr-chart { position: relative; margin: 0; padding: 1.25rem 1.5rem; box-shadow: 0 1px 2px #0000000a; }
.mr-stat > a { color: inherit; text-decoration: none; outline: 0; }
.mr-stat > a::after { content: ''; position: absolute; inset: -1px; border-radius: calc(var(--mr-radius) * 1.5); }
.mr-stat > a:focus-visible::after { outline: 2px solid var(--mr-accent); }
.mr-stat:has(> a:hover) { border-color: var(--mr-accent); }
.mr-stat-label { color: var(--mr-muted); font-size: 0.875rem; font-weight: 500; }
.mr-stat strong { display: block; margin-top: 0.25rem; font-size: 1.75rem; font-weight: 600; line-height: 1.25; letter-spacing: -0.02em; }
:is(.mr-stat, .mr-chart) > p { margin: 0.375rem 0 0; color: var(--mr-muted); font-size: 0.875rem; }
.mr-stat > p a { position: relative; }
.mr-chart { container-type: inline-size; }
.mr-chart figcaption { font-weight: 600; }
.mr-chart figcaption small { display: block; color: var(--mr-muted); font-size: 0.8125rem; font-weight: 400; }
.mr-chart > svg { display: block; overflow: visible; direction: ltr; fill: var(--mr-text); font-size: 14px; }
.mr-chart > .mr-bars { margin-top: 0.5rem; }
.mr-chart > .mr-columns { width: calc(100% - 2.75rem); margin-left: 2.75rem; }
.mr-mark { --tone: var(--mr-accent); outline: 0; }
.mr-mark-rest { --tone: var(--mr-edge); }
.mr-mark .mr-bar { fill: var(--tone); }
.mr-mark .mr-track { fill: var(--mr-shade); }
.mr-mark .mr-target { fill: transparent; }
.mr-chart .mr-value { font-weight: 600; font-variant-numeric: tabular-nums; }
.mr-mark > text, .mr-readout, .mr-axes .mr-y { text-anchor: end; }
.mr-mark circle { fill: var(--mr-surface); stroke: var(--tone); stroke-width: 2; }
.mr-dense .mr-mark circle { r: 1px; }
.mr-readout { visibility: hidden; }
.mr-mark:hover + .mr-readout, .mr-columns:not(:has(.mr-mark:hover)) .mr-mark:focus + .mr-readout { visibility: visible; }
.mr-columns .mr-mark:is(:hover, :focus) .mr-target { fill: var(--tone); fill-opacity: 0.08; }
.mr-columns .mr-mark:is(:hover, :focus) circle { r: 4.5px; fill: var(--tone); }
.mr-bars div { overflow: hidden; color: var(--mr-text); line-height: 26px; text-overflow: ellipsis; white-space: nowrap; }
.mr-bars a:hover :is(div, text) { color: var(--mr-accent); fill: currentColor; }
.mr-mark:focus-visible .mr-target { stroke: var(--mr-accent); stroke-width: 2; }
.mr-axes { overflow: visible; fill: var(--mr-muted); font-size: 12px; }
.mr-axes line { stroke: var(--mr-line); shape-rendering: crispEdges; }
.mr-axes .mr-x { text-anchor: middle; }
.mr-chart .mr-line { fill: none; stroke: var(--mr-accent); stroke-width: 2; stroke-linejoin: round; vector-effect: non-scaling-stroke; }
.mr-chart .mr-area { fill: var(--mr-accent); fill-opacity: 0.1; }
@container (max-width: 50rem) { .mr-axes .mr-x-wide { display: none; } }
@container (max-width: 24rem) { .mr-axes .mr-x-medium { display: none; } }
`

const forms = `
.mr-sheet { padding: clamp(1rem, 4vw, 1.75rem); }
.mr-form fieldset { min-width: 0; }
.mr-field { margin: 0 0 1.25rem; padding: 0; border: 0; }
.mr-label, .mr-legend { display: block; margin-bottom: 0.375rem; padding: 0; font-size: 0.875rem; font-weight: 600; }
.mr-field-required > .mr-label::after { content: ' *' / ''; color: var(--mr-muted); font-weight: 400; }
.mr-control { box-sizing: border-box; display: block; width: 100%; min-height: 2.625rem; padding: 0.5rem 0.75rem; border: 1px solid var(--mr-edge); border-radius: var(--mr-radius); background: var(--mr-surface); color: inherit; font: inherit; }
.mr-control:focus-visible { border-color: var(--mr-accent); outline-offset: -1px; }
.mr-control:disabled { background: var(--mr-shade); color: var(--mr-muted); }
.mr-control[aria-invalid='true'] { border-color: var(--mr-danger); outline-color: var(--mr-danger); }
textarea.mr-control { min-height: 7rem; resize: vertical; }
.mr-control::file-selector-button { margin-inline-end: 0.75rem; padding: 0.125rem 0.625rem; border: 0; border-radius: 0.25rem; background: var(--mr-shade); color: inherit; font: inherit; }
.mr-with-unit { display: flex; }
.mr-with-unit > .mr-control { min-width: 0; border-start-end-radius: 0; border-end-end-radius: 0; font-variant-numeric: tabular-nums; }
.mr-unit { display: flex; flex: none; align-items: center; padding-inline: 0.75rem; border: 1px solid var(--mr-edge); border-inline-start-width: 0; border-start-end-radius: var(--mr-radius); border-end-end-radius: var(--mr-radius); background: var(--mr-shade); color: var(--mr-muted); }
.mr-unit-first > .mr-control { border-radius: var(--mr-radius); border-start-start-radius: 0; border-end-start-radius: 0; }
.mr-unit-first > .mr-unit { order: -1; border-inline-width: 1px 0; border-radius: var(--mr-radius); border-start-end-radius: 0; border-end-end-radius: 0; }
.mr-check { flex: none; width: 1.125rem; height: 1.125rem; margin: 0; }
.mr-field-checkbox:not(fieldset) { display: grid; grid-template-columns: auto 1fr; align-items: center; column-gap: 0.625rem; }
.mr-field-checkbox:not(fieldset) > .mr-label { margin: 0; font-size: 1rem; font-weight: 400; }
.mr-field-checkbox:not(fieldset) > p { grid-column: 2; }
.mr-choices { display: flex; flex-wrap: wrap; gap: 0.375rem 1.25rem; }
.mr-choice { display: flex; align-items: center; gap: 0.5rem; }
.mr-picker { position: relative; }
.mr-picker > :is(select, button, .mr-choices:not(:empty)) { margin-top: 0.5rem; }
.mr-picker [hidden] { display: none; }
.mr-popup { position: absolute; z-index: 2; inset-inline: 0; margin-top: 0.25rem; border-radius: var(--mr-radius); background: var(--mr-surface); }
.mr-popup:has([role='option'], [role='status']:not(:empty)) { border: 1px solid var(--mr-edge); box-shadow: 0 0.5rem 1.5rem #0002; }
.mr-popup > [role='listbox'] { max-height: 16rem; margin: 0; padding: 0.25rem; overflow: auto; list-style: none; overflow-wrap: anywhere; }
.mr-popup > [role='status'] { margin: 0; }
.mr-popup > [role='status']:not(:empty) { padding: 0.375rem 0.75rem; }
.mr-links { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.5rem; }
.mr-links > [hidden] { display: none; }
.mr-links > ul { margin: 0; padding: 0; list-style: none; }
.mr-links > ul > li, .mr-links-bar { display: flex; align-items: center; justify-content: space-between; gap: 0.75rem; }
.mr-links > ul > li { padding-block: 0.25rem; border-bottom: 1px solid var(--mr-shade); }
.mr-links > ul > li > span { min-width: 0; overflow-wrap: anywhere; }
.mr-links > ul > li:has(:checked) > span { text-decoration: line-through; }
.mr-links > .mr-hint, .mr-links-bar > * { margin: 0; }
.mr-links-bar > .mr-hint { margin: 0; text-align: center; }
.mr-links > ul label, .mr-links-bar > button { flex: none; }
.mr-links :disabled { opacity: 0.5; }
.mr-picker [role='option'] { padding: 0.375rem 0.5rem; border-radius: 0.25rem; cursor: pointer; }
.mr-picker [role='option']:hover { background: var(--mr-shade); }
.mr-picker [role='option'][aria-selected='true'] { background: var(--mr-accent); color: var(--mr-on-accent); }
.mr-hint, .mr-error { margin: 0.375rem 0 0; color: var(--mr-muted); font-size: 0.875rem; }
.mr-error { color: var(--mr-danger); font-weight: 500; }
.mr-errors-title { margin: 0; font-weight: 600; }
.mr-errors ul { margin: 0.25rem 0 0; padding-inline-start: 1.25rem; }
.mr-errors a { color: inherit; }
.mr-errors:focus-visible { outline-color: var(--tone); }
.mr-rows, .mr-group { margin: 0 0 1.5rem; padding: 0; border: 0; }
.mr-legend { margin-bottom: 0.5rem; font-size: 1rem; }
.mr-row { display: flex; flex-wrap: wrap; align-items: start; gap: 0.875rem 1rem; margin-bottom: 0.75rem; padding: 1rem; border: 1px solid var(--mr-line); border-radius: var(--mr-radius); background: var(--mr-page); }
.mr-row > :is(.mr-field, .mr-rows, .mr-group) { flex: 100%; min-width: 0; margin: 0; }
.mr-row > .mr-field:not(:has(textarea)) { flex: 1 1 45%; min-width: min(12rem, 100%); }
.mr-add-row, .mr-remove-row { padding: 0.3125rem 0.75rem; font-size: 0.875rem; }
.mr-row > .mr-remove-row { align-self: end; margin-inline-start: auto; }
.mr-narrow:has(.mr-row-table, .mr-field-group) { max-width: 58rem; }
.mr-field-group { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(max(15rem, 40%), 100%), 1fr)); align-items: start; gap: 0 1.25rem; margin: 0.5rem 0; padding: 0; border: 0; }
.mr-field-group > .mr-legend { width: 100%; margin-bottom: 1rem; padding-bottom: 0.5rem; border-bottom: 1px solid var(--mr-line); }
.mr-field-group > :is(fieldset, :has(textarea)) { grid-column: 1 / -1; }
/* Rows are cards where a table has no room, or no cell for a row's own error. The first row's labels head the columns. */
.mr-rows:has(> .mr-row-table) { container-type: inline-size; }
.mr-row-table > .mr-row > .mr-field { min-width: min(7rem, 100%); }
.mr-row-table > .mr-row > :has(> .mr-remove-row) { align-self: end; margin-inline-start: auto; }
.mr-refresh { margin-top: 0.5rem; padding: 0.3125rem 0.75rem; font-size: 0.875rem; }
[data-mr-dependent][aria-busy='true'] { cursor: progress; }
.mr-empty-cell { display: none; }
@container (min-width: 38rem) {
  .mr-row-table:has(> .mr-row):not(:has(> .mr-row > .mr-error)) {
    display: table; width: 100%; margin-bottom: 0.75rem; padding: 0 0.375rem 0.375rem; border: 1px solid var(--mr-line); border-radius: var(--mr-radius); background: linear-gradient(var(--mr-page) 2.25rem, var(--mr-line) 0 calc(2.25rem + 1px), transparent 0); font-size: 0.9375rem;
    > .mr-row { display: table-row; background: none; }
    > .mr-row > :is(div, fieldset) { position: relative; display: table-cell; min-width: 5rem; padding: 0.25rem; vertical-align: top; }
    > .mr-row > :is(.mr-field-checkbox, .mr-field-number, :has(> [inputmode='decimal'])) { width: 7.5rem; }
    > .mr-row > :has(> .mr-remove-row) { width: 1px; white-space: nowrap; }
    > .mr-row > * > .mr-label { height: 1.5rem; margin: 0.25rem 0 0.75rem; font-size: 0.8125rem; font-weight: 600; white-space: nowrap; }
    > .mr-row > .mr-field-checkbox > .mr-label { position: absolute; top: 0.25rem; inset-inline: 0.25rem; overflow: hidden; text-overflow: ellipsis; }
    > .mr-row:not(.mr-row ~ *) > :is(.mr-field-checkbox, :has(> .mr-remove-row)) { padding-top: 2.75rem; }
    > .mr-row ~ .mr-row > .mr-field > :is(.mr-label, .mr-hint) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
    .mr-control { min-height: 2.25rem; padding: 0.3125rem 0.5rem; }
    .mr-check { margin-top: 0.5625rem; }
    .mr-remove-row { min-height: 2.25rem; padding-inline: 0.5rem; border-color: transparent; }
    .mr-field-number > .mr-control, [inputmode='decimal'] { font-variant-numeric: tabular-nums; text-align: end; }
  }
}
.mr-sheet .mr-form > .mr-actions { margin-top: 1.5rem; padding-top: 1.25rem; border-top: 1px solid var(--mr-line); }

.mr-form.mr-finder { display: flex; flex-wrap: wrap; align-items: start; gap: 0.5rem; margin-bottom: 1rem; }
.mr-search-box { display: flex; flex: 1 1 16rem; gap: 0.5rem; }
.mr-search-box .mr-field { flex: 1; }
.mr-search-box .mr-label { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.mr-search-box .mr-submit { border-color: var(--mr-line); background: var(--mr-surface); color: inherit; white-space: nowrap; }
.mr-finder :is(.mr-button, .mr-submit) { min-height: 2.625rem; }
.mr-finder > .mr-errors, .mr-finder > .mr-filters[open] { flex: 100%; }
.mr-finder summary::after { content: ' ▾' / ''; color: var(--mr-muted); }
.mr-finder .mr-panel { margin-top: 0.5rem; padding: 1.25rem; }
.mr-filters.mr-panel { margin-bottom: 1.25rem; }
.mr-filters.mr-panel summary { padding: 0.625rem 1.25rem; border-radius: inherit; font-size: 0.9375rem; font-weight: 500; cursor: pointer; }
.mr-filters .mr-form { padding: 0.5rem 1.25rem 1.25rem; }
.mr-search-form, .mr-finder .mr-panel { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(13rem, 100%), 1fr)); gap: 0.875rem 1rem; }
.mr-search-form:where(:not(.mr-filters *)) { margin-bottom: 1rem; }
.mr-search-form .mr-field { margin: 0; }
.mr-search-form > .mr-submit { place-self: end start; min-height: 2.625rem; }
:is(.mr-search-form, .mr-finder .mr-panel) > :is(.mr-actions, .mr-errors) { grid-column: 1 / -1; }
`

const fieldTypes = `
.mr-badge { --tone: var(--mr-muted); display: inline-block; padding: 0.0625rem 0.5rem; border: 1px solid color-mix(in srgb, var(--tone) 25%, transparent); border-radius: 0.375rem; background: color-mix(in srgb, var(--tone) 9%, transparent); color: var(--tone); font-size: 0.8125rem; font-weight: 500; }
.mr-badge-info { --tone: light-dark(#1c57b8, #93b8ff); }
.mr-badge-success { --tone: var(--mr-success); }
.mr-badge-warning { --tone: light-dark(#875000, #f2c261); }
.mr-badge-danger { --tone: var(--mr-danger); }
.mr-tags li:has(> .mr-badge) { padding: 0; background: none; }
.mr-markdown { min-width: 0; text-align: start; white-space: normal; }
.mr-markdown > * { margin-block: 0 0.75em; }
.mr-markdown > :last-child { margin-bottom: 0; }
.mr-markdown :is(h1, h2, h3, h4, h5, h6) { margin-bottom: 0.375em; font-size: 1em; letter-spacing: 0; }
.mr-markdown h1 { font-size: 1.25em; }
.mr-markdown h2 { font-size: 1.125em; }
.mr-markdown :is(ul, ol) { padding-inline-start: 1.5em; }
.mr-markdown blockquote { margin-inline: 0; padding-inline-start: 0.75em; border-inline-start: 3px solid var(--mr-line); color: var(--mr-muted); }
.mr-markdown :is(code, pre) { padding: 0.125em 0.25em; border-radius: 0.25rem; background: var(--mr-shade); font-size: 0.875em; white-space: pre-wrap; }
.mr-markdown pre { padding: 0.5em 0.75em; }
.mr-markdown pre code { padding: 0; font-size: 1em; }
.mr-markdown table { border-collapse: collapse; }
.mr-markdown :is(th, td) { padding: 0.25em 0.625em; border: 1px solid var(--mr-line); text-align: start; }
.mr-markdown-bar { display: flex; align-items: center; justify-content: space-between; gap: 0.75rem; margin-top: 0.375rem; color: var(--mr-muted); font-size: 0.8125rem; }
.mr-refresh { flex: none; }
.mr-preview:not(:empty) { margin-top: 0.5rem; padding: 0.75rem; border: 1px dashed var(--mr-edge); border-radius: var(--mr-radius); }
`

const importing = `
.mr-import h2 { margin: 2rem 0 0.75rem; font-size: 1.125rem; }
.mr-import > .mr-actions { margin-top: 1.5rem; }
.mr-import-counts { display: grid; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); gap: 0.75rem; margin: 0 0 1.5rem; }
.mr-import-counts > div { padding: 0.75rem 1rem; }
.mr-import-counts dt { color: var(--mr-muted); font-size: 0.875rem; }
.mr-import-counts dd { margin: 0; font-size: 1.5rem; font-weight: 600; }
.mr-import .mr-table tbody :is(th, td) { vertical-align: baseline; }
.mr-import .mr-table select { min-width: 11rem; min-height: 0; padding-block: 0.25rem; }
.mr-import-columns { margin-bottom: 1.25rem; }
.mr-import-question { padding: 1rem 1.25rem; border: 1px solid var(--mr-accent); }
.mr-import-question > legend { float: inline-start; width: 100%; }
.mr-import-question > .mr-choices { clear: both; }
.mr-import-change { display: flex; flex-wrap: wrap; gap: 0.25rem 1.5rem; }
.mr-import-change > p { width: 12rem; margin: 0; }
.mr-import-change small { display: block; font-size: 0.75rem; }
.mr-import small, .mr-import del { color: var(--mr-muted); font-weight: 400; }
.mr-import ins { font-weight: 500; text-decoration: none; }
.mr-import .mr-facts { flex: 1 1 20rem; gap: 0.25rem 1.5rem; }
.mr-import .mr-facts > * { min-width: 0; }
`

const rightToLeft = `
/* A value keeps its own direction, or "+49 30 123" would read "123 30 49+". */
:where([dir='rtl']) :is(.mr-details dd, .mr-facts dd, .mr-item h2, .mr-table tbody :is(th, td[data-label]), .mr-tags li, .mr-control:not(select)) { unicode-bidi: plaintext; text-align: right; }
`

/** The look of the default views, which the plugin serves as a file. */
export const stylesheet: string = [
  base,
  frame,
  shell,
  buttons,
  records,
  tables,
  figures,
  forms,
  fieldTypes,
  importing,
  rightToLeft,
].join('')
