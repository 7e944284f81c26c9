import type { Request } from 'express';
import type { ErrorClass } from '../errors/causes.js';
import { isKernelCode, locationsOf, type SourceLocation } from '../errors/locations.js';
import type { Answer, Format } from './answer.js';
import { warn } from './warn.js';

/** What a handler is told beside its error. */
export interface HandlerContext {
  readonly req: Request;
  /** The outermost error. It differs from the handler's own when a cause was matched. */
  readonly thrown: Error;
  readonly format: Format;
}

/** Says how to answer an error, and never writes. Returning `undefined` passes the error on. */
export type Handler<E extends Error = Error> = (
  error: E,
  context: HandlerContext,
) => Answer | undefined | Promise<Answer | undefined>;

/** One thing that was tried on the way to an answer. */
export interface Step {
  readonly scope: string;
  readonly outcome: 'no match' | 'declined' | 'threw' | 'answered';
  readonly handler?: string;
  /** The error that was matched: the thrown one, or a cause. */
  readonly error?: Error;
  /** Where the handler was declared. */
  readonly declaredAt?: SourceLocation | undefined;
}

export interface Registration {
  readonly name: string;
  /** Absent on a last resort, which takes what no typed handler in its scope answered. */
  readonly type?: ErrorClass | undefined;
  readonly handle: Handler;
  readonly declaredAt?: () => SourceLocation | undefined;
}

/** The handlers of one route, controller or advice. */
export class Handlers {
  readonly #registrations: Registration[] = [];
  #sealed = false;

  constructor(readonly name: string) {}

  /** Handles one class or several, and their subclasses. */
  on<C extends ErrorClass>(
    types: C | readonly C[],
    handler: Handler<InstanceType<NoInfer<C>>> | Answer,
  ): this {
    const given = [types].flat();
    const classes = given.filter(isClass);
    if (classes.length === 0 || classes.length < given.length) {
      warn(
        `"${this.name}" has a handler for no class, or for something that is not one. Check its imports.`,
      );
    }
    // The cast is safe: a scope calls a handler only with an instance of the class that it is under.
    for (const type of classes) this.#register(type, handler as Handler | Answer);
    return this;
  }

  /** Handles whatever no typed handler in the same scope answers, causes included. */
  otherwise(handler: Handler | Answer): this {
    this.#register(undefined, handler);
    return this;
  }

  /** Hands over the handlers. One added later would never run, so adding it becomes an error. */
  seal(): readonly Registration[] {
    this.#sealed = true;
    return this.#registrations;
  }

  protected assertOpen(): void {
    if (this.#sealed) throw new Error(`"${this.name}" is already in use and cannot be added to.`);
  }

  #register(type: ErrorClass | undefined, handler: Handler | Answer): void {
    this.assertOpen();
    const isFunction = typeof handler === 'function';
    const method = type ? `on(${type.name})` : 'otherwise()';
    const label = isFunction && handler.name ? handler.name : method;
    const handle = isFunction ? handler : (): Answer => handler;
    const here = new Error();
    const declaredAt = (): SourceLocation | undefined =>
      locationsOf(here).find((place) => !isKernelCode(place));
    this.#registrations.push({ name: `${this.name}.${label}`, type, handle, declaredAt });
  }
}

function isClass(value: unknown): value is ErrorClass {
  return typeof value === 'function' && typeof value.prototype === 'object';
}
