import { createHash } from 'node:crypto';
import escapeHtml from 'escape-html';
import type { ErrorDetails } from '../handlers/answer.js';

const STYLE = `
:root { color-scheme: light dark; --paper: #faf6ef; --ink: #211d1a; --soft: #625a52; --accent: #b23a12 }
@media (prefers-color-scheme: dark) {
  :root { --paper: #171412; --ink: #f1e9dd; --soft: #b3a899; --accent: #ff9066 }
}
body { margin: 0; background: var(--paper); color: var(--ink); font: 1.0625rem/1.6 system-ui, sans-serif }
main { max-width: 40rem; margin: 12vh auto; padding: 0 1.25rem; overflow-wrap: anywhere }
h1 { margin: 0 0 1rem; font: 600 2rem/1.2 Georgia, serif }
h1 span { display: block; font-size: 5rem; color: var(--accent) }
a { color: var(--accent) }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .25rem 1.5rem; margin-top: 2.5rem;
  padding-top: 1.25rem; border-top: 1px solid var(--soft); font-size: .875rem }
dt { color: var(--soft) }
dd, pre { margin: 0; font: .875rem/1.6 ui-monospace, monospace; white-space: pre-wrap }
`;

/** Add this to a Content-Security-Policy's `style-src` to let the built-in page keep its look. */
export const builtInPageStyleHash = `'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`;

export const BUILT_IN_PAGE_HEADERS = {
  'Content-Security-Policy': `default-src 'none'; style-src ${builtInPageStyleHash}; img-src data:`,
  'X-Content-Type-Options': 'nosniff',
};

/** The page that needs no template. */
export function builtInPage(details: ErrorDetails): string {
  const { status, error, message, errors = [], trace } = details;
  const nextStep =
    status < 500
      ? 'Check the address or what you sent, and try again'
      : 'Try again later, and quote the request id if you report this';
  const fields = errors.map(
    (field) => `<li>${escapeHtml(`${field.field}: ${field.message}`)}</li>`,
  );
  const facts = Object.entries({
    Code: details.code,
    Time: details.timestamp,
    Path: details.path,
    'Request id': details.requestId,
  }).map(([name, value]) => `<dt>${name}</dt><dd>${escapeHtml(value)}</dd>`);

  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${status} ${escapeHtml(error)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body data-view="built-in">
<main>
<h1><span>${status}</span> ${escapeHtml(error)}</h1>
<p>${escapeHtml(message)}</p>
${fields.length > 0 ? `<ul>${fields.join('')}</ul>` : ''}
<p>${nextStep}, or go to the <a href="/">home page</a>.</p>
<dl>${facts.join('')}</dl>
${trace === undefined ? '' : `<pre>${escapeHtml(trace)}</pre>`}
</main>
</body>
</html>
`;
}
