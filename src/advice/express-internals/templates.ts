// Express cannot be asked whether a template exists. It has to be rendered, and the error read.
import path from 'node:path';
import { promisify } from 'node:util';
import type { Request } from 'express';
import { framesOf } from '../errors/frames.js';
import { memberOf, messageOf, textOf } from '../errors/members.js';

/** Layout packages work by wrapping `res.render`. A wrapper that drops the callback would never finish. */
export function renderTemplate(
  { app, res }: Request,
  name: string,
  model: object,
): Promise<string> {
  const render = res && res.render.length >= 3 ? res.render.bind(res) : app.render.bind(app);
  return promisify<string, object, string>(render)(name, model);
}

/** Express marks a failed lookup with the view that it sought. nunjucks does its own lookup. */
export function isMissingTemplate(error: unknown, name: string): boolean {
  return (
    memberOf(memberOf(error, 'view'), 'name') === name ||
    textOf(error, 'message').startsWith(`template not found: ${name}`)
  );
}

/** Whether `res.render` failed. Where the stack is too short to show that, an engine names the template's file. */
export function comesFromTemplate(error: Error, { app }: Request): boolean {
  const message = messageOf(error);
  const folders = [app.get('views') as unknown].flat().filter((name) => typeof name === 'string');
  return (
    isMissingTemplate(error, textOf(memberOf(error, 'view'), 'name')) ||
    framesOf(error).some((frame) => /^at (new View|View\.render) /.test(frame)) ||
    folders.some((folder) => message.includes(path.resolve(folder) + path.sep))
  );
}
