/** The Unicode blocks of right-to-left scripts, and the marks that steer direction. */
const RIGHT_TO_LEFT =
  /[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC\u{10800}-\u{10FFF}\u{1E800}-\u{1EFFF}\p{Bidi_Control}]/u;

/**
 * For a user's text inside one of our sentences, where HTML's `<bdi>` is not possible. Right-to-left
 * text is put between Unicode's isolates, so that it keeps its direction and leaves ours alone.
 */
export function isolated(text: string): string {
  return RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}
