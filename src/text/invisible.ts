/** Controls, what Unicode says is not drawn, annotation marks, and the blank Braille and music signs. */
const UNSEEN = String.raw`\p{Cc}\p{Default_Ignorable_Code_Point}\u2028\u2029\uFFF9-\uFFFB\u2800\u{1D159}`;
const INVISIBLE = new RegExp(`[${UNSEEN}]`, 'u');
/** NUL counts as something, so that it is refused by name. */
const SOMETHING = new RegExp(`\\0|[^\\s${UNSEEN}]`, 'u');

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
