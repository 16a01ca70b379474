// This file converts a field's values to another type or size, for a change of structure.
import { dayOf, SECONDS_A_DAY } from '../../base/calendar.ts';
import { attempt, PlacedError, UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { bytesToCopy } from '../../data/field-bytes.ts';
import { encodedText } from '../../data/field-types/text.ts';
import { BLANK, type Field, type RecordBytes, type Storable, type Writing } from '../../data/field.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { storableOf } from '../changes/typed-entry.ts';
import { keyOf } from '../keys/keys.ts';
import { fieldColumn } from '../rows/columns.ts';

/**
 * Returns a function that converts the current record's value. That function throws if the value cannot be
 * converted, and calls `lose` if part of it is lost.
 */
function converted(
  area: AreaAccess,
  source: Field,
  target: Field,
  rules: Rules,
): (lose: () => void) => Storable {
  const { cell, expression } = fieldColumn(area, source);
  const { codePage } = area.table;
  const pair = source.kind.valueType + target.kind.valueType;
  const recoded = (text: string): string => {
    if (source.kind.isBinary === target.kind.isBinary) return text;
    if (target.kind.isBinary) return encodedText(text, codePage).toString('latin1');
    return codePage.decode(Buffer.from(text, 'latin1'), 0, text.length);
  };
  return (lose) => {
    const value = expression.value();
    if (value === null && !source.isNull?.(area.locate())) throw new UserError('It cannot be read.');
    if (value === null) return null;
    if (pair === 'CC')
      return (
        bytesToCopy(source, area.locate(), target, true) ??
        recoded(source.kind.isPlainText ? trimBlanks(value as string) : (value as string))
      );
    const text = cell();
    if (text === null) return BLANK;
    if (pair[0] === pair[1]) return keyOf(expression);
    if (pair === 'DT') return Number(value) * SECONDS_A_DAY;
    if (pair === 'TD' && Number(value) % SECONDS_A_DAY !== 0) lose();
    if (pair === 'TD') return dayOf(Number(value));
    if (pair === 'LC') return value ? 'T' : 'F';
    if (pair === 'LN') return Number(value);
    if (pair === 'NL' && (value === 0 || value === 1)) return value === 1;
    return storableOf(
      text,
      target.kind.valueType,
      pair[0] === 'C' ? rules : { ...rules, point: '.', separator: ',' },
    );
  };
}

/** Returns the longest start of the text that fits the field, never cut inside a character. */
function cut(text: string, { length }: Field, area: AreaAccess): string {
  const characters = [...text.slice(0, 2 * length)].slice(0, length);
  while ((area.table.codePage.encode(characters.join(''))?.length ?? 0) > length) characters.pop();
  return characters.join('');
}

/**
 * Returns a function that copies a field of the area's record into another record, and returns true if
 * nothing was lost. Text that is too long is cut, a number is rounded, and whatever else does not fit becomes
 * blank.
 */
export function valueCarrier(
  area: AreaAccess,
  source: Field,
  target: Field,
  rules: Rules,
  addMemo: Writing['addMemo'],
): (to: RecordBytes) => boolean {
  const valueOf = converted(area, source, target, rules);
  let isWhole = true;
  const lose = (): void => void (isWhole = false);
  const writing = { addMemo, onRounded: lose };
  return (to) => {
    isWhole = true;
    let value: Storable = BLANK;
    const failure = attempt(() => target.write(to, (value = valueOf(lose)), writing));
    if (failure instanceof PlacedError) throw failure;
    if (!failure) return isWhole;
    const isCut = typeof value === 'string' && source.kind.valueType === 'C' && !target.kind.isMemo;
    if (attempt(() => target.write(to, isCut ? cut(value as string, target, area) : BLANK, writing)))
      target.write(to, BLANK, writing);
    return false;
  };
}
