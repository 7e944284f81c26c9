// Puts the copies of one form in order. The server cannot do that alone, since it may fail before it has
// stored anything. So each time that a form comes back, a random step is added to its trail.
// A count would not do: an old request that is sent again, and fails again, would reach the same count.
// The trail is sent in `_key`, as `<key>.<trail>`, since a strict schema would refuse another field.
import { randomBytes, randomUUID } from 'node:crypto';

export interface FormCopy {
  readonly _key: string;
  /** It is empty for a form that has not come back. */
  readonly _trail: string;
}

const KEY_AND_TRAIL = /^([\w-]{16,64})(?:\.([\w-]+))?$/;
/** A hundred steps. The trail is stored with the form's key. */
const LONGEST_TRAIL = 800;

/** A form with no key is given one, so that the retry which its error page offers is safe too. */
export function copyNamedBy(offered: string): FormCopy {
  const [, _key = randomUUID(), trail = ''] = KEY_AND_TRAIL.exec(offered) ?? [];
  return { _key, _trail: trail.length > LONGEST_TRAIL ? '' : trail };
}

/** The `_key` field of the copy that comes back from this one. */
export function keyOfNextCopy({ _key, _trail }: FormCopy): string {
  return `${_key}.${_trail}${randomBytes(6).toString('base64url')}`;
}

/** Whether this is the copy with that trail, or has come back from it. */
export function followsOn({ _trail }: FormCopy, trail = ''): boolean {
  return _trail.startsWith(trail);
}
