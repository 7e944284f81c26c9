import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Request, Response } from 'express';
import type { BindingRules } from '../handlers/advice.js';
import type { Route } from '../handlers/controller.js';
import type { Failure } from '../report.js';
import type { Plan } from '../resolve/plan.js';

/** What the kernel knows of one request. */
export interface Exchange {
  readonly id: string;
  route?: Route;
  plan?: Plan;
  /** Why the request cannot be routed at all. */
  refusal?: Error | undefined;
  /** Fails the request from outside its action, as a timer or the HTTP parser must. */
  interrupt?: (error: Error, res: Response) => void;
  /** Whether an error is being resolved, or has been. */
  failing?: boolean;
  failure?: Failure;
}

const EXCHANGE = Symbol('exchange');
const ACCEPTABLE_ID = /^[\w.-]{1,64}$/;

export function exchangeOf(req: IncomingMessage & { [EXCHANGE]?: Exchange }): Exchange {
  return (req[EXCHANGE] ??= { id: chooseId(req.headers['x-request-id']) });
}

function chooseId(offered: unknown): string {
  return typeof offered === 'string' && ACCEPTABLE_ID.test(offered) ? offered : randomUUID();
}

export function requestIdOf(req: IncomingMessage): string {
  return exchangeOf(req).id;
}

/** The controller's route that took the request, if one did. */
export function routeOf(req: IncomingMessage): Route | undefined {
  return exchangeOf(req).route;
}

/** How the request failed, once it has. */
export function failureOf(req: IncomingMessage): Failure | undefined {
  return exchangeOf(req).failure;
}

/** The binding rules of the advices that apply to the request. */
export function bindingOf(req: IncomingMessage): BindingRules {
  return exchangeOf(req).plan?.binding ?? {};
}

/** The path that the client asked for, wherever routers have since mounted it. */
export function pathOf({ originalUrl }: Request): string {
  const end = originalUrl.search(/[?#]/);
  const target = end === -1 ? originalUrl : originalUrl.slice(0, end);
  // A proxy's client sends the whole URL, with its host and perhaps a password.
  return target.startsWith('/') ? target : target.replace(/^[^/]+\/\/[^/]*\/?/, '/');
}
