import { asciiDigits } from '../../text/digits.js';
import { InvalidValue } from './reading.js';

export const SMALLEST_AMOUNT = 0.01;
export const LARGEST_AMOUNT = 9_999_999_999.99;

/** `1,234` is a thousand and more in London, and a little over one in Paris. */
const AMBIGUOUS = /^([1-9]\d{0,2})[.,](\d{3})$/;
const PLAIN = /^(?<whole>\d*)(?:[.,](?<fraction>\d+))?$/;
/** In threes, or in India's twos and a three, which never have dots. The decimal mark differs from the separator. */
const GROUPED =
  /^(?<whole>[1-9]\d{0,2}(?<separator>[., '’])(?:(?:\d{3}\k<separator>)*|(?<!\.)(?:\d{2}\k<separator>)*)\d{3})(?:(?!\k<separator>)[.,](?<fraction>\d+))?$/;
const LONGEST_TEXT = 40;
const DIGITS_OF_A_DOUBLE = 15;

/**
 * Amounts have at most twelve digits, so each is a distinct number that prints as it was written.
 * They stay exact as long as nothing does arithmetic on them.
 */
export function readAmount(value: unknown, label: string): number | InvalidValue {
  if (typeof value === 'number') {
    // The digits beyond these are the noise of arithmetic: `1.1 * 3` is 3.3000000000000003.
    const meant = Number(value.toPrecision(DIGITS_OF_A_DOUBLE));
    return checked(meant, Number(meant.toFixed(2)) !== meant, label);
  }

  const written = typeof value === 'string' && value.length <= 4 * LONGEST_TEXT ? value : '';
  const symbol = /\p{Sc}/u.exec(written)?.[0];
  if (symbol) {
    const message = `${label} contains the currency symbol ${symbol}. Write only the number.`;
    return new InvalidValue('invalid', message);
  }

  const text = asciiDigits(written).replace(/\s/g, ' ').replace(/^\+/, '');
  const [, before, after] = AMBIGUOUS.exec(text) ?? [];
  if (before && after) {
    return new InvalidValue(
      'ambiguous',
      `${label} ${text} is ambiguous: it can be read two ways. Write ${before}${after}.00, ` +
        'or use at most two decimals.',
    );
  }

  const digits = text.replace(/^-/, '');
  const isCandidate = /\d/.test(digits) && digits.length <= LONGEST_TEXT;
  const parts = isCandidate ? (PLAIN.exec(digits) ?? GROUPED.exec(digits))?.groups : undefined;
  if (!parts) return new InvalidValue('invalid', `${label} must be a number, such as 2378.75.`);

  const { whole = '', fraction = '' } = parts;
  const size = Number(`0${whole.replace(/\D/g, '')}.${fraction}`);
  // Zeros after the cents are harmless, but `10,0000` may be ten thousand with one zero too many.
  const isTooPrecise = /[1-9]/.test(fraction.slice(2)) || /^\d*,\d{3,}$/.test(digits);
  return checked(digits === text ? size : -size, isTooPrecise, label);
}

function checked(amount: number, hasThirdDecimal: boolean, label: string): number | InvalidValue {
  if (hasThirdDecimal) {
    return new InvalidValue(
      'too_precise',
      `${label} can have at most two decimals, such as 2378.75.`,
    );
  }
  if (amount < SMALLEST_AMOUNT || amount > LARGEST_AMOUNT) {
    return new InvalidValue('out_of_range', `${label} must be from 0.01 to 9,999,999,999.99.`);
  }
  return amount;
}
