// How an edit form is merged with what someone else has stored meanwhile. It knows no request.
//
// | Hidden field     | Holds                                                                           |
// | ---------------- | ------------------------------------------------------------------------------- |
// | `_key`           | a name for one showing of the form, however often that is sent                  |
// | `_version`       | the version of the record that the form was made from                           |
// | `_shown`         | a digest of what each field first showed: `title:<digest> content:<digest>`     |
// | `_choice_<name>` | on a conflict page, `mine` or `stored`; both values might not fit one request   |
import { randomUUID } from 'node:crypto';
import type { Values } from '../binding/url-encoded.js';
import { digest } from './digest.js';

/** The digest of each field's value, by the field's name. */
type Shown = Map<string, string>;

/** What a form shows in a field. An unticked checkbox is `''`, and a multi-select is a list. */
type FieldValue = string | readonly string[] | undefined;

/** Sticky, or a long text with no entry would be searched from each of its characters. */
const SHOWN_ENTRY = /(.*?):([\w-]+)(?: |$)/gsy;

/** A field may be called `constructor`. */
function valueIn(values: Values, name: string): string | string[] {
  return (Object.hasOwn(values, name) ? values[name] : undefined) ?? '';
}

function pick(values: Values, names: readonly string[]): Values {
  return Object.fromEntries(names.map((name) => [name, valueIn(values, name)]));
}

/** A browser sends nothing for an empty list, text for a list of one, and its own line breaks. None is a change. */
function fieldDigest(value: FieldValue): string {
  const texts = [value ?? ''].flat().map((text: unknown) => String(text).replace(/\r\n?/g, '\n'));
  const parts = texts.length > 1 ? [JSON.stringify(texts), 'list'] : [texts[0] ?? ''];
  return digest(...parts).slice(0, 11);
}

function formatShown(shown: Shown): string {
  const escaped = (name: string): string => name.replace(/[%:]/g, encodeURIComponent);
  return Array.from(shown, ([name, value]) => `${escaped(name)}:${value}`).join(' ');
}

export function shownIn(form: Values): Shown {
  const unescaped = (name: string): string => name.replace(/%25|%3A/g, decodeURIComponent);
  const entries = String(form._shown ?? '').matchAll(SHOWN_ENTRY);
  return new Map(Array.from(entries, ([, name = '', value = '']) => [unescaped(name), value]));
}

/** What the form showed, except in these fields. A conflict always asks about a field that is left out. */
function shownExcept(form: Values, names: readonly string[]): Shown {
  return new Map([...shownIn(form)].filter(([name]) => !names.includes(name)));
}

/** The values for a form that changes something stored, with a note of what the visitor is shown. */
export function editable(version: string, fields: Readonly<Record<string, FieldValue>>): Values {
  const shown = new Map(Object.entries(fields).map(([name, value]) => [name, fieldDigest(value)]));
  return { ...(fields as Values), _version: version, _shown: formatShown(shown) };
}

export function changedFields(form: Values): string[] {
  return [...shownIn(form)]
    .filter(([name, shown]) => shown !== fieldDigest(valueIn(form, name)))
    .map(([name]) => name);
}

interface Merge {
  /** What the visitor typed, and what is stored now in each field that they left alone. */
  readonly values: Values;
  /** The fields that the visitor left alone, and that have changed. */
  readonly refreshed: readonly string[];
  /** The fields for which the visitor must choose between their own value and the stored one. */
  readonly contested: readonly string[];
  /** The fields that the form showed, and that the record no longer has, such as those of a removed row. */
  readonly goneFields: readonly string[];
}

/** A three-way merge of a stale form and what is stored now. Their base is what the form first showed. */
export function mergeWithStored(
  form: Values,
  stored: Values,
  savedBefore: readonly string[],
): Merge {
  // Where this form has saved before, its base says nothing: a return to it may be someone's undo.
  const shown = shownExcept(form, savedBefore);
  const shownNow = shownIn(stored);
  const differing = [...shownNow]
    .filter(([name, now]) => now !== shown.get(name) && now !== fieldDigest(valueIn(form, name)))
    .map(([name]) => name);
  const refreshed = differing.filter(
    (name) => shown.get(name) === fieldDigest(valueIn(form, name)),
  );
  return {
    values: { ...form, ...pick(stored, refreshed) },
    refreshed,
    contested: differing.filter((name) => !refreshed.includes(name)),
    goneFields: [...shownIn(form).keys()].filter((name) => !shownNow.has(name)),
  };
}

/** No row has this version, so a form that carries it conflicts. */
const UNMATCHED_VERSION = 'none';

/** The fields for which the visitor chose the stored value. */
export function chosenFields(form: Values): string[] {
  // For a name such as `tags[]`, another parser makes the choice a list of one.
  return [...shownIn(form).keys()].filter((name) => String(form[`_choice_${name}`]) === 'stored');
}

/** Gives nothing unless each of those fields still holds the value that the visitor saw. */
export function chosenValues(form: Values, stored: Values): Values | undefined {
  const shown = shownIn(form);
  const chosen = chosenFields(form);
  const isAsSeen = (name: string): boolean =>
    Object.hasOwn(stored, name) && shown.get(name) === fieldDigest(stored[name]);
  return chosen.every(isAsSeen) ? pick(stored, chosen) : undefined;
}

/** The hidden fields that make this form conflict, and ask about the chosen fields again. */
export function toChooseAgain(form: Values): Record<'_key' | '_version' | '_shown', string> {
  const _shown = formatShown(shownExcept(form, chosenFields(form)));
  return { _key: randomUUID(), _version: UNMATCHED_VERSION, _shown };
}

/** The chosen fields of a form whose choices have been carried out. */
export function valuesToKeep(form: Values): Values {
  return pick(form, chosenFields(form));
}
