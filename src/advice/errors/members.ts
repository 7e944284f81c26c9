// Reading a value that no type vouches for.

/** Reading a foreign value can itself throw, through a getter or a revoked proxy. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** A foreign error's member, which no type vouches for. */
export function memberOf(error: unknown, name: string): unknown {
  return attempt((): unknown => Reflect.get(Object(error), name));
}

/** An error's message, which is empty where its class keeps something else than text there. */
export function messageOf(error: Error): string {
  return textOf(error, 'message');
}

export function textOf(error: unknown, name: string): string {
  const value = memberOf(error, name);
  return typeof value === 'string' ? value : '';
}
