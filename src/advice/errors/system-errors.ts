import { Fault, type Declaration } from './fault.js';

/** 500: a bug. Its own message goes to reporters, and the client gets a fixed one. */
export class InternalError extends Fault {
  static override readonly declares: Declaration = {
    status: 500,
    code: 'INTERNAL_ERROR',
    message: 'Something went wrong on our side.',
    meaning: 'A bug on the server. Nothing is known to be wrong with the request.',
    remedy: 'Try again later. If it keeps happening, report it with the request id.',
  };
}

/** 503: no response began within `timeoutMs`. The action may still be running. */
export class HandlerTimeout extends Fault {
  static override readonly declares: Declaration = {
    status: 503,
    code: 'HANDLER_TIMEOUT',
    message: 'The server took too long to answer.',
    headers: { 'Retry-After': '5' },
    meaning: 'The server did not finish in time. The work may still have been done.',
    remedy: 'Wait a few seconds and try again. Before repeating a change, check if it was saved.',
  };
}
