import {
  UpstreamBadGateway,
  UpstreamFailed,
  UpstreamGatewayTimeout,
  UpstreamInternalServerError,
  UpstreamNotImplemented,
  UpstreamRejected,
  UpstreamServerError,
  UpstreamServiceUnavailable,
  UpstreamTimedOut,
  UpstreamUnreachable,
  type UpstreamError,
  type UpstreamResponse,
} from '../errors/upstream-errors.js';

/** The options of `upstream`. */
export interface UpstreamOptions {
  /** Stands for the service in messages, where its URL could give away a host or a key. */
  readonly name: string;
  /** For the whole call, body included. Default: 5 seconds. */
  readonly timeoutMs?: number;
}

/** Calls to one service. Both take `fetch`'s arguments, and give the body of a 2xx. */
export interface Upstream {
  readonly text: (url: string | URL, init?: RequestInit) => Promise<string>;
  readonly json: (url: string | URL, init?: RequestInit) => Promise<unknown>;
}

const KEPT_BODY_LENGTH = 2000;

const SERVER_ERRORS: Readonly<Record<number, typeof UpstreamServerError>> = {
  500: UpstreamInternalServerError,
  501: UpstreamNotImplemented,
  502: UpstreamBadGateway,
  503: UpstreamServiceUnavailable,
  504: UpstreamGatewayTimeout,
};

/**
 * `fetch` for calling another service, where every failure is an `UpstreamError` of its own type.
 *
 * @example
 * const rates = await upstream({ name: 'The bank', timeoutMs: 2000 }).json(url);
 */
export function upstream({ name, timeoutMs = 5000 }: UpstreamOptions): Upstream {
  async function call(url: string | URL, init: RequestInit = {}): Promise<UpstreamResponse> {
    const deadline = AbortSignal.timeout(timeoutMs);
    const signal = init.signal ? AbortSignal.any([deadline, init.signal]) : deadline;
    // Built outside the `try`: a bad URL or header is our bug, not their outage.
    const request = new Request(url, init);
    let response: Response;
    let body: string;
    try {
      response = await fetch(request, { signal });
      body = response.ok ? await response.text() : await startOf(response);
    } catch (cause) {
      if (init.signal?.aborted) throw cause;
      throw deadline.aborted
        ? new UpstreamTimedOut(`${name} did not answer in ${timeoutMs} ms.`, { cause })
        : new UpstreamUnreachable(`${name} could not be reached.`, { cause });
    }
    const { status, headers } = response;
    if (!response.ok) throw errorFor(name, { status, body, headers });
    return { status, body, headers };
  }

  return {
    text: async (url, init) => (await call(url, init)).body,
    json: async (url, init): Promise<unknown> => {
      const { status, body, headers } = await call(url, init);
      try {
        return JSON.parse(body);
      } catch {
        // The SyntaxError is not kept as the cause, because its message quotes the body.
        const response = { status, headers, body: body.slice(0, KEPT_BODY_LENGTH) };
        throw new UpstreamFailed(`${name} did not answer with JSON.`, { response });
      }
    },
  };
}

function errorFor(name: string, response: UpstreamResponse): UpstreamError {
  const { status } = response;
  const message = `${name} answered ${status}.`;
  if (status < 400) return new UpstreamFailed(message, { response });
  if (status < 500) return new UpstreamRejected(message, { response });
  return new (SERVER_ERRORS[status] ?? UpstreamServerError)(message, { response });
}

/** An error page can be endless, and only its start is worth logging. */
async function startOf({ body }: Response): Promise<string> {
  let text = '';
  for await (const chunk of body?.pipeThrough(new TextDecoderStream()) ?? []) {
    text += chunk;
    if (text.length >= KEPT_BODY_LENGTH) break;
  }
  return text.slice(0, KEPT_BODY_LENGTH);
}
