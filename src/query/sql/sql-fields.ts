import { BLANK_DATE } from '../../base/calendar.ts';
import { trimBlanks } from '../../base/value.ts';
import type { Cursor } from '../../data/cursor.ts';
import type { Field, FieldReader } from '../../data/field.ts';
import type { AreaAccess } from '../operands.ts';
import type { SqlDialect } from './sql-dialects.ts';

/** Gives a reader of the values that an export writes: text without trailing blanks, and NULL for any other blank. */
function exportedReader({ kind, reader }: Field): FieldReader {
  const { value, units, isBlank } = reader;
  if (kind.valueType === 'C') {
    const trimmed: FieldReader['value'] = (record) => {
      const text = value(record) as string | null;
      return text && trimBlanks(text);
    };
    return kind.isBinary ? reader : { ...reader, value: trimmed };
  }
  const isDate = kind.valueType === 'D' || kind.valueType === 'T';
  return {
    ...reader,
    value(record) {
      const found = value(record);
      return (isDate ? found === BLANK_DATE : !found && isBlank?.(record)) ? null : found;
    },
    units:
      units &&
      ((record) => {
        const found = units(record);
        return found === 0 && isBlank?.(record) ? undefined : found;
      }),
  };
}

/** Gives a field as SQL reads it. Every field of a table that an outer join has found no record in is NULL. */
export function fieldInSql(area: AreaAccess, stored: Field, { blanks }: SqlDialect): Field {
  const mayBeBlank = stored.kind.valueType !== 'C';
  const field: Field =
    blanks === 'null'
      ? {
          ...stored,
          reader: exportedReader(stored),
          kind: mayBeBlank ? { ...stored.kind, canFail: true } : stored.kind,
        }
      : stored;
  if (!area.mayBeMissing) return field;
  const { isNull, reader } = field;
  return {
    ...field,
    isNull: (record) => (record as Cursor).isPastEnd || isNull?.(record) === true,
    reader: { ...reader, value: (record) => ((record as Cursor).isPastEnd ? null : reader.value(record)) },
  };
}
