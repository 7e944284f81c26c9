// On a conflict page, the visitor picks their own value or the stored one. The page then sends
// `_choice_<field>=stored` without that value, since both might not fit one request.
import { randomUUID } from 'node:crypto';
import type { Values } from '../binding/url-encoded.js';
import { fieldDigest, formatShown, shownExcept, shownIn } from './shown.js';

/** No row has this version, so a form that carries it conflicts. */
const UNMATCHED_VERSION = 'none';

/** The fields for which the visitor chose the stored value. */
export function chosenFields(form: Values): string[] {
  return [...shownIn(form).keys()].filter((name) =>
    String(form[`_choice_${name}`]).startsWith('stored'),
  );
}

/** Gives nothing unless each of those fields still holds the value that the visitor saw. */
export function chosenValues(form: Values, stored: Values): Values | undefined {
  const shown = shownIn(form);
  const chosen = chosenFields(form);
  if (chosen.some((name) => shown.get(name) !== fieldDigest(stored[name]))) return undefined;
  return Object.fromEntries(chosen.map((name) => [name, stored[name] ?? '']));
}

/** The hidden fields that make this form conflict, and ask about the chosen fields again. */
export function toChooseAgain(form: Values): Record<'_key' | '_version' | '_shown', string> {
  const _shown = formatShown(shownExcept(form, chosenFields(form)));
  return { _key: randomUUID(), _version: UNMATCHED_VERSION, _shown };
}

/** The chosen fields of a form whose choices have been carried out. */
export function valuesToKeep(form: Values): Values {
  return Object.fromEntries(chosenFields(form).map((name) => [name, form[name] ?? '']));
}
