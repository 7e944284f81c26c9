// How `createServer` finds the kernel in an app: the kernel's error middleware carries a mark.
import type { Response } from 'express';

export interface KernelMark {
  /** Answers a request that Node refuses, before it has entered the app. */
  readonly refuse: (error: Error, res: Response) => void;
  /** Answers one that is already in the app, and whose body Node refuses. */
  readonly refuseBody: (error: Error, res: Response) => void;
}

/** An enumerable member, because instrumentation wraps middleware and copies only those. */
export function mark(middleware: object, faultline: KernelMark): void {
  Object.assign(middleware, { faultline });
}

export function kernelAmong(
  middleware: readonly { faultline?: KernelMark }[],
): KernelMark | undefined {
  return middleware.findLast(({ faultline }) => faultline)?.faultline;
}
