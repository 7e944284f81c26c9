// Express cannot be asked whether a template exists. It has to be rendered, and the error read.
import { promisify } from 'node:util';
import type { Request } from 'express';
import { memberOf } from '../errors/causes.js';

export function renderTemplate({ app }: Request, name: string, model: object): Promise<string> {
  return promisify<string, object, string>(app.render.bind(app))(name, model);
}

/** Express marks a failed lookup with the view that it looked for. */
export function isMissingTemplate(error: unknown, name: string): boolean {
  return memberOf(memberOf(error, 'view'), 'name') === name;
}
