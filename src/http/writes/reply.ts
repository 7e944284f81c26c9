import type { Response } from 'express';
import type { Page } from '../../db/paging.js';
import type { Versioned } from '../../db/versions.js';
import { leaveNotice } from '../notices.js';

/** A success as plain data, so that it can be stored with its write and sent again. */
export interface Reply {
  readonly status: number;
  /** JSON, or a sentence, which is plain text unless the client prefers JSON. A 204 or a redirect has none. */
  readonly body?: object | string;
  readonly location?: string;
  readonly version?: string | undefined;
  /** A key for `takeNotice`, such as `saved`. */
  readonly notice?: string;
  /** The id of the record that a form has made. See `seeCreated`. */
  readonly createdId?: string;
}

/** The version travels as the ETag, never as a member. */
export function ok({ version, ...body }: Versioned<object>): Reply {
  return { status: 200, body, version };
}

export function okPage(page: Page<Versioned<object>>): Reply {
  return { status: 200, body: { ...page, content: page.content.map((item) => ok(item).body) } };
}

export function okText(body: string): Reply {
  return { status: 200, body };
}

export function created(location: string, item: Versioned<object>): Reply {
  return { ...ok(item), status: 201, location };
}

/** Ends a form's POST with a redirect, so that reloading the next page repeats nothing. */
export function seeOther(location: string, notice: string, item?: Versioned<object>): Reply {
  return { status: 303, location, notice, version: item?.version };
}

/**
 * `seeOther` for a form that has made a record. `backToNewForm` looks the id up if the form is sent again.
 * With `item`, it also sees whether the record has changed since.
 */
export function seeCreated(
  location: string,
  id: number | bigint | string,
  item?: Versioned<object>,
): Reply {
  return { ...seeOther(location, 'saved', item), createdId: String(id) };
}

export function send(res: Response, { status, body, location, version, notice }: Reply): void {
  if (location) res.location(location);
  if (notice) leaveNotice(res, notice);
  if (body === undefined && status >= 300 && status < 400) {
    res.redirect(status, location ?? '/');
    return;
  }
  if (version) res.setHeader('ETag', `"${version}"`);
  res.status(status);
  if (body === undefined) res.end();
  else if (typeof body === 'string') sendSentence(res, body);
  else res.json(body);
}

/** A client that prefers JSON will parse the body, and takes a failure of that for a failed request. */
function sendSentence(res: Response, sentence: string): void {
  res.vary('Accept');
  if (res.req.accepts('text', 'json') === 'json') res.json(sentence);
  else res.type('text').send(sentence);
}
