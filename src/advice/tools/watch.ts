/** An error that `watch` saw leave a method. */
export interface Sighting {
  readonly method: string;
  readonly error: unknown;
}

type AnyMethod = (...args: unknown[]) => unknown;

/**
 * Shows `observe` whatever the target's methods throw or reject with, and rethrows it unchanged.
 *
 * @example
 * const dao = watch(new OrderDao(), ({ method, error }) => log.debug({ method, error }));
 */
export function watch<T extends object>(target: T, observe: (sighting: Sighting) => unknown): T {
  const wrappers = new WeakMap<AnyMethod, AnyMethod>();

  function wrap(method: string, original: AnyMethod): AnyMethod {
    const rethrow = (error: unknown): never => {
      void notify(observe, { method, error });
      throw error;
    };
    const wrapper: AnyMethod = (...args) => {
      try {
        // Called on the target itself, where its private fields are.
        const result = original.apply(target, args);
        return isThenable(result) ? result.then(undefined, rethrow) : result;
      } catch (error) {
        return rethrow(error);
      }
    };
    wrappers.set(original, wrapper);
    return wrapper;
  }

  // A proxy may not replace a frozen object's methods, so it wraps an empty child of the target.
  return new Proxy(Object.create(target) as T, {
    get(_child, key): unknown {
      const value: unknown = Reflect.get(target, key);
      if (!isMethod(value) || key === 'constructor') return value;
      return wrappers.get(value) ?? wrap(String(key), value);
    },
    set: (_child, key, value) => Reflect.set(target, key, value),
  });
}

async function notify(observe: (sighting: Sighting) => unknown, sighting: Sighting): Promise<void> {
  try {
    await observe(sighting);
  } catch {
    // An observer's own failure must not replace the error that it was shown.
  }
}

function isMethod(value: unknown): value is AnyMethod {
  return typeof value === 'function';
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && 'then' in value && isMethod(value.then);
}
