import type { Request } from 'express';
import { StatusError, type Fault } from '../errors/fault.js';

/** An error that declares no status, and so may be another package's. */
export interface Foreign {
  readonly error: Error;
  readonly req: Request;
  /** Whether it is the thrown error itself, rather than a cause. */
  readonly isThrown: boolean;
  /** Whether this server's own parser threw it. An HTTP client throws the very same codes. */
  readonly refused: boolean;
}

/** Turns another package's error into a `Fault`, if it knows the error's shape. */
export type Translation = (foreign: Foreign) => Fault | false;

/** A translation's result when nothing shows that the error was meant. It may well be a failure of ours. */
export class StatusByConvention extends StatusError {}
