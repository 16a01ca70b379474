// This file formats values by a picture. A picture has `@` and function letters, a blank, and then a template
// with one character for each column.
import { dayOf } from '../../base/calendar.ts';
import { decimalOf, decimalText, tidied, type Decimal } from '../../base/decimal.ts';
import { trimBlanks } from '../../base/value.ts';
import type { Tagged } from '../operands.ts';
import { separatorOf, type Rules } from '../rules.ts';
import { dateText, dateTimeText, longDateText } from './dates.ts';
import { fixedText } from './numbers.ts';
import { lower, trimLeading, upper } from './text.ts';

interface Picture {
  readonly functions: string;
  readonly template: string;
  /** The greatest number of columns in the result, which @S sets. */
  readonly limit: number;
}

/** What is known of the digits of a number that is to be formatted. */
export interface Digits {
  readonly decimals?: number | undefined;
  readonly exact?: (() => Decimal) | undefined;
}

/** The characters of a template that take one of the text, each with the change of case that it makes. */
const TEXT_SLOTS = new Map(
  [...'AXN9#!LYUWHaxnlyuwh'].map((slot) => [
    slot,
    '!Uu'.includes(slot) ? upper : 'Ww'.includes(slot) ? lower : undefined,
  ]),
);
const DIGIT_SLOTS = /[9#$*]/;
const DEFAULT_WHOLE_DIGITS = 10;

/** A scan or a report formats every row by the same picture. */
let latest: { readonly text: string; readonly picture: Picture } | undefined;

/** Splits a picture into its function letters, its template and its limit on width. */
export function parsePicture(text: string): Picture {
  if (latest?.text === text) return latest.picture;
  const [, functions = '', template = text] = /^@(\S*) ?(.*)$/s.exec(text) ?? [];
  const limit = Number(/S(\d+)/i.exec(functions)?.[1] ?? Infinity);
  latest = { text, picture: { functions: functions.replace(/S\d+/gi, '').toUpperCase(), template, limit } };
  return latest.picture;
}

/**
 * Formats text. With @R the template's fixed characters are inserted; without it they replace those of the
 * text.
 */
function textPicture(value: string, { functions, template }: Picture): string {
  const trimmed = functions.includes('T') ? trimLeading(trimBlanks(value)) : value;
  const text = functions.includes('!') ? upper(trimmed) : trimmed;
  if (template === '') return text;
  const inserts = functions.includes('R');
  let result = '';
  for (let at = 0, next = 0; at < template.length; at++) {
    const slot = template[at]!;
    if (TEXT_SLOTS.has(slot)) {
      const character = text[next++] ?? ' ';
      const recase = TEXT_SLOTS.get(slot);
      result += recase ? recase(character) : character;
    } else {
      result += slot;
      if (!inserts) next++;
    }
  }
  return result;
}

function padding(slot: string, functions: string): string {
  return slot === '*' ? '*' : functions.includes('L') ? '0' : ' ';
}

/**
 * Fills the slots left of the point, from the right. Returns undefined if the digits and their `lead` do not
 * fit.
 */
function fillWhole(template: string, digits: string, lead: string, functions: string): string | undefined {
  const columns = [...template];
  const pending = [...digits];
  const leading = [...lead];
  const isZeroPadded = functions.includes('L');
  for (let at = columns.length - 1; at >= 0; at--) {
    const slot = columns[at]!;
    const isFixedCurrency = slot === '$' && !template.includes('$$');
    if (isFixedCurrency || !(DIGIT_SLOTS.test(slot) || slot === ',')) continue;
    if (pending.length > 0) columns[at] = slot === ',' ? ',' : pending.pop()!;
    else if (isZeroPadded && at >= leading.length) columns[at] = slot === ',' ? ',' : '0';
    else columns[at] = leading.pop() ?? padding(slot === ',' ? template.charAt(at - 1) : slot, functions);
  }
  return pending.length + leading.length === 0 ? columns.join('') : undefined;
}

function fillTemplate(value: number | Decimal, { functions, template }: Picture): string {
  const point = template.includes('.') ? template.indexOf('.') : template.length;
  const fraction = template.slice(point + 1);
  const text = fixedText(value, [...fraction].filter((slot) => DIGIT_SLOTS.test(slot)).length);
  const [whole = '', decimals = ''] = text.replace('-', '').split('.');
  const sign = text.startsWith('-') && !/[X(]/.test(functions) ? '-' : '';
  const lead = sign + (functions.includes('$') || template.includes('$$') ? '$' : '');
  const fill = (digits: string): string | undefined =>
    fillWhole(template.slice(0, point), digits, lead, functions);
  const left = fill(whole) ?? (whole === '0' && decimals !== '' ? fill('') : undefined);
  if (left === undefined) return template.replace(/[9#$,]/g, '*');
  let next = 0;
  return left + template.slice(point).replace(/[9#$*]/g, () => decimals.charAt(next++));
}

function defaultTemplate(value: number, decimals: number): string {
  const whole = '9'.repeat(Math.max(DEFAULT_WHOLE_DIGITS, fixedText(value, 0).length + 1));
  return decimals > 0 ? `${whole}.${'9'.repeat(decimals)}` : whole;
}

function withSignMarks(text: string, value: number, functions: string): string {
  if (value > 0 && functions.includes('C')) return `${text} CR`;
  if (value < 0 && functions.includes('X')) return `${text} DB`;
  if (value < 0 && functions.includes('(')) return `(${text.replace(/^ /, '')})`;
  return text;
}

function numberPicture(value: number, picture: Picture, rules: Rules, digits: Digits): string {
  const { functions } = picture;
  const exact = digits.exact?.() ?? value;
  const decimals = digits.decimals ?? (Number.isInteger(value) ? 0 : rules.decimals);
  if (functions.includes('^'))
    return value.toExponential(Math.min(20, decimals || rules.decimals)).toUpperCase();
  if (functions.includes('0')) return `0x${(value >>> 0).toString(16).toUpperCase().padStart(8, '0')}`;
  if (functions === '' && picture.template === '') {
    return digits.decimals === undefined
      ? decimalText(tidied(decimalOf(Number(value.toPrecision(15)))))
      : fixedText(exact, decimals);
  }
  const filled = fillTemplate(exact, {
    ...picture,
    template: picture.template || defaultTemplate(value, decimals),
  });
  const [point, separator] = functions.includes('E') ? [',', '.'] : [rules.point, separatorOf(rules)];
  const placed = rules.currencyside === 'right' ? filled.replace(/\$(.*)/s, '$1$$') : filled;
  const local = placed.replace(/[.,$]/g, (mark) =>
    mark === '.' ? point : mark === ',' ? separator : rules.currency,
  );
  const text = withSignMarks(local, value, functions);
  if (functions.includes('Z') && value === 0) return ' '.repeat(text.length);
  return functions.includes('B') ? trimLeading(text).padEnd(text.length) : text;
}

function logicalPicture(value: boolean, { template }: Picture): string {
  if (template === '') return value ? '.T.' : '.F.';
  return template.replace(/[YL9#X]/gi, (slot) => (/Y/i.test(slot) ? 'NY' : 'FT').charAt(Number(value)));
}

function laidOut({ type, value }: Tagged, picture: Picture, rules: Rules, digits: Digits): string {
  if (typeof value === 'string') return textPicture(value, picture);
  if (typeof value === 'boolean') return logicalPicture(value, picture);
  if (type === 'N') return numberPicture(value, picture, rules, digits);
  if (picture.functions.includes('YL')) return longDateText(type === 'D' ? value : value && dayOf(value));
  const style: Rules = picture.functions.includes('E') ? { ...rules, date: 'british' } : rules;
  const text = type === 'D' ? dateText(value, style) : dateTimeText(value, style);
  return picture.functions.includes('Z') && value === 0 ? ' '.repeat(text.length) : text;
}

/**
 * Formats a value by a picture, as TRANSFORM does. With an empty picture, numbers take no more room than they
 * need.
 */
export function pictured(value: Tagged, pictureText: string, rules: Rules, digits: Digits = {}): string {
  const picture = parsePicture(pictureText);
  const { decimals = value.decimals, exact = value.exact && (() => value.exact!) } = digits;
  return laidOut(value, picture, rules, { decimals, exact }).slice(0, picture.limit);
}
