/**
 * When a transaction's time is up. `Promise.race` with a promise for that would keep the result of every
 * race until then.
 */
export class TimeLimit {
  readonly #waiting = new Set<() => void>();
  readonly #timer: NodeJS.Timeout;
  #isUp = false;

  constructor(ms: number) {
    this.#timer = setTimeout(() => {
      this.#isUp = true;
      for (const stopWaiting of this.#waiting) stopWaiting();
    }, ms);
  }

  /** Resolves when the work has ended, however it did, or when the time is up. */
  waitFor(work: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      const stopWaiting = (): void => {
        this.#waiting.delete(stopWaiting);
        resolve();
      };
      this.#waiting.add(stopWaiting);
      work.then(stopWaiting, stopWaiting);
      if (this.#isUp) stopWaiting();
    });
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }
}
