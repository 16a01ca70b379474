// The values of the import's --type flag.
import { InvalidArgumentError } from 'commander';
import type { ValueType } from '../base/value.ts';

/** One use of the flag. `name` is a column's heading or number. */
export interface ColumnType {
  readonly name: string;
  readonly type: ValueType;
}

const TYPES = new Map<string, ValueType>([
  ['text', 'C'],
  ['number', 'N'],
  ['date', 'D'],
  ['logical', 'L'],
]);

/** Adds one use of the flag to those before it. */
export function parseColumnType(text: string, earlier: readonly ColumnType[] = []): ColumnType[] {
  const [, name = '', word = ''] = /^(.+)=([^=]*)$/.exec(text) ?? [];
  const type = TYPES.get(word.trim().toLowerCase());
  if (type) return [...earlier, { name: name.trim(), type }];
  throw new InvalidArgumentError(
    'Give a column and then =text, =number, =date or =logical, as in phone=text.',
  );
}
