import { randomUUID } from 'node:crypto';
import type { PageRequest } from '../db/paging.js';
import { isBlank } from '../text/invisible.js';

export { isolated } from '../text/direction.js';

// In UTC, wherever the server stands. public/local-time.js moves timestamps to the reader's zone.
const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
const MONEY = new Intl.NumberFormat('en-GB', { minimumFractionDigits: 2 });

export function day(date: Date | string): string {
  return DAY.format(new Date(date));
}

export function money(amount: number): string {
  return MONEY.format(amount);
}

/** A stored title may have nothing to see in it, and its link still needs a width. */
export function title(text: string): string {
  return isBlank(text) ? '(untitled)' : text;
}

export function newFormKey(): string {
  return randomUUID();
}

/** The query string of the same list with some of its paging changed. */
export function listQuery(
  request: PageRequest<string>,
  changes: Partial<PageRequest<string>>,
): string {
  const entries = Object.entries({ ...request, ...changes });
  return `?${new URLSearchParams(entries.map(([name, value]) => [name, String(value)])).toString()}`;
}
