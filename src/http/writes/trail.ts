// Puts the copies of one form in order. The server cannot do that alone, since it may fail before it has
// stored anything. So each time that a form comes back, a random step is added to its trail.
// A count would not do: an old request that is sent again, and fails again, would reach the same count.
// The `submission` partial writes it into `_key`, as `<key>~<trail>`, since a strict schema would refuse another field.
import { randomBytes, randomUUID } from 'node:crypto';

interface FormCopy {
  readonly key: string;
  /** It is empty for a form that has not come back. */
  readonly trail: string;
}

const KEY_AND_TRAIL = /^([\w-]{16,64})(?:~([\w-]{1,800}))?$/;
/** A hundred steps, after which a trail starts anew. It is stored with the form's key. */
const LONGEST_TRAIL = 800;

/** A form with no key is given one, so that the retry which its error page offers is safe too. */
export function copyNamedBy(offered: string): FormCopy {
  const [, key = randomUUID(), trail = ''] = KEY_AND_TRAIL.exec(offered) ?? [];
  return { key, trail };
}

/** The trail of the copy that comes back from this one. */
export function nextTrail(trail: string): string {
  const step = randomBytes(6).toString('base64url');
  return trail.length < LONGEST_TRAIL ? trail + step : step;
}

/** Whether this is the earlier copy itself, or has come back from it. */
export function followsOn(trail: string, earlier = ''): boolean {
  return trail.startsWith(earlier);
}
