import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  changedFields,
  chosenValues,
  editable,
  mergeWithStored,
} from '../../src/http/writes/merge.js';
import { SEED } from '../support/seed.js';

const name = fc
  .oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom(...'a: %3A25[]-\n') }),
    fc.constantFrom('short-text', 'address[city]', 'constructor', '__proto__', 'a:AAAAAAAAAAA b'),
  )
  .filter((text) => !/^_(key|version|shown|choice_)/.test(text));
// Few and alike, so that values often clash, or differ only by a comma.
const word = fc.constantFrom('a', 'b', 'a,b', 'undefined', '["a","b"]');
const value = fc.oneof(fc.constantFrom(undefined, ''), word, fc.array(word, { maxLength: 3 }));

const asList = (shown) => [shown ?? []].flat().filter(Boolean);
const isSame = (one, other) => JSON.stringify(asList(one)) === JSON.stringify(asList(other));

/** What a browser sends for these values: nothing for an empty list, and text for a list of one. */
function sent(values) {
  const pairs = Object.entries(values).map(([key, shown]) => {
    const list = [shown ?? []].flat();
    return [key, list.length > 1 ? list : list[0]];
  });
  return Object.fromEntries(pairs.filter(([, text]) => text !== undefined));
}
const own = (values, key) => (Object.hasOwn(values, key) ? values[key] : undefined);

test('a change by either person is kept or asked about, and never dropped', () => {
  const field = fc.record({ name, base: value, mine: value, theirs: value, edits: fc.nat(3) });
  const seen = new Set();

  function check(generated) {
    const fields = generated.map((one) => ({
      ...one,
      mine: one.edits & 1 ? one.mine : one.base,
      theirs: one.edits & 2 ? one.theirs : one.base,
    }));
    const valuesOf = (whose) => Object.fromEntries(fields.map((one) => [one.name, one[whose]]));
    const form = { ...sent(valuesOf('mine')), _shown: editable('1', valuesOf('base'))._shown };
    const stored = editable('2', valuesOf('theirs'));
    const { values, refreshed, contested } = mergeWithStored(form, stored, []);

    for (const { name: key, base, mine, theirs } of fields) {
      const [iChanged, theyChanged] = [!isSame(base, mine), !isSame(base, theirs)];
      expect(changedFields(form).includes(key)).toBe(iChanged);
      expect(asList(own(values, key))).toEqual(asList(iChanged ? mine : theirs));
      expect(refreshed.includes(key)).toBe(theyChanged && !iChanged);
      expect(contested.includes(key)).toBe(iChanged && theyChanged && !isSame(mine, theirs));
      seen.add(`${iChanged} ${theyChanged}`);
    }
    for (const key of contested) {
      const choice = { _shown: stored._shown, [`_choice_${key}`]: 'stored' };
      expect(asList(own(chosenValues(choice, stored), key))).toEqual(asList(own(stored, key)));
    }
  }

  const fields = fc.uniqueArray(field, { selector: (one) => one.name, maxLength: 5 });
  fc.assert(fc.property(fields, check), { seed: SEED, numRuns: 1000 });
  expect(seen.size).toBe(4);
});

test('a field that was shown and has gone is reported, whether or not it was changed', () => {
  const form = { ...editable('1', { row_1: '1', row_2: '2', row_3: '3' }), row_1: '9', row_3: '9' };
  expect(mergeWithStored(form, editable('2', { row_1: '1' }), [])).toMatchObject({
    goneFields: ['row_2', 'row_3'],
    contested: [],
  });
});
