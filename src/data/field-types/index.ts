import type { FieldType } from '../field.ts';
import type { Descriptor, Header } from '../header.ts';
import { BINARY_NUMBER_TYPES } from './binary-numbers.ts';
import { DATE_TYPES } from './dates.ts';
import { DIGIT_TYPES } from './digits.ts';
import { HARBOUR_TYPES } from './harbour.ts';
import { LOGICAL_TYPE } from './logical.ts';
import { MEMO_TYPES } from './memos.ts';
import { TEXT_TYPES, UNKNOWN_TYPE } from './text.ts';

const FIELD_TYPES: readonly FieldType[] = [
  ...TEXT_TYPES,
  ...DIGIT_TYPES,
  ...DATE_TYPES,
  LOGICAL_TYPE,
  ...BINARY_NUMBER_TYPES,
  ...MEMO_TYPES,
  ...HARBOUR_TYPES,
];

/**
 * Gives the first field type that fits a descriptor. The version byte does not limit the choice, because writers mix
 * types freely.
 */
export function fieldTypeOf(descriptor: Descriptor, header: Header): FieldType {
  const fits = (kind: FieldType): boolean =>
    kind.letters.includes(descriptor.type) && (kind.fits?.(descriptor, header) ?? true);
  return FIELD_TYPES.find(fits) ?? UNKNOWN_TYPE;
}
