import { z } from 'zod';
import { id } from '../binding/fields.js';

const PARAMETER = /[:*](\w+)/g;

/** `:id`, and names such as `:postId`, are taken to be ids. Any other is text. */
export function isId(name: string): boolean {
  return /^id$|Id$/.test(name);
}

export function parametersOf(path: string): z.ZodObject {
  const names = Array.from(path.matchAll(PARAMETER), ([, name = '']) => name);
  return z.object(Object.fromEntries(names.map((name) => [name, isId(name) ? id : z.string()])));
}

/** `/api/posts/{id}` for `/api/posts/:id`. */
export function pathTemplate(path: string): string {
  return path.replace(PARAMETER, '{$1}');
}

export const NOT_A_NUMBER = 'abc';

/** An address that the route takes. `wrong` names an id that is to be no number. */
export function examplePath(path: string, wrong?: string): string {
  const filled = path.replace(PARAMETER, (_match, name: string) =>
    isId(name) && name !== wrong ? '1' : NOT_A_NUMBER,
  );
  // Braces mark an optional part of a route.
  return filled.replace(/[{}]/g, '');
}
