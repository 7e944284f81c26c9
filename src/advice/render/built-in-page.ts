import escapeHtml from 'escape-html';
import type { RenderInput } from '../handlers/renderer.js';
import { builtInPageStyleHash, STYLE } from './built-in-style.js';
import { whySection } from './why-section.js';
import type { Why } from './why.js';

export const BUILT_IN_PAGE_POLICY = `default-src 'none'; style-src ${builtInPageStyleHash}; img-src data:`;

const WORDS = {
  check: 'Check the address or what you sent, and try again.',
  later: 'Try again later, and quote the request id if you report this.',
  home: 'Go to the home page',
  code: 'Code',
  timestamp: 'Time',
  path: 'Path',
  requestId: 'Request id',
};

/** The page that needs no template. */
export function builtInPage(
  input: Pick<RenderInput, 'details' | 'members' | 'language'>,
  why?: Why,
): string {
  const { details, members = {}, language } = input;
  const { status, error, message, errors = [], trace } = details;
  const say = (key: keyof typeof WORDS): string =>
    escapeHtml(language?.words(`page.${key}`) ?? WORDS[key]);
  const fields = errors.map(
    (field) => `<li>${escapeHtml(`${field.field}: ${field.message}`)}</li>`,
  );
  const facts = [
    ...(['code', 'timestamp', 'path', 'requestId'] as const).map((key) =>
      fact(say(key), details[key]),
    ),
    ...Object.entries(members).map(([name, value]) =>
      name in details ? '' : fact(escapeHtml(name), value),
    ),
  ];

  return `<!doctype html>
<html lang="${escapeHtml(language?.tag ?? 'en')}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${status} ${escapeHtml(error)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body data-view="built-in">
<main${why ? ' class="explained"' : ''}>
<h1><span>${status}</span> ${escapeHtml(error)}</h1>
<p>${escapeHtml(message)}</p>
${fields.length > 0 ? `<ul>${fields.join('')}</ul>` : ''}
${why ? whySection(why) : `<p>${say(status < 500 ? 'check' : 'later')}</p><p><a href="/">${say('home')}</a></p>`}
<dl>${facts.join('')}</dl>
${trace === undefined ? '' : `<details${why ? '' : ' open'}><summary>The whole trace</summary><pre>${escapeHtml(trace)}</pre></details>`}
</main>
</body>
</html>
`;
}

function fact(label: string, value: unknown): string {
  if (value === undefined) return '';
  return `<dt>${label}</dt><dd>${escapeHtml(typeof value === 'string' ? value : JSON.stringify(value))}</dd>`;
}
