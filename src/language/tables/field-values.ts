// Converts between a program's values and fields, by the classic rules: text is cut to fit, and numbers are rounded.
import { isAsciiText } from '../../base/ascii.ts';
import { parseDecimal, withScale, type Decimal } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { grouped } from '../../base/wording.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { bytesToCopy, keepsBytes } from '../../data/field-bytes.ts';
import { looksBinary } from '../../data/field-types/memo-text.ts';
import { encodedText } from '../../data/field-types/text.ts';
import { BLANK, fullName, type Field, type RecordBytes, type Storable } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { whyFixed } from '../../engine/changes/assignment.ts';
import { conversionOf } from '../../query/match-overload.ts';
import { taggedText, type Tagged } from '../../query/operands.ts';
import { inPage } from '../../query/values/bytes.ts';
import { fittedText, roundTo } from '../../query/values/numbers.ts';
import { kindOf, unwrapped, type Datum } from '../values/datum.ts';

/** CHR() gives lines and shades for these codes, whatever the table's code page. */
export const DRAWING_CODES = { first: 176, last: 223 };

/** Gives a field's value in a record as a program's value. */
export function fieldDatum(field: Field, record: RecordBytes): Tagged | null {
  const { kind, reader, type, length, decimals } = field;
  const value = reader.value(record);
  if (value === null) return null;
  if (keepsBytes(field) || kind.isMemo) return taggedText(field, record, value as string);
  if (kind.valueType !== 'N') return { type: kind.valueType, value };
  const datum: Tagged = {
    type: 'N',
    value,
    decimals: kind.hasAnyDecimals ? undefined : decimals,
    columns: 'NF'.includes(type) && kind.letters !== '' ? length : undefined,
    exact: reader.exact?.(record),
  };
  return type === 'Y' ? { ...datum, isCurrency: true } : datum;
}

/** Gives a field's value as it is stored, in which a blank is not zero. It is meant for a field like this one. */
export function storedValue(field: Field, record: RecordBytes, isSamePage = true): Storable {
  if (field.isNull?.(record)) return null;
  if (field.reader.isBlank?.(record)) return BLANK;
  const value = field.reader.value(record);
  if (value === null && field.kind.isMemo)
    throw new UserError(
      `The memo ${field.label} of record ${grouped(record.recno)} cannot be read, and would be lost. Restore it first.`,
    );
  if (value === null) return BLANK;
  return field.reader.exact?.(record) ?? bytesToCopy(field, record, field, isSamePage) ?? value;
}

/** Cuts text to a number of bytes, never inside a character. */
function cutTo(text: string, length: number, page: CodePage): string {
  if (isAsciiText(text)) return text.slice(0, length);
  const characters = [...text.slice(0, 2 * length)].slice(0, length);
  while (encodedText(characters.join(''), page).length > length) characters.pop();
  return characters.join('');
}

/** FoxPro and dBASE give up decimals to make room for the whole part. Gives nothing if that is not needed, or does not help. */
function withFewerDecimals(value: number | Decimal, { type, length, decimals }: Field): Storable | undefined {
  const hasRoom = typeof value === 'number' && Math.abs(value) + 1 < 10 ** (length - decimals - 2);
  if (hasRoom || decimals === 0 || !'NF'.includes(type)) return undefined;
  const fitted = parseDecimal(fittedText(value, length, decimals).trim());
  return fitted && fitted.scale < decimals ? { ...fitted, keepsScale: true } : undefined;
}

/** Converts a program's value for a field. A form passes false for `cuts`, so that the field refuses what does not fit. */
export function storableFor({ codePage }: Table, field: Field, given: Datum, cuts = true): Storable {
  const datum = unwrapped(given);
  const { kind, type, length, decimals } = field;
  if (whyFixed(field)) throw new UserError(whyFixed(field));
  if (datum === null) return field.isNull ? null : BLANK;
  const conversion = datum.type === 'O' ? undefined : conversionOf(datum.type, kind.valueType);
  if (datum.type === 'O' || (datum.type !== kind.valueType && !conversion))
    throw new UserError(
      `${fullName(field)} holds ${TYPE_NAMES[kind.valueType]}, but this is ${kindOf(datum)}.`,
      'fieldType',
    );
  const { value, exact, bytes } = datum;
  const takesBytes =
    bytes &&
    field.reader.bytes &&
    (keepsBytes(field) ||
      (kind.isMemo && (looksBinary(bytes) || codePage.decode(bytes, 0, bytes.length) === value)));
  if (takesBytes) return kind.isMemo || !cuts ? bytes : bytes.subarray(0, length);
  if (typeof value === 'string') {
    if (kind.textLength) return cuts ? value.slice(0, kind.textLength(length)) : value;
    const text = kind.isBinary ? value : inPage(value, codePage);
    return kind.isMemo || !cuts
      ? text
      : kind.isBinary
        ? text.slice(0, length)
        : cutTo(text, length, codePage);
  }
  if (typeof value === 'boolean' || kind.valueType !== 'N') return conversion?.(Number(value)) ?? value;
  if ('BO'.includes(type)) return value;
  const shortened = cuts ? withFewerDecimals(exact ?? value, field) : undefined;
  if (shortened) return shortened;
  return exact ? withScale(exact, decimals) : roundTo(value, decimals);
}
