// dBASE's CONVERT adds the field _DBASELOCK to a table. Its first two bytes count the changes to the record, which is
// how dBASE notices that a record on its screen is out of date. The time, date and user of the last lock follow.
import type { RecordBytes } from '../field.ts';
import type { Header } from '../header.ts';
import type { Span } from './records.ts';

const LOCK_FIELD = { name: '_DBASELOCK', shortest: 8, counterSize: 2 };

/** Gives the place of the field _DBASELOCK in a record, if the table has one. */
export function lockFieldOf({ descriptors }: Header): Span | undefined {
  return descriptors.find(
    ({ nameBytes, length }) =>
      length >= LOCK_FIELD.shortest && nameBytes.toString('latin1').toUpperCase() === LOCK_FIELD.name,
  );
}

/** Sets the counter in `fresh` to one more than it is in `old`. Gives `spans` with the counter among them. */
export function countChange(
  { offset }: Span,
  old: RecordBytes,
  fresh: RecordBytes,
  spans: readonly Span[],
): readonly Span[] {
  fresh.bytes.writeUInt16LE((old.bytes.readUInt16LE(old.at + offset) + 1) & 0xffff, fresh.at + offset);
  if (spans.some((span) => span.offset === offset)) return spans;
  return [...spans, { offset, length: LOCK_FIELD.counterSize }].sort((a, b) => a.offset - b.offset);
}
