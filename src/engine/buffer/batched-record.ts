import type { BufferedEdit, RecordBuffer } from './record-buffer.ts';

/** A record in a program's batch. The buffer's own `edit` is the open change, which the program may still be making. */
export interface BatchedRecord extends RecordBuffer {
  /** Holds all the finished changes to the record, as one. */
  finished?: BufferedEdit | undefined;
  /** Holds the record without its open change. A new record has none until its first change is finished. */
  before?: Buffer | undefined;
}

/** Names the finished changes of a record, or its open one. */
export type Part = 'finished' | 'edit';
