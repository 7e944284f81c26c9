import { AsyncLocalStorage } from 'node:async_hooks';

/** How long what a failed piece of work has left running still finds its value. */
const STRAGGLER_MS = 60_000;

/**
 * A value that follows a piece of work through its awaits. Before Node 24, tracking that slows every
 * request by about a twentieth, so it is switched off whenever no work needs it.
 */
export class Ambient<T> {
  readonly #storage = new AsyncLocalStorage<{ value: T | undefined }>();
  #users = 0;

  get current(): T | undefined {
    return this.#storage.getStore()?.value;
  }

  async run<R>(value: T, work: () => Promise<R>): Promise<R> {
    const slot: { value: T | undefined } = { value };
    const leave = (): void => {
      if ((this.#users -= 1) === 0) this.#storage.disable();
    };
    this.#users += 1;
    try {
      const result = await this.#storage.run(slot, work);
      slot.value = undefined;
      leave();
      return result;
    } catch (error) {
      setTimeout(leave, STRAGGLER_MS).unref();
      throw error;
    }
  }
}
