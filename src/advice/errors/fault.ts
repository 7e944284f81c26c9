import { memberOf } from './members.js';

/** The part of a layered app that an error belongs to. */
export type Layer = 'dao' | 'service' | 'controller';

export type ResponseHeaders = Readonly<Record<string, string | readonly string[]>>;

/** What is wrong with one value of a request. */
export interface FieldError {
  /** A dotted path, such as `lines.0.amount`. */
  readonly field: string;
  readonly code: string;
  readonly message: string;
}

/** What an error says about its own answer. */
export interface Declaration {
  readonly status: number;
  readonly code?: string | undefined;
  /** The default message. For a 5xx it is the only one that clients see. */
  readonly message?: string | undefined;
  readonly headers?: ResponseHeaders | undefined;
  /** For documentation: when this error happens. */
  readonly meaning?: string;
  /** For documentation: what the client should do about it. */
  readonly remedy?: string;
}

/** What one throw adds to its class's declaration, or changes in it. */
export interface FaultOptions {
  readonly cause?: unknown;
  readonly status?: number;
  readonly code?: string | undefined;
  readonly headers?: ResponseHeaders | undefined;
  readonly errors?: readonly FieldError[];
  readonly layer?: Layer;
  /** Further members for the response, in every format. Clients see them, even in a 5xx. */
  readonly members?: Readonly<Record<string, unknown>> | undefined;
}

/** A symbol, since a subclass may have `members` of its own. Every copy of the kernel shares it. */
const MEMBERS = Symbol.for('faultline.members');

const stackWanters = new Set<symbol>();

/**
 * Makes errors with a 4xx capture their stacks too. It returns a function that turns this off again.
 *
 * @example
 * const stop = captureAllStacks();
 * const { stack } = new Forbidden();
 * stop();
 */
export function captureAllStacks(): () => void {
  const wanter = Symbol();
  stackWanters.add(wanter);
  return () => {
    stackWanters.delete(wanter);
  };
}

/** Under `--frozen-intrinsics` an assignment would throw, and this does nothing. */
function setStackLimit(frames: number): void {
  Reflect.set(Error, 'stackTraceLimit', frames);
}

export function membersOf(error: Error): FaultOptions['members'] {
  return Reflect.get(error, MEMBERS) as FaultOptions['members'];
}

export function isErrorStatus(status: unknown): status is number {
  return typeof status === 'number' && Number.isInteger(status) && status >= 400 && status <= 599;
}

function declare(ofClass: Declaration | undefined, given: FaultOptions): Declaration | undefined {
  const status = given.status ?? ofClass?.status;
  if (status === undefined) return undefined;
  if (!isErrorStatus(status)) {
    throw new RangeError(`An error's status must be 400 to 599, not ${String(status)}.`);
  }
  // The class's code and message describe the class's status, and would mislead under another.
  const inherited = status === ofClass?.status ? ofClass : undefined;
  return {
    status,
    code: given.code ?? inherited?.code,
    message: inherited?.message,
    headers: { ...inherited?.headers, ...given.headers },
  };
}

/**
 * The root of every deliberate error. It knows its layer, keeps its cause and may declare a status.
 *
 * @example
 * class CardDeclined extends Fault {
 *   static override readonly declares = { status: 402, code: 'CARD_DECLINED' };
 * }
 * throw new CardDeclined('The bank declined this card.', { cause });
 */
export class Fault extends Error {
  static readonly declares?: Declaration;
  static readonly layer?: Layer;

  readonly declared: Declaration | undefined;
  readonly layer: Layer | undefined;
  readonly errors: readonly FieldError[] | undefined;

  constructor(message?: string, options: FaultOptions = {}) {
    const declared = declare(new.target.declares, options);
    const { stackTraceLimit } = Error;
    try {
      // Nobody reads the stack of an expected error, and capturing it is most of a throw's cost.
      if (declared && declared.status < 500 && stackWanters.size === 0) setStackLimit(0);
      super(
        message ?? declared?.message,
        'cause' in options ? { cause: options.cause } : undefined,
      );
    } finally {
      setStackLimit(stackTraceLimit);
    }

    this.name = new.target.name;
    this.declared = declared;
    this.layer = options.layer ?? new.target.layer;
    this.errors = options.errors;
    if (options.members) Object.defineProperty(this, MEMBERS, { value: options.members });
  }
}

// Other middleware reads these two. They are left out of the type, and give way to an assignment,
// because a subclass may have members of these names with meanings of its own.
for (const name of ['status', 'statusCode']) {
  Object.defineProperty(Fault.prototype, name, {
    configurable: true,
    get(this: Fault) {
      return this.declared?.status;
    },
    set(this: Fault, value: unknown) {
      Object.defineProperty(this, name, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    },
  });
}

/**
 * A status, reason and headers given at the throw, for a failure that deserves no class.
 *
 * @example
 * throw new StatusError(429, 'One export a minute.', { headers: { 'Retry-After': '60' } });
 */
export class StatusError extends Fault {
  constructor(status: number, reason?: string, options: Omit<FaultOptions, 'status'> = {}) {
    super(reason, { ...options, status });
  }
}

/** By shape and not by class, so that a `Fault` from another copy of the kernel counts too. */
export function isFault(error: Error): error is Fault {
  return Object.hasOwn(error, 'declared') && Object.hasOwn(error, 'layer');
}

/** What a `Fault` declares, or any other error whose class has `static declares`. */
export function declarationOf(error: Error): Declaration | undefined {
  const declared = isFault(error)
    ? memberOf(error, 'declared')
    : memberOf(memberOf(error, 'constructor'), 'declares');
  return isErrorStatus(memberOf(declared, 'status')) ? (declared as Declaration) : undefined;
}
