import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Response } from 'express';
import type { BindingRules } from '../handlers/advice.js';
import type { Route } from '../handlers/controller.js';
import type { Failure } from '../report.js';
import type { Rules } from '../resolve/rules.js';
import type { Scope } from '../resolve/scope.js';

/** Fails a request from outside its action, as a timer or the HTTP parser must. */
export type Interrupt = (error: Error, res: Response) => void;

/** What the kernel knows of one request. */
export interface RequestState {
  readonly id: string;
  route?: Route;
  rules?: Rules;
  /** Of the routers that the request is in, or failed in. The innermost is first. */
  routerScopes?: readonly Scope[];
  /** Why the request cannot be routed at all: it is not valid HTTP. */
  parserError?: Error | undefined;
  interrupt?: Interrupt;
  /** Whether an error is being resolved, or has been. */
  failing?: boolean;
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

/** The controller's route that took the request, if one did. */
export function routeOf(req: IncomingMessage): Route | undefined {
  return stateOf(req).route;
}

/** How the request failed, once it has. */
export function failureOf(req: IncomingMessage): Failure | undefined {
  return stateOf(req).failure;
}

/** The binding rules of the advices that apply to the request. */
export function bindingOf(req: IncomingMessage): BindingRules {
  return stateOf(req).rules?.binding ?? {};
}
