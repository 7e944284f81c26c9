const DIGIT = /\p{Nd}/u;

/** Arabic's own separators. Its thousands mark becomes one that is never read as a decimal mark. */
const SEPARATORS: Readonly<Record<string, string>> = {
  '\u066B': '.',
  '\u066C': "'",
  '\u2212': '-',
};

/** Writes the digits and separators of any script in ASCII, and drops the marks of writing direction. */
export function asciiDigits(text: string): string {
  return text.replace(/[^\0-\x7f]/gu, (character) => {
    if (DIGIT.test(character)) return String(valueOf(character));
    if (/\p{Bidi_Control}/u.test(character)) return '';
    // Not NFKC for all, which would read a superscript or a fraction as more digits.
    if (/[\uFF01-\uFF5E]/.test(character)) return character.normalize('NFKC');
    return SEPARATORS[character] ?? character;
  });
}

/** Unicode keeps every set of digits in a row, from zero to nine. Some sets adjoin. */
function valueOf(digit: string): number {
  const point = digit.codePointAt(0) ?? 0;
  let zero = point;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero -= 1;
  return (point - zero) % 10;
}
