export type Class<T> = abstract new (...args: never[]) => T;

/** How a scope reads and writes one of its own types. Make one with `converter`. */
export interface Converter<T = unknown> {
  readonly type: Class<T>;
  /** Completes the sentence "… must be", as in `a seat such as 12C`. */
  readonly expected: string;
  /** Gives nothing for a text that it cannot read. */
  parse(text: string): T | undefined;
  print(value: T): string;
}

/**
 * Teaches a scope one of its own types, for an advice's `binding.types`.
 *
 * @example
 * converter(URL, {
 *   expected: 'a web address',
 *   parse: (text) => (URL.canParse(text) ? new URL(text) : undefined),
 *   print: (url) => url.host,
 * });
 */
export function converter<T>(type: Class<T>, rules: Omit<Converter<T>, 'type'>): Converter<T> {
  return { ...rules, type };
}
