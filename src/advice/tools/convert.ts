import type { IncomingMessage } from 'node:http';
import { ValidationFailed } from '../errors/request-errors.js';
import type { Class, Converter } from '../handlers/converter.js';
import { bindingOf } from '../http/request-state.js';

/** The request's converter for a class. Having none is a mistake in the program. */
function converterOf<T>(req: IncomingMessage, type: Class<T>): Converter<T> {
  const found = bindingOf(req).types?.find((candidate) => candidate.type === type);
  if (!found) throw new TypeError(`No advice for this request has a converter for ${type.name}.`);
  return found as Converter<T>;
}

/**
 * Reads one field as the request's scope reads that class, or throws `ValidationFailed`.
 *
 * @example
 * const seat = parseAs(req, Seat, req.query, 'seat');
 */
export function parseAs<T>(req: IncomingMessage, type: Class<T>, source: object, field: string): T {
  const rules = converterOf(req, type);
  const text: unknown = Reflect.get(source, field);
  const value = typeof text === 'string' ? rules.parse(text) : undefined;
  if (value !== undefined) return value;
  const code = text === undefined ? 'required' : 'invalid';
  throw new ValidationFailed([{ field, code, message: `${field} must be ${rules.expected}.` }]);
}

/** Writes a value as the request's scope writes that class. */
export function printAs<T>(req: IncomingMessage, type: Class<T>, value: T): string {
  return converterOf(req, type).print(value);
}
