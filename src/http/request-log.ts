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
import { forLog, summarise } from '../errors/describe.js';
import { throwingLayer } from '../errors/origin.js';

export interface RequestLog {
  readonly middleware: RequestHandler;
  readonly report: Reporter;
}

/** One line for each request. Its members are picked, so no header, query or body can get in. */
export function createRequestLog(log: Logger): RequestLog {
  const line = (
    req: Request,
    res: Response,
    { responseTime }: { responseTime: number },
  ): object => {
    const failure = answeredFailure(req);
    return {
      ...requestMembers(req),
      status: res.headersSent ? res.statusCode : undefined,
      responseTime,
      ...(failure && failureMembers(failure)),
    };
  };

  const middleware = pinoHttp<Request, Response>({
    logger: log,
    genReqId: requestIdOf,
    customAttributeKeys: { reqId: 'requestId' },
    quietReqLogger: true,
    quietResLogger: true,
    wrapSerializers: false,
    customLogLevel: levelFor,
    customSuccessObject: line,
    // The error that pino-http passes is one that it made up for the status.
    customErrorObject: (req, res, _error, timing: { responseTime: number }) =>
      line(req, res, timing),
    customSuccessMessage: messageFor,
    customErrorMessage: messageFor,
  });

  /** An error that no client was told of may come after its request's line, so it gets its own. */
  const report: Reporter = (failure) => {
    if (failure.delivery !== 'unsent' || !isSystemFailure(failure)) return;
    const { req, details } = failure;
    const members = { requestId: details.requestId, ...requestMembers(req) };
    log.error({ ...members, ...failureMembers(failure) }, 'Failed after the response had ended');
  };

  return { middleware, report };
}

function answeredFailure(req: Request): Failure | undefined {
  const failure = failureOf(req);
  return failure?.delivery === 'unsent' ? undefined : failure;
}

function levelFor(req: Request): Level {
  const failure = answeredFailure(req);
  if (!failure) return 'info';
  return isSystemFailure(failure) ? 'error' : 'warn';
}

function messageFor(req: Request, res: Response): string {
  const failure = answeredFailure(req);
  const request = `${req.method} ${pathOf(req)}`;
  if (failure?.delivery === 'cut') return `${request} failed after the headers; connection cut`;
  if (failure) return `${request} ${res.statusCode} ${failure.details.code}`;
  return res.writableEnded ? `${request} ${res.statusCode}` : `${request} abandoned by the client`;
}

function requestMembers(req: Request): object {
  return { method: req.method, path: pathOf(req) };
}

function failureMembers(failure: Failure): object {
  const { chain, details, mishaps } = failure;
  const members = { code: details.code, layer: throwingLayer(chain) };
  // An expected error gets names only. Its messages can quote what the client sent.
  if (!isSystemFailure(failure)) return { ...members, causes: chain.map(summarise) };
  const beside = mishaps.map(({ source, error }) => ({ source, err: forLog(error) }));
  return { ...members, err: chain[0], mishaps: beside.length > 0 ? beside : undefined };
}
