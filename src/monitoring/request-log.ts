import type { Request, RequestHandler, Response } from 'express';
import type { Level, Logger } from 'pino';
import { pinoHttp } from 'pino-http';
import {
  failureOf,
  isSystemFailure,
  pathOf,
  requestIdOf,
  type Failure,
  type Reporter,
} from '../advice/index.js';
import { CrossSiteWrite, refusedPreflight } from '../http/cross-site.js';
import { UnknownHost } from '../http/known-hosts.js';
import { wasCutByStop } from '../process/drain.js';
import { forLog, summarise } from './describe.js';
import { throwingLayer } from './origin.js';

interface RequestLog {
  readonly middleware: RequestHandler;
  readonly report: Reporter;
}

/** Offered each request's line, which `writeTo` writes to a second logger. */
export type LineWatcher = (req: Request, writeTo: (copy: Logger) => void) => void;

interface Timing {
  readonly responseTime: number;
}

/** One line for each request. It has no query or body, and of the headers only a refused `Origin` or `Host`. */
export function createRequestLog(log: Logger, watchers: readonly LineWatcher[]): RequestLog {
  function membersFor(req: Request, res: Response, timing: Timing): object {
    const line = lineFor(res, answeredFailure(req), timing);
    for (const watch of watchers) {
      watch(req, (copy) => {
        copy[levelFor(req)](line, messageFor(req, res));
      });
    }
    return line;
  }

  const middleware = pinoHttp<Request, Response>({
    logger: log,
    genReqId: requestIdOf,
    // pino-http would otherwise put the whole request, headers and all, on every line.
    wrapSerializers: false,
    serializers: { req: () => undefined },
    customLogLevel: levelFor,
    customSuccessObject: membersFor,
    // The error that pino-http passes is one that it made up for the status.
    customErrorObject: (req, res, _error, timing: Timing) => membersFor(req, res, timing),
    customSuccessMessage: messageFor,
    customErrorMessage: messageFor,
  });

  /** An error that no client was told of may come after its request's line, so it gets its own. */
  const report: Reporter = (failure) => {
    const { res } = failure.req;
    if (!res || failure.delivery !== 'unsent' || !isLoggedInFull(failure)) return;
    log[levelOf(failure)](lineFor(res, failure), 'Failed after the response had ended');
  };

  return { middleware, report };
}

function answeredFailure(req: Request): Failure | undefined {
  const failure = failureOf(req);
  return failure?.delivery === 'unsent' ? undefined : failure;
}

function levelFor(req: Request): Level {
  const failure = answeredFailure(req);
  if (failure) return levelOf(failure);
  return wasCutByStop(req) || refusedPreflight(req) ? 'warn' : 'info';
}

function levelOf(failure: Failure): Level {
  return isSystemFailure(failure) ? 'error' : 'warn';
}

/** An error that was meant gets names only. Its messages can quote what the client sent. */
function isLoggedInFull(failure: Failure): boolean {
  return isSystemFailure(failure) || failure.isByConvention === true;
}

function messageFor(req: Request, res: Response): string {
  const failure = answeredFailure(req);
  const request = `${req.method} ${pathOf(req)}`;
  if (failure?.delivery === 'cut') return `${request} failed after the headers; connection cut`;
  if (failure) return `${request} ${res.statusCode} ${failure.details.code}`;
  if (wasCutByStop(req)) return `${request} cut short, because the server was stopping`;
  const refusal = refusedPreflight(req);
  if (refusal) return `${request} ${res.statusCode}, but ${refusal}`;
  return res.writableEnded ? `${request} ${res.statusCode}` : `${request} abandoned by the client`;
}

function lineFor(res: Response, failure: Failure | undefined, timing?: Timing): object {
  const { req } = res;
  const isSystem = failure && isSystemFailure(failure);
  return {
    requestId: requestIdOf(req),
    method: req.method,
    path: pathOf(req),
    status: res.headersSent ? res.statusCode : undefined,
    responseTime: timing?.responseTime,
    code: failure?.details.code,
    layer: failure && throwingLayer(failure.chain),
    causes: isSystem ? undefined : failure?.chain.map(summarise),
    crossSite: failure?.chain[0] instanceof CrossSiteWrite ? failure.chain[0].names : undefined,
    unknownHost: failure?.chain[0] instanceof UnknownHost ? failure.chain[0].host : undefined,
    missingView: failure?.missingView,
    ...(failure && isLoggedInFull(failure) && errorMembers(failure)),
  };
}

function errorMembers({ chain, mishaps }: Failure): object {
  const beside = mishaps.map(({ source, error }) => ({ source, err: forLog(error) }));
  return { err: chain[0], mishaps: beside.length > 0 ? beside : undefined };
}
