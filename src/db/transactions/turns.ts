import type { TimeLimit } from './time-limit.js';

const ignore = (): void => undefined;

/** A queue in which work runs alone, or beside other work that allows it. First come, first served. */
export class Turns {
  /** The end of the last turn that was taken alone. */
  #lastAlone = Promise.resolve();
  /** The end of every turn so far. */
  #all = Promise.resolve();

  /** After the limit nobody waits, so that work which waits for its own successor does not hang for ever. */
  constructor(private readonly limit: TimeLimit) {}

  together<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.#lastAlone.then(work);
    this.#all = Promise.allSettled([this.#all, turn]).then(ignore);
    return turn;
  }

  alone<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.#all.then(work);
    this.#all = this.#lastAlone = this.limit.waitFor(turn);
    return turn;
  }
}
