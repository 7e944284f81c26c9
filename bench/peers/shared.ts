// What every peer has in common with Faultline: its database client, headers and templates.
import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { connectPostgres } from '../../dist/db/postgres.js';
import { createCatalogue } from '../../dist/errors/catalogue.js';
import * as display from '../../dist/http/display.js';
import { packageFile } from '../../dist/process/package-files.js';
import { defineSettings } from '../../dist/process/settings.js';
import { siteModel } from '../../dist/site/site.js';

export { helmetOptions } from '../../dist/http/security-headers.js';

const settings = defineSettings([]).parseSettings(process.env);
const db = connectPostgres(settings.DATABASE_URL ?? '');
const section = { href: '/posts', label: 'Blog', summary: '' };
/** As many menu entries as the app's own page has. */
const features = [{ section }, { section }, { section }];
const site = {
  ...siteModel(settings, createCatalogue([]), features),
  display,
  view: '404',
  causes: [],
};

export const { PORT: port, HOST: host } = settings;
export const views = packageFile('views');

export const postId = z.coerce.number().int().positive();
export const postInput = z.object({
  title: z.string().trim().min(1).max(200),
  description: z.string().trim().min(1).max(500),
  content: z.string().min(1).max(100_000),
});

export function findPost(id: number): Promise<object | null> {
  return db.query(({ post }) => post.findUnique({ where: { id } }));
}

export function createPost(data: z.output<typeof postInput>): Promise<object> {
  return db.query(({ post }) => post.create({ data }));
}

export function fieldErrors({ issues }: z.ZodError): object[] {
  return issues.map(({ path, code, message }) => ({ field: path.join('.'), code, message }));
}

export function errorBody(status: number, message: string, path: string, errors?: unknown): object {
  const error = STATUS_CODES[status];
  const code = status === 404 ? 'ROUTE_NOT_FOUND' : 'VALIDATION_FAILED';
  const timestamp = new Date().toISOString();
  const requestId = randomUUID();
  return {
    timestamp,
    status,
    error,
    code,
    message,
    details: `uri=${path}`,
    path,
    requestId,
    errors,
  };
}

export function notFoundPage(path: string): object {
  return { ...site, error: errorBody(404, 'There is nothing at this address.', path) };
}

export function wantsPage(accept: string | undefined): boolean {
  return accept?.startsWith('text/html') ?? false;
}
