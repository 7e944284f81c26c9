import { setTimeout as sleep } from 'node:timers/promises';
import { routeOf, upstream, UpstreamError, type Failure, type Reporter } from '../advice/index.js';
import { describe, type CauseDescription } from './describe.js';

interface Group {
  readonly code: string;
  readonly status: number;
  readonly route: string;
  /** The request id, time and causes are those of the first failure in the group. */
  readonly requestId: string;
  readonly timestamp: string;
  readonly causes: readonly CauseDescription[];
  count: number;
}

interface Undelivered {
  readonly err: unknown;
  readonly report: Pick<Group, 'code' | 'route' | 'requestId' | 'count'>;
}

interface Webhook {
  readonly report: Reporter;
  /** Sends what is waiting, for as long as a shutdown can spare, and then gives up on the rest. */
  readonly flush: () => Promise<void>;
}

const GROUPING_MS = 2000;
const TIMEOUT_MS = 3000;
const MOST_REDIRECTS = 5;
const MOST_GROUPS = 100;
const LONGEST_MESSAGE = 500;

/** Posts each 5xx. The first goes at once; its repeats wait a moment and go as one, with a count. */
export function createWebhook(url: string, onUndelivered: (report: Undelivered) => void): Webhook {
  const receiver = upstream({ name: 'The error webhook', timeoutMs: TIMEOUT_MS });
  const waiting = new Map<string, Group>();
  let sending = Promise.resolve();
  let isRunning = false;
  const givingUp = new AbortController();

  /** `fetch` would follow a 301 or 302 with a bodiless GET, and take its 200 for a delivery. */
  async function post(address: string, body: string, redirects = 0): Promise<void> {
    const headers = { 'Content-Type': 'application/json' };
    const { signal } = givingUp;
    try {
      await receiver.text(address, { method: 'POST', headers, body, signal, redirect: 'manual' });
    } catch (error) {
      const response = error instanceof UpstreamError ? error.response : undefined;
      const keepsBody = response?.status === 307 || response?.status === 308;
      const next = keepsBody && response.headers?.get('Location');
      if (!next || redirects === MOST_REDIRECTS) throw error;
      await post(new URL(next, address).href, body, redirects + 1);
    }
  }

  async function sendWaiting(): Promise<void> {
    for (const [key, group] of [...waiting]) {
      if (!waiting.delete(key)) continue;
      const { code, route, requestId, count } = group;
      await post(url, JSON.stringify({ text: textOf(group), ...group })).catch((err: unknown) => {
        onUndelivered({ err, report: { code, route, requestId, count } });
      });
    }
  }

  async function run(): Promise<void> {
    isRunning = true;
    while (waiting.size > 0) {
      await (sending = sendWaiting());
      await sleep(GROUPING_MS, undefined, { ref: false });
    }
    isRunning = false;
  }

  return {
    report(failure): void {
      if (failure.details.status < 500) return;
      const kind = [failure.details.code, routeName(failure), failure.chain[0].name].join(' ');
      const isFull = waiting.size >= MOST_GROUPS && !waiting.has(kind);
      const key = isFull ? 'overflow' : kind;
      const group = waiting.get(key) ?? groupFor(failure, isFull ? 'various routes' : undefined);
      group.count += 1;
      waiting.set(key, group);
      if (!isRunning) void run();
    },
    async flush(): Promise<void> {
      const patience = setTimeout(() => {
        givingUp.abort(new Error('The program stopped before the report was delivered.'));
      }, TIMEOUT_MS);
      await Promise.all([sending, sendWaiting()]);
      // The loop may have taken up one of them meanwhile.
      await sending;
      clearTimeout(patience);
    },
  };
}

function routeName({ req }: Failure): string {
  return `${req.method} ${routeOf(req)?.path ?? 'unmatched'}`;
}

function groupFor(failure: Failure, route = routeName(failure)): Group {
  const { code, status, requestId, timestamp } = failure.details;
  const causes = failure.chain
    .map(describe)
    .map((cause) => ({ ...cause, message: cause.message.slice(0, LONGEST_MESSAGE) }));
  return { code, status, route, requestId, timestamp, causes, count: 0 };
}

function textOf({ status, code, route, count, requestId }: Group): string {
  const times = count > 1 ? `, ${count} times` : '';
  return `Faultline: ${status} ${code} on ${route}${times} (request ${requestId})`;
}
