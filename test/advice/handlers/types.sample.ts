// Compiled by types.test.ts. Each @ts-expect-error fails the compilation if its line is accepted.
import { z } from 'zod';
import { advice, controller, validate } from '../../../src/advice/index.js';

class CardDeclined extends Error {
  reason = 'stolen';
}
class OutOfStock extends Error {
  item = 'teapot';
}

advice({ name: 'good' })
  .on(CardDeclined, (error) => ({ status: 402, message: error.reason }))
  .on(CardDeclined, (error: Error) => Promise.resolve({ message: error.message }))
  .on([CardDeclined, OutOfStock], (error) => ({
    message: 'item' in error ? error.item : error.reason,
  }))
  .on([RangeError, SyntaxError], { status: 400 });

// @ts-expect-error the parameter is of another class
advice({ name: 'bad' }).on(CardDeclined, (error: OutOfStock) => ({ message: error.item }));

// @ts-expect-error the parameter is narrower than the class
controller({ name: 'bad' }).on(Error, (error: CardDeclined) => ({ message: error.reason }));

// @ts-expect-error the parameter fits only one of the two classes
advice({ name: 'bad' }).on([CardDeclined, OutOfStock], (e: OutOfStock) => ({ message: e.item }));

// @ts-expect-error the inferred parameter has no such member
advice({ name: 'bad' }).on(CardDeclined, (error) => ({ message: error.item }));

// @ts-expect-error the class is not an error
advice({ name: 'bad' }).on(Date, { status: 400 });

// @ts-expect-error a status is a number
advice({ name: 'bad' }).on(CardDeclined, () => ({ status: '402' }));

// @ts-expect-error the result has the schema's type
export const count: number = validate(z.string(), 'a');
export const word: string = validate(z.object({ word: z.string() }), {}).word;
