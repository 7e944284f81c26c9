// Tells whether a form with files is a repeat: the same text with another file is not.
import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { Request } from 'express';
import { memberOf } from '../../advice/index.js';
import { hasParsedMultipart } from '../binding/url-encoded.js';
import { digest } from './digest.js';

/** One for each file in `req.file` and `req.files`, where multer puts them. */
export async function uploadDigests(req: Request): Promise<string[]> {
  if (!hasParsedMultipart(req)) return [];
  const listed: unknown[] = Object.values(memberOf(req, 'files') ?? {});
  const files = [memberOf(req, 'file'), ...listed].flat().filter(Boolean);
  // Another parser may have put its files elsewhere. Only multer gives the body no prototype.
  if (files.length === 0 && Object.getPrototypeOf(req.body) !== null) return [randomUUID()];
  const digests: string[] = [];
  for (const file of files) {
    const names = ['fieldname', 'originalname'].map((name) => String(memberOf(file, name)));
    // A file that cannot be read here, such as one in a cloud's storage, is never taken for the same.
    digests.push(digest(...names, await contentOf(file).catch(() => randomUUID())));
  }
  return digests;
}

/** The bytes of a file in memory, or the hash of one on disk. */
async function contentOf(file: unknown): Promise<Buffer> {
  const buffer = memberOf(file, 'buffer');
  if (Buffer.isBuffer(buffer)) return buffer;
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(memberOf(file, 'path') as string)) {
    hash.update(chunk as Buffer);
  }
  return hash.digest();
}
