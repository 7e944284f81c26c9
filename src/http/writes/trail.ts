// Puts the copies of one form in order. The server cannot do that alone, since it may fail before it has
// stored anything. So each time that a form comes back, a random step is added to its hidden `_trail`.
// A count would not do: an old request that is sent again, and fails again, would reach the same count.
import { randomBytes } from 'node:crypto';
import type { Values } from '../binding/url-encoded.js';

/** A hundred steps. The trail is stored with the form's key. */
const TRAIL = /^[\w-]{0,800}$/;

/** It is empty for a form that has not come back, or that does not carry it. */
export function trailOf({ _trail }: Values): string {
  return typeof _trail === 'string' && TRAIL.test(_trail) ? _trail : '';
}

/** The trail of the copy that comes back from this one. */
export function nextTrail(form: Values): string {
  return trailOf(form) + randomBytes(6).toString('base64url');
}

/** Whether this form is the copy with that trail, or has come back from it. */
export function followsOn(form: Values, trail = ''): boolean {
  return trailOf(form).startsWith(trail);
}
