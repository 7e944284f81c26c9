import { promisify } from 'node:util';
import zlib from 'node:zlib';
// Node 20's own class misreads windows-1252, in which it takes € for a control character.
import { TextDecoder } from '@exodus/bytes/encoding.js';
import { parse as parseContentType } from 'content-type';
import type { Request } from 'express';
import getRawBody from 'raw-body';
import {
  MalformedBody,
  memberOf,
  PayloadTooLarge,
  UnsupportedMediaType,
} from '../../advice/index.js';

export const LIMIT_BYTES = 1024 * 1024;
export const UTF8 = 'UTF-8';

type Inflate = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const INFLATERS = new Map<string, Inflate>([
  ['gzip', promisify(zlib.gunzip)],
  ['x-gzip', promisify(zlib.gunzip)],
  ['deflate', promisify(zlib.inflate)],
  ['br', promisify(zlib.brotliDecompress)],
]);

export interface MediaType {
  /** What a client is told to send. */
  readonly name: string;
  readonly pattern: RegExp;
}

interface Body {
  /** Absent if the request has no body. */
  readonly text?: string;
  readonly charset: string;
}

const uploads = new WeakMap<Request, Promise<Buffer>>();

/** Whether middleware such as `express.json()` has read the body already, into `req.body`. */
function wasRead(req: Request): boolean {
  return req.readableEnded && req.body !== undefined && !uploads.has(req);
}

/** What such middleware made of the body. `express.raw()` and `express.text()` parse nothing. */
export function parsedBody(req: Request, accepted: MediaType): object | undefined {
  const body: unknown = req.body;
  if (!wasRead(req) || typeof body !== 'object' || !body || Buffer.isBuffer(body)) return undefined;
  assertType(req, accepted);
  return body;
}

/**
 * The bytes as sent, read once however often this is called. Express's own parsers are not used,
 * because they repair invalid UTF-8, and read all of an oversized upload before refusing it.
 */
export async function receive(req: Request): Promise<Buffer> {
  if (wasRead(req)) return bytesOf(req.body);
  const upload =
    uploads.get(req) ??
    getRawBody(req, { length: req.headers['content-length'], limit: LIMIT_BYTES });
  uploads.set(req, upload);
  return await upload;
}

/** Stands in for bytes that other middleware has used up. */
function bytesOf(body: unknown): Buffer {
  if (Buffer.isBuffer(body)) return body;
  try {
    return Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
  } catch (cause) {
    throw new MalformedBody('The request body is nested too deeply.', { cause });
  }
}

function assertType(req: Request, { name, pattern }: MediaType): void {
  const { type } = parseContentType(req.headers['content-type'] ?? '');
  if (!pattern.test(type)) throw new UnsupportedMediaType(name);
}

function encodingOf(req: Request): string {
  return req.headers['content-encoding']?.toLowerCase() ?? '';
}

export function isCompressed(req: Request): boolean {
  return !['', 'identity'].includes(encodingOf(req));
}

/** The text that the body spells. Bytes that would need repair are refused. */
export async function readText(req: Request, accepted: MediaType): Promise<Body> {
  const bytes = await readBody(req, accepted);
  if (bytes.length === 0) return { charset: UTF8 };
  const { parameters } = parseContentType(req.headers['content-type'] ?? '');
  const charset = (!wasRead(req) && parameters.charset) || UTF8;
  try {
    return { text: new TextDecoder(charset, { fatal: true }).decode(bytes), charset };
  } catch (error) {
    throw error instanceof RangeError
      ? new UnsupportedMediaType(accepted.name, 'That charset is unknown; UTF-8 is the default.')
      : new MalformedBody(
          `The request body is not valid ${charset}. Send UTF-8, or name its charset in Content-Type.`,
        );
  }
}

/** The request's body, inflated; empty if there is none. */
export async function readBody(req: Request, accepted: MediaType): Promise<Buffer> {
  const sent = await receive(req);
  if (sent.length === 0) return sent;
  assertType(req, accepted);
  if (wasRead(req) || !isCompressed(req)) return sent;

  const encoding = encodingOf(req);
  const inflate = INFLATERS.get(encoding);
  if (!inflate) {
    throw new UnsupportedMediaType(accepted.name, 'Only gzip, deflate and br are decompressed.', {
      'Accept-Encoding': 'gzip, deflate, br',
    });
  }
  try {
    return await inflate(sent, { maxOutputLength: LIMIT_BYTES });
  } catch (cause) {
    throw memberOf(cause, 'code') === 'ERR_BUFFER_TOO_LARGE'
      ? new PayloadTooLarge('The request body is over 1 MiB once decompressed.', { cause })
      : new MalformedBody(`The request body is not valid ${encoding}.`, { cause });
  }
}
