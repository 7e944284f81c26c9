// The errors that the guards and the binders throw for an operation, as examples for the API reference.
import { z } from 'zod';
import * as kernel from '../../advice/index.js';
import { BODY_TOO_LARGE } from '../../errors/global-advice.js';
import { notAnObject } from '../binding/bind.js';
import { Field } from '../binding/field.js';
import { id } from '../binding/fields.js';
import { JSON_TYPES, syntaxMessage } from '../binding/json.js';
import { pageQuery } from '../binding/page-query.js';
import { CrossSiteWrite } from '../cross-site.js';
import { isWrite, needsToken, SEND_THE_TOKEN } from '../guards.js';
import type { Operation } from './operations.js';
import { examplePath, isId, NOT_A_NUMBER, parametersOf } from './path-parameters.js';

interface Refusal {
  readonly error: kernel.Fault | undefined;
  readonly path: string;
}

const ANY_WRITE = [
  new CrossSiteWrite({ origin: undefined, host: undefined, publicUrl: undefined }),
  new kernel.PayloadTooLarge(BODY_TOO_LARGE),
];
const ANY_BODY = [
  new kernel.MalformedBody(syntaxMessage('{')),
  new kernel.UnsupportedMediaType(JSON_TYPES.name),
];
const NO_TOKEN = new kernel.Unauthorized(SEND_THE_TOKEN);

/** Only those whose example does not follow from their class and the route. */
export function refusalsOf(route: kernel.Route, operation: Operation): Refusal[] {
  const errors = [
    new kernel.RateLimited(60),
    ...(isWrite(route.method) ? ANY_WRITE : []),
    ...(operation.body ? ANY_BODY : []),
    ...(needsToken(route.method, route.controller.tags) ? [NO_TOKEN] : []),
  ];
  const path = examplePath(route.path);
  // Until the headers have arrived, the path is not known.
  const stall = { error: new kernel.RequestTimeout(), path: '/' };
  return [...errors.map((error) => ({ error, path })), stall, invalidInput(route, operation)];
}

/** Made without an owner's readers, refinements and transforms, since those may do anything. */
function invalidInput(route: kernel.Route, { body, query }: Operation): Refusal {
  const path = examplePath(route.path);
  if (body instanceof z.ZodObject) return { path, error: missingField(body) ?? notAnObject(body) };

  const parameters = parametersOf(route.path).shape;
  const idName = Object.keys(parameters).find(isId);
  if (idName) {
    return { path: examplePath(route.path, idName), error: refusal(idName, id, NOT_A_NUMBER) };
  }
  const queryShape = query instanceof z.ZodObject ? query.shape : {};
  if ('pageNo' in queryShape) {
    return { path, error: refusal('pageNo', pageQuery(['id']).shape.pageNo, NOT_A_NUMBER) };
  }
  const [field = 'body'] = Object.keys({ ...queryShape, ...parameters });
  const message = `${field} is not valid.`;
  return { path, error: new kernel.ValidationFailed([{ field, code: 'invalid', message }]) };
}

/** A field answers for a missing value by itself, without its reader. */
function missingField({ shape }: z.ZodObject): kernel.Fault | undefined {
  return Object.entries<z.ZodType>(shape)
    .filter(([, member]) => member instanceof Field && !member.def.checks?.length)
    .map(([name, member]) => refusal(name, member, undefined))
    .find((error) => error !== undefined);
}

function refusal(name: string, field: z.ZodType, value: unknown): kernel.Fault | undefined {
  try {
    kernel.validate(z.object({ [name]: field }), { [name]: value });
    return undefined;
  } catch (error) {
    return error instanceof kernel.ValidationFailed ? error : undefined;
  }
}
