import {
  causeChain,
  framesOf,
  memberOf,
  messageForLog,
  UpstreamError,
  type Layer,
} from '../advice/index.js';
import { layerOf, originOf } from './origin.js';

export interface CauseSummary {
  readonly type: string;
  readonly code?: string;
  readonly layer?: Layer;
  readonly at?: string;
}

export interface CauseDescription extends CauseSummary {
  readonly message: string;
}

interface LoggedError extends CauseDescription {
  readonly stack: string;
  readonly upstream?: UpstreamError['response'];
  /** An `AggregateError`'s parts. Its own message is often empty. */
  readonly errors?: readonly CauseDescription[];
  readonly cause?: LoggedError;
}

const URL_PASSWORD = /(:\/\/[^\s:/@]*:)[^\s/]+@/g;

export function withoutPasswords(text: string): string {
  return text.replace(URL_PASSWORD, '$1***@');
}

/** Names only. Members are picked, never copied, because errors carry bodies and credentials. */
export function summarise(error: Error): CauseSummary {
  const code = memberOf(error, 'code');
  return {
    type: error.name,
    code: typeof code === 'string' ? code : undefined,
    layer: layerOf(error),
    at: originOf(error)?.at,
  };
}

export function describe(error: Error): CauseDescription {
  return { ...summarise(error), message: withoutPasswords(messageForLog(error)) };
}

/** The real error and its causes, for the log alone. */
export function forLog(thrown: unknown): LoggedError | undefined {
  return causeChain(thrown).reduceRight<LoggedError | undefined>((cause, error) => {
    const description = describe(error);
    const parts: unknown[] = error instanceof AggregateError ? error.errors : [];
    const response = error instanceof UpstreamError ? error.response : undefined;
    return {
      ...description,
      stack: [`${error.name}: ${description.message}`, ...framesOf(error)].join('\n    '),
      // Not its headers, which can hold cookies.
      upstream: response && { status: response.status, body: response.body },
      errors: parts.length > 0 ? parts.map((part) => describe(causeChain(part)[0])) : undefined,
      cause,
    };
  }, undefined);
}
