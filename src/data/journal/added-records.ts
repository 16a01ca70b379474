// Finds the records that another program appended to a table after a change to it was interrupted.
import { fieldTypeOf } from '../field-types/index.ts';
import { readHeader } from '../header.ts';
import { DELETE_MARK, LIVE_MARK } from '../record-count.ts';
import type { FoundFile } from './found-file.ts';

/**
 * Gives the numbers of the records that the table's header counts, but that neither were there before the change nor are
 * the change's own. It gives nothing where they cannot be told from the rest: the table has other fields than before, or
 * another program has moved its records.
 */
export function recordsAddedTo(found: FoundFile): number[] | undefined {
  const { file, entry } = found;
  const { table, sizes } = entry;
  if (!table || !sizes) return [];
  const { headerLength, recordLength, recordCount } = table;
  const stated = found.recordCount;
  if (stated === undefined) return undefined;
  const recordsIn = (size: number): number => Math.max(0, Math.floor((size - headerLength) / recordLength));
  const count = Math.min(stated, recordsIn(file.stats().size));

  // Another program's pack gives a record's memos new places, which does not make it a new record.
  const header = readHeader(file);
  const isPointer = new Uint8Array(recordLength);
  for (const field of header.descriptors)
    if (fieldTypeOf(field, header).isMemo) isPointer.fill(1, field.offset, field.offset + field.length);

  const overwritten = new Set<number>();
  let lacksRecords = false;
  found.eachPatch(['frame'], ({ position, length, chunk, before, after }, state) => {
    if (position < headerLength) return;
    lacksRecords ||= after >= 0 && (state === 'unmade' || state === 'torn');
    if (state !== 'foreign') return;
    const present = file.read(position, length);
    for (let done = 0; done < present.length;) {
      const size = Math.min(
        present.length - done,
        recordLength - ((position + done - headerLength) % recordLength),
      );
      const offset = (position + done - headerLength) % recordLength;
      const isSameAs = (side: number): boolean =>
        present
          .subarray(done, done + size)
          .every((byte, at) => byte === chunk[side + done + at] || isPointer[offset + at]);
      const isOurs = [before, after].some((side) => side >= 0 && isSameAs(side));
      if (!isOurs) overwritten.add(recordsIn(position + done) + 1);
      done += size;
    }
  });

  // A pack lowers the count only after it has moved every record, and another program appends after the count that it sees.
  const planned = recordsIn(sizes.after);
  const first = (lacksRecords && count >= recordCount ? recordCount : Math.min(recordCount, planned)) + 1;
  const isShifted = overwritten.has(first - 1) && overwritten.has(first - 2);
  if (isShifted || (count <= recordCount && [...overwritten].some((recno) => recno < first)))
    return undefined;
  const isRecord = (recno: number): boolean =>
    [LIVE_MARK, DELETE_MARK].includes(file.read(headerLength + (recno - 1) * recordLength, 1)[0]!);
  return Array.from({ length: Math.max(0, count - first + 1) }, (_, at) => first + at).filter(
    (recno) => (recno > Math.max(recordCount, planned) || overwritten.has(recno)) && isRecord(recno),
  );
}
