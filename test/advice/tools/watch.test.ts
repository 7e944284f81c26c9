import { expect, test } from 'vitest';
import { watch } from '../../../src/advice/index.js';
import { throwing } from '../../support/kernel.js';

const error = Object.freeze(new Error('no'));

class Till {
  #cents = 5;
  label = 'front';
  count() {
    return this.#cents;
  }
  async countLater() {
    return this.#cents;
  }
  jam() {
    throw error;
  }
  async jamLater() {
    throw error;
  }
}

test('results, members and private fields work as before', async () => {
  const seen = [];
  const till = watch(new Till(), (sighting) => seen.push(sighting));
  expect([till.count(), await till.countLater(), till.label, till instanceof Till]).toEqual([
    5,
    5,
    'front',
    true,
  ]);
  expect(seen).toEqual([]);
});

test('throws and rejections are seen, and rethrown unchanged', async () => {
  const seen = [];
  const till = watch(new Till(), (sighting) => seen.push(sighting));
  expect(() => till.jam()).toThrow(error);
  await expect(till.jamLater()).rejects.toBe(error);
  expect(seen).toEqual([
    { method: 'jam', error },
    { method: 'jamLater', error },
  ]);
});

test("an observer's own failure does not replace the error", async () => {
  await expect(watch(new Till(), throwing(new Error('mine'))).jamLater()).rejects.toBe(error);
});

test('a frozen object can be watched', () => {
  const seen = [];
  const frozen = watch(Object.freeze({ jam: throwing(error) }), ({ method }) => seen.push(method));
  expect(() => frozen.jam()).toThrow(error);
  expect(seen).toEqual(['jam']);
});
