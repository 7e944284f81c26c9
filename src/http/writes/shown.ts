// The hidden field `_shown` notes what a form first showed: `title:<digest> content:<digest>`.
import type { Values } from '../binding/url-encoded.js';
import { digest } from './digest.js';

/** The digest of each field's value, by the field's name. */
export type Shown = Map<string, string>;

/** Browsers rewrite line breaks, which is no change of the visitor's. */
export function fieldDigest(value: unknown): string {
  return digest(String(value).replace(/\r\n?/g, '\n')).slice(0, 11);
}

export function formatShown(shown: Shown): string {
  return Array.from(shown, ([name, value]) => `${name}:${value}`).join(' ');
}

export function shownIn(form: Values): Shown {
  const entries = String(form._shown ?? '').matchAll(/\b(\w+):(\S+)/g);
  return new Map(Array.from(entries, ([, name = '', value = '']) => [name, value]));
}

/** What the form showed, except in these fields. A conflict always asks about a field that is left out. */
export function shownExcept(form: Values, names: readonly string[]): Shown {
  return new Map([...shownIn(form)].filter(([name]) => !names.includes(name)));
}
