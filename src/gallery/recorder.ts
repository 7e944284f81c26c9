import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import type { Request } from 'express';
import { requestIdOf, type Failure, type Reporter } from '../advice/index.js';
import type { Scenario } from './scenario.js';

export interface Recording {
  readonly status: number;
  readonly headers: http.IncomingHttpHeaders;
  readonly body: string;
  /** The kernel's own record of the request. */
  readonly failure: Failure | undefined;
}

export interface Recorder {
  /** Calls the scenario on this same server, over real HTTP. */
  readonly record: (origin: string, scenario: Scenario, accept: string) => Promise<Recording>;
  readonly explain: (req: Request) => boolean;
  readonly report: Reporter;
}

/** Only requests made here are recorded: their ids are random, and forgotten when they end. */
export function createRecorder(): Recorder {
  const inFlight = new Map<string, Failure | undefined>();

  return {
    async record(origin, { method, path, upload }, accept): Promise<Recording> {
      const id = `gallery-${randomUUID()}`;
      const headers = {
        accept,
        'x-request-id': id,
        ...(upload && { 'content-type': upload.type }),
      };
      inFlight.set(id, undefined);
      try {
        const request = http.request(origin + path, { method, headers, agent: false });
        const [response] = (await once(request.end(upload?.body), 'response')) as [
          http.IncomingMessage,
        ];
        const body = await text(response);
        const status = response.statusCode ?? 0;
        return { status, headers: response.headers, body, failure: inFlight.get(id) };
      } finally {
        inFlight.delete(id);
      }
    },
    explain: (req) => inFlight.has(requestIdOf(req)),
    report(failure): void {
      const { requestId } = failure.details;
      if (inFlight.has(requestId)) inFlight.set(requestId, failure);
    },
  };
}
