// Reads numbers as people and spreadsheets write them.
import { decimalText, parseDecimal } from '../../base/decimal.ts';
import type { DecimalMark } from '../sources/source.ts';

const PLAIN = { point: /^-?\d+(\.\d+)?$/, comma: /^-?\d+$/ };
/** Matches a currency sign. */
export const CURRENCY = /[$€£¥₹₽]/;

/** Groups are of three digits, and all have the same separator. Only commas may also group twos, as in India. */
function patternOf(mark: string, other: string): RegExp {
  const indian = other === ',' ? '|[1-9]\\d{0,2}(?:,\\d\\d)+,\\d{3}' : '';
  const grouped = `[1-9]\\d{0,2}([${other} \u00a0\u202f'’])(?:\\d{3}\\2)*\\d{3}${indian}`;
  return new RegExp(`^(\\d*|${grouped})(?:[${mark}](\\d*))?([eE][+-]\\d{1,2})?$`);
}

const PATTERNS = { point: patternOf('.', ','), comma: patternOf(',', '.') };

/**
 * Splits a number's sign from the rest, and drops its currency sign. A minus may stand before or after, or be a pair of
 * brackets.
 */
function withoutSign(text: string): [sign: string, rest: string] {
  const bare = text.replace(CURRENCY, '').trim();
  const [, inBrackets, afterMinus, beforeMinus] = /^\((.*)\)$|^[-−–](.*)$|^(.*)-$/.exec(bare) ?? [];
  const negative = inBrackets ?? afterMinus ?? beforeMinus;
  return negative === undefined ? ['', bare.replace(/^\+/, '')] : ['-', negative.trim()];
}

/** Gives a number in plain digits with a point, or undefined if the text is no number with this decimal mark. */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (PLAIN[mark].test(text)) return text;
  const [sign, rest] = withoutSign(text);
  const [, whole = '', , fraction = '', exponent = ''] = PATTERNS[mark].exec(rest) ?? [];
  if (whole === '' && fraction === '') return undefined;
  return decimalText(parseDecimal(`${sign}${whole.replace(/\D/g, '')}.${fraction}${exponent}`)!);
}

/** Gives the plain digits of a value that its source marks as a number. The value may have an exponent. */
export function statedNumber(text: string): string | undefined {
  if (PLAIN.point.test(text)) return text;
  const decimal = parseDecimal(text);
  return decimal && decimalText(decimal);
}

/** Says whether digits look like a postal code, a telephone number or an account number. */
export function isCode(text: string): boolean {
  return /^([-(]?0\d|\+\d[\d ]{5}|\d{16,}$)/.test(text);
}
