// A table in UTF-8 may hold a letter and its accent as two characters. Constants have them as one, so such a
// field is converted to the composed form wherever it may be compared with an accented constant.
import { composed, hasAccents } from '../base/accents.ts';
import { holdsSeparateAccents } from '../data/code-pages/accents.ts';
import type { Field, FieldReader } from '../data/field.ts';
import type { AreaAccess } from './operands.ts';
import type { Checking } from './scope.ts';

function mayMeetAccents({ text, scope }: Checking): boolean {
  const isAccented = (value: unknown): boolean => typeof value === 'string' && hasAccents(value);
  // The values of SQL's parameters are not in its text.
  if (scope.sql && /[:?]/.test(text)) return true;
  return hasAccents(text) || [...scope.variables.values()].some((variable) => isAccented(variable?.value));
}

/** Gives the field as an expression must read it. An index key, which has a dialect, takes the text as it is stored. */
export function fieldForMatching(checking: Checking, { table }: AreaAccess, field: Field): Field {
  const { kind, reader } = field;
  const isText = kind.valueType === 'C' && !kind.isBinary;
  if (!isText || checking.scope.dialect) return field;
  // Searching a long script takes time, and so does guessing a code page. A page that is known already is asked first.
  if (table.encoding.nameSoFar() !== undefined && !holdsSeparateAccents(table.codePage)) return field;
  if (!mayMeetAccents(checking) || !holdsSeparateAccents(table.codePage)) return field;
  const value: FieldReader['value'] = (record) => {
    const text = reader.value(record) as string | null;
    return text && composed(text);
  };
  return { ...field, reader: { ...reader, value } };
}
