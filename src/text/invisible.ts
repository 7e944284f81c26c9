/** Controls, what Unicode says is not drawn, annotation and object marks, and the blank Braille and music signs. */
const UNSEEN = String.raw`\p{Cc}\p{Default_Ignorable_Code_Point}\u2028\u2029\uFFF9-\uFFFC\u2800\u{1D159}`;
/** With the spaces that pass for an ordinary one, or for none. */
const INVISIBLE = new RegExp(`[${UNSEEN}\\u00A0\\u2000-\\u200A\\u202F\\u205F]`, 'u');
/** NUL counts as something, so that it is refused by name. A mark needs a letter to stand on. */
const SOMETHING = new RegExp(`\\0|[^\\s\\p{M}${UNSEEN}]`, 'u');

export function isBlank(text: string): boolean {
  return !SOMETHING.test(text);
}

/** The first character that cannot be seen, as `U+200B`, and its place, counted from 1. */
export function firstInvisible(text: string): { name: string; place: number } | undefined {
  const found = INVISIBLE.exec(text);
  if (!found) return undefined;
  const hex = found[0].codePointAt(0)?.toString(16).toUpperCase() ?? '';
  const place = Array.from(text.slice(0, found.index)).length + 1;
  return { name: `U+${hex.padStart(4, '0')}`, place };
}
