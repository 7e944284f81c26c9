import type { Recording } from './recorder.js';
import { PROGRAM, type Scenario } from './scenario.js';

interface ShownResponse {
  readonly label: string;
  readonly status: number;
  readonly type: string;
  /** Only those that are not on every error. */
  readonly headers: readonly string[];
  readonly body: string;
}

const TELLING =
  /^(Allow|Accept(-\w+)?|Retry-After|Location|Set-Cookie|WWW-Authenticate|Content-Language|Cache-Control(?!: no-store)|Vary(?=.*Language))(?=:)/i;

export function shownResponse({ client, status, headers, body }: Recording): ShownResponse {
  const type = headers['Content-Type']?.split(';')[0] ?? '';
  return {
    label: client.label,
    status,
    type,
    headers: Object.entries(headers)
      .map(([name, value]) => `${name}: ${value}`)
      .filter((line) => TELLING.test(line)),
    body: type.endsWith('json') ? JSON.stringify(JSON.parse(body), null, 2) : body,
  };
}

/** A command that gets one of the answers that the scenario's page shows. */
export function curlLine(origin: string, { method, path, upload, clients }: Scenario): string {
  const quote = (word: string): string => `'${word.replaceAll("'", String.raw`'\''`)}'`;
  // Left to itself, curl gets the answer of a program.
  const asking = clients.includes(PROGRAM) ? {} : clients[0]?.headers;
  const headers = Object.entries({ ...(upload && { 'Content-Type': upload.type }), ...asking });
  return [
    'curl -i',
    ...(method === 'PATCH' ? ['-X PATCH'] : []),
    ...headers.map(([name, value]) => `-H ${quote(`${name}: ${value}`)}`),
    ...(upload ? ['--data-binary', quote(upload.body)] : []),
    quote(origin + path),
  ].join(' ');
}
