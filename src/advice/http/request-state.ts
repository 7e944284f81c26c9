import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Response } from 'express';
import { thrownValueOf, type Chain } from '../errors/causes.js';
import type { BindingRules } from '../handlers/advice.js';
import type { Route } from '../handlers/controller.js';
import type { Failure } from '../report.js';
import { resolve, type ResolveInput } from '../resolve/resolve.js';
import type { Rules } from '../resolve/rules.js';
import type { Scope } from '../resolve/scope.js';

/** What the kernel knows of one request. */
interface RequestState {
  id: string;
  route?: Route;
  rules?: Rules;
  /** The handlers of each `withHandlers` router that the request is in, innermost first. */
  routerScopes?: readonly Scope[];
  /** The error that last left such a router, with the scopes that it was thrown in. */
  leftRouter?: { readonly error: unknown; readonly scopes: readonly Scope[] };
  /** Present while the response is claimed. */
  unsilence?: (() => void) | undefined;
  /** Why Node refuses the request. */
  parserError?: Error | undefined;
  /** The only error of the request that handlers are asked about. */
  firstError?: ResolveInput;
  /** Settles when the request's latest error has been answered. */
  answering?: Promise<void>;
  failure?: Failure;
}

const STATE = Symbol('request state');
const ACCEPTABLE_ID = /^[\w.-]{1,64}$/;

export function stateOf(req: IncomingMessage & { [STATE]?: RequestState }): RequestState {
  return (req[STATE] ??= { id: chooseId(req.headers['x-request-id']) });
}

function chooseId(offered: unknown): string {
  return typeof offered === 'string' && ACCEPTABLE_ID.test(offered) ? offered : randomUUID();
}

/** The request's id: the client's `X-Request-Id` if that is well formed, or else a new one. */
export function requestIdOf(req: IncomingMessage): string {
  return stateOf(req).id;
}

/** If the app has set its own `X-Request-Id`, use that, since its log will have the same id. */
export function adoptRequestId(res: Response): void {
  const own = res.getHeader('X-Request-Id');
  if (own !== undefined) stateOf(res.req).id = String(own);
}

export function routerScopesFor(
  { routerScopes = [], leftRouter }: RequestState,
  chain: Chain,
): readonly Scope[] {
  const isTheSame = (error: Error): boolean => thrownValueOf(error) === leftRouter?.error;
  return leftRouter && chain.some(isTheSame) ? leftRouter.scopes : routerScopes;
}

/** The controller's route that took the request, if one did. */
export function routeOf(req: IncomingMessage): Route | undefined {
  return stateOf(req).route;
}

/** How the request failed, once it has. */
export function failureOf(req: IncomingMessage): Failure | undefined {
  return stateOf(req).failure;
}

/** For a handler: the status that its error gets unless a handler gives another. */
export async function defaultStatusOf(req: IncomingMessage): Promise<number> {
  const { firstError } = stateOf(req);
  if (!firstError) throw new TypeError('This request has no error. Ask from inside a handler.');
  const { status } = await resolve([], { ...firstError, mishaps: [], steps: undefined });
  return status;
}

/** The binding rules of the advices that apply to the request. */
export function bindingOf(req: IncomingMessage): BindingRules {
  return stateOf(req).rules?.binding ?? {};
}
