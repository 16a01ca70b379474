// This file reads the SDF and DELIMITED clauses, and spells values in such files as the old programs did.
import { isoDateTime, sortableDate } from '../../base/calendar.ts';
import { withScale } from '../../base/decimal.ts';
import { trimBlanks } from '../../base/value.ts';
import type { Field, Storable } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { storableOf } from '../../engine/changes/typed-entry.ts';
import type { Rules } from '../../query/rules.ts';
import { fixedText } from '../../query/values/numbers.ts';
import { FLAG, type Reader } from '../reader.ts';
import { storableFor } from '../tables/field-values.ts';
import { asNumber, asText, datumOf, type Datum } from '../values/datum.ts';

/** The characters that divide and enclose the values in a line of a DELIMITED file. */
export interface Delimiters {
  readonly separator: string;
  readonly quote: string;
}

function readDelimiters(reader: Reader): Delimiters {
  if (!reader.word('WITH')) return { separator: ',', quote: '"' };
  const word = reader.word('BLANK', 'TAB', 'CHARACTER');
  if (word === 'BLANK' || word === 'TAB')
    return { separator: word === 'TAB' ? '\t' : ' ', quote: word === 'TAB' ? '"' : '' };
  const sign = reader.match(/^(["']\S["']|\S)/);
  if (sign === undefined) throw reader.missing('A character');
  const character = sign.length === 3 ? sign.charAt(1) : sign;
  return word ? { separator: character, quote: '"' } : { separator: ',', quote: character };
}

/** The clauses of COPY TO and APPEND FROM that choose the kind of file. */
export const TEXT_LAYOUT = {
  TYPE: FLAG,
  SDF: FLAG,
  DELIMITED: readDelimiters,
  CSV: FLAG,
  XLS: FLAG,
  XL5: FLAG,
  FOXPLUS: FLAG,
  FOX2X: FLAG,
};

/** Spells a value for a DELIMITED file. A quote within text is doubled, so that the line can be read back. */
export function delimitedText(value: Datum, { quote, separator }: Delimiters): string {
  if (!value || value.type === 'O') return '';
  if (value.type === 'C') {
    const text = trimBlanks(asText(value));
    const mark = quote || (text.includes(separator) ? '"' : '');
    return mark + (mark ? text.replaceAll(mark, mark + mark) : text) + mark;
  }
  if (value.type === 'N') return fixedText(value.exact ?? asNumber(value), value.decimals ?? 0);
  if (value.type === 'L') return value.value ? 'T' : 'F';
  return value.type === 'D'
    ? sortableDate(Number(value.value)).trim()
    : value.value
      ? isoDateTime(Number(value.value))
      : '';
}

/** Splits a line of a DELIMITED file into its values, and removes their quotes. */
export function delimitedCells(line: string, { separator, quote }: Delimiters): string[] {
  const mark = quote || '"';
  const cells = [''];
  let isQuoted = false;
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    const isMark = character === mark && (isQuoted || cells.at(-1)!.trim() === '');
    if (isMark && isQuoted && line[at + 1] === mark) cells[cells.length - 1] += line.charAt(at++);
    else if (isMark) isQuoted = !isQuoted;
    else if (character === separator && !isQuoted) cells.push('');
    else cells[cells.length - 1] += character;
  }
  return cells;
}

/**
 * Converts text to a value for a field. Text that is no such value is refused, where the old programs would store
 * a blank.
 */
export function valueOfText(text: string, field: Field, table: Table, rules: Rules): Storable {
  const { valueType } = field.kind;
  if (valueType === 'C') return storableFor(table, field, datumOf(text));
  const typed = text.trim().replace(/^[/.\s-]+$/, '');
  const spelt =
    valueType === 'D' || valueType === 'T'
      ? typed.replace(
          /^(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d))?$/,
          (_, y, m, d, h?: string, ...rest: string[]) =>
            `${y}-${m}-${d}${h ? ` ${h}:${rest[0]}:${rest[1]}` : ''}`,
        )
      : typed;
  const value = storableOf(spelt, valueType, { ...rules, point: '.', separator: ',' });
  return typeof value === 'object' && value && 'NF'.includes(field.type)
    ? withScale(value, field.decimals)
    : value;
}
