import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

/** UTF-32's little-endian mark begins with UTF-16's, so it must be tried first. */
const BYTE_ORDER_MARKS = [
  ['utf8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf32le', Buffer.from([0xff, 0xfe, 0, 0])],
  ['utf32be', Buffer.from([0, 0, 0xfe, 0xff])],
  ['utf16le', Buffer.from([0xff, 0xfe])],
  ['utf16be', Buffer.from([0xfe, 0xff])],
] as const;

const REPLACEMENT_CHARACTER = '\uFFFD';

export const UTF8 = 'UTF-8';

function canonical(charset: string): string {
  return charset.toLowerCase().replace(/[^a-z\d]/g, '');
}

/** A name that the decoders below accept, for a charset in any spelling; `undefined` if unknown. */
export function charsetNamed(label = ''): string | undefined {
  const name = canonical(label);
  if (/^(|(cs)?utf8|cp65001)$/.test(name)) return UTF8;
  // iconv-lite knows these names too, but they are not character sets.
  if (/^(hex|base64|internal)$/.test(name)) return undefined;
  if (iconv.encodingExists(name)) return label;
  try {
    // The web's own list has further spellings, and a few further charsets.
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/**
 * The text that the bytes spell, or `undefined` where a decoder would have to repair them.
 * A byte-order mark overrules the declared charset.
 */
export function decodeText(bytes: Buffer, charset = UTF8): string | undefined {
  for (const [marked, mark] of BYTE_ORDER_MARKS) {
    if (mark.every((byte, index) => bytes[index] === byte)) {
      return decodeExactly(bytes.subarray(mark.length), marked);
    }
  }
  return decodeExactly(bytes, charset);
}

/** Like `decodeText`, for bytes in which a mark would be part of the text. */
export function decodeExactly(bytes: Buffer, charset: string): string | undefined {
  let name = canonical(charset);
  if (name === 'utf8') return isUtf8(bytes) ? bytes.toString() : undefined;
  // With no mark, the first character shows the byte order, since it is ASCII in JSON and forms.
  if (name === 'utf16' || name === 'utf32') name += bytes[0] === 0 ? 'be' : 'le';
  if (!iconv.encodingExists(name)) return decodeAsTheWebDoes(bytes, charset);

  const text = iconv.decode(bytes, name, { stripBOM: false });
  // In Unicode's own encodings the replacement character can be meant, so only a round trip tells.
  const isIntact = /^(utf(16|32)|ucs|gb18030)/.test(name)
    ? iconv.encode(text, name).equals(bytes)
    : !text.includes(REPLACEMENT_CHARACTER);
  return isIntact ? text : undefined;
}

function decodeAsTheWebDoes(bytes: Buffer, charset: string): string | undefined {
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
