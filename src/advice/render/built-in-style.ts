import { createHash } from 'node:crypto';

export const STYLE = `
:root { color-scheme: light dark; --paper: #faf6ef; --card: #fffdf9; --well: #f2ebdf; --rule: #e2d8c8;
  --ink: #211d1a; --soft: #625a52; --accent: #a93610; --won: #0f6361; --mark: #fbe3d6 }
@media (prefers-color-scheme: dark) {
  :root { --paper: #171412; --card: #211d1a; --well: #2a2521; --rule: #3a332d;
    --ink: #f1e9dd; --soft: #b8ad9e; --accent: #ff9a73; --won: #74cfc5; --mark: #47291d }
}
body { margin: 0; background: var(--paper); color: var(--ink); font: 1.0625rem/1.6 system-ui, sans-serif }
main { max-width: 40rem; margin: 12vh auto; padding: 0 1.25rem; overflow-wrap: anywhere }
h1, h2 { margin: 0 0 1rem; font: 600 2rem/1.2 Georgia, serif }
h2 { font-size: 1.4rem }
h1 span { display: block; font-size: 5rem; color: var(--accent) }
a { color: var(--accent) }
dl { display: grid; grid-template-columns: fit-content(50%) 1fr; gap: .25rem 1.5rem; margin-top: 2.5rem;
  padding-top: 1.25rem; border-top: 1px solid var(--soft); font-size: .875rem }
dt, small, figcaption { color: var(--soft) }
dd, pre, code, figcaption { margin: 0; font: .8125rem/1.7 ui-monospace, monospace; white-space: pre-wrap }
.explained { max-width: 76rem; margin-top: 2.5rem }
.explained h1 span { display: inline; font-size: 2.75rem }
.why { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 26rem), 1fr)); gap: 2rem; margin: 2rem 0 }
.why ol { display: grid; grid-template-columns: minmax(0, 1fr); gap: .6rem; margin: 0; padding: 0; list-style: none }
.why li { --tone: var(--rule); padding: .6rem .9rem; border-left: 4px solid var(--tone); border-radius: .25rem;
  background: var(--card); font-size: .9375rem }
.why p { margin: 0 }
.why li > b { float: right; margin-left: 1rem; color: var(--soft) }
.why .thrown, .why [data-outcome=threw] { --tone: var(--accent) }
.why [data-outcome=answered] { --tone: var(--won) }
.why [data-outcome=answered] > b { color: var(--won) }
figure { margin: .6rem 0 .3rem; border: 1px solid var(--rule); border-radius: .4rem; overflow: hidden }
figcaption { padding: .2rem .7rem; background: var(--well) }
figure span, mark { display: block; padding: 0 .7rem 0 6.5ch; text-indent: -5.5ch }
mark { background: var(--mark); color: inherit; font-weight: 600 }
[data-outcome=answered] mark { background: color-mix(in srgb, var(--won) 16%, var(--card)) }
summary { cursor: pointer; font-size: .875rem }
`;

/** Add this to a Content-Security-Policy's `style-src` to let the built-in page keep its look. */
export const builtInPageStyleHash = `'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`;
