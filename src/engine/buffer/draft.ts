// A record that a program has changed and that is not written yet.
import type { Field, RecordBytes, Storable } from '../../data/field.ts';
import type { ByteRange } from '../../data/locks/system-locks.ts';

export interface Edit {
  readonly values: Map<Field, Storable>;
  mark?: number | undefined;
}

export interface Draft extends RecordBytes {
  recno: number;
  isNew: boolean;
  claim?: readonly ByteRange[] | undefined;
  /** All the finished changes to the record, as one. */
  finished?: Edit | undefined;
  open?: Edit | undefined;
  /** The record without its open change. A new record has none until its first change is finished. */
  before?: Buffer | undefined;
}

export type Part = 'finished' | 'open';
