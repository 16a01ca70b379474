// This file compares a file with its overlay, and plans the difference as one ordinary change. The journal needs that,
// since it allows only one patch for each place, however many statements wrote there.
import { areSameBytes } from '../../base/byte-copy.ts';
import type { PageOverlay } from '../../base/files/page-overlay.ts';
import { PAGE_BYTES } from '../../base/files/page-store.ts';
import type { Job } from '../../base/job.ts';
import { statedCount, type Header } from '../header.ts';
import { anchorIn } from '../journal/anchor.ts';
import { hasRoomForMark, newMarkId } from '../journal/change-mark.ts';
import type { ChangedFile } from '../journal/changed-file.ts';
import { LONGEST_PATCH } from '../journal/patches.ts';
import { countRecords } from '../record-count.ts';
import type { Span } from '../writing/records.ts';

/** A memo file's header and the smallest page of an index have this many bytes. */
const SECTOR = 512;
const PAGES_A_STEP = 64;

/** Divides a whole record into its delete mark and its fields, the hidden ones included. */
function partsOfRecord({ descriptors, recordLength }: Header): Span[] {
  const starts = [...new Set([0, ...descriptors.map(({ offset }) => offset)])].sort((a, b) => a - b);
  return starts.map((offset, at) => ({ offset, length: (starts[at + 1] ?? recordLength) - offset }));
}

/** Plans a patch for each changed field of the records that the table had, so that recovery can judge each by itself. */
function* planFields(changed: ChangedFile, overlay: PageOverlay, header: Header, recordCount: number): Job {
  const { headerLength, recordLength } = header;
  const recordAt = (position: number): number => Math.floor((position - headerLength) / recordLength) + 1;
  const [parts, changedParts] = [partsOfRecord(header), new Set<Span>()];
  let [lastCompared, lastChanged] = [0, 0];
  for (const [step, page] of overlay.pages.entries()) {
    const first = Math.max(lastCompared + 1, recordAt(page * PAGE_BYTES));
    const last = Math.min(recordCount, recordAt((page + 1) * PAGE_BYTES - 1));
    if (last < first) continue;
    const [position, size] = [headerLength + (first - 1) * recordLength, (last - first + 1) * recordLength];
    const [before, after] = [changed.file.read(position, size), overlay.read(position, size)];
    for (let start = 0; start < size; start += recordLength) {
      for (const part of parts) {
        const at = start + part.offset;
        if (areSameBytes(before, at, after, at, part.length)) continue;
        changed.patch(position + at, part.length, before, at, after, at);
        changedParts.add(part);
        lastChanged = first + start / recordLength;
      }
    }
    lastCompared = last;
    if (step % PAGES_A_STEP === 0) yield 0;
  }
  if (lastChanged === 0) return;
  const shape = { headerLength, recordLength, recordCount };
  changed.anchor = anchorIn(changed.file, shape, { recno: lastChanged, changed: [...changedParts] });
}

/** Plans the changes to a table. As in a single change, new records come before the count that announces them. */
export function* planTable(changed: ChangedFile, overlay: PageOverlay, header: Header): Job {
  const { file } = changed;
  const { headerLength, recordLength, dialect } = header;
  const { count, firstDescriptorAt } = dialect.layout;
  const recordCount = statedCount(file, dialect.layout);
  const copyIfChanged = (position: number, length: number): void => {
    const bytes = overlay.read(position, length);
    if (!bytes.equals(file.read(position, length))) changed.write(position, bytes);
  };
  changed.table = { headerLength, recordLength, recordCount };
  if (hasRoomForMark(file, header)) changed.mark = newMarkId();
  const readableCount = countRecords(file, header).count;
  yield* planFields(changed, overlay, header, readableCount);
  for (let at = headerLength + readableCount * recordLength; at < overlay.size; at += LONGEST_PATCH) {
    copyIfChanged(at, LONGEST_PATCH);
    yield 0;
  }
  // The descriptors hold the auto-increment counters and the row versions.
  copyIfChanged(firstDescriptorAt, headerLength - firstDescriptorAt);
  copyIfChanged(count.at, count.size);
}

/** Plans the changes to a memo file or an index. Its header is written last. */
export function* planCompanion(changed: ChangedFile, overlay: PageOverlay): Job {
  for (const [step, page] of overlay.pages.entries()) {
    const position = page * PAGE_BYTES;
    const [before, after] = [changed.file.read(position, PAGE_BYTES), overlay.read(position, PAGE_BYTES)];
    const differsAt = (at: number): boolean =>
      at < after.length && !after.subarray(at, at + SECTOR).equals(before.subarray(at, at + SECTOR));
    for (let start = page === 0 ? SECTOR : 0, end = start; start < after.length; start = end += SECTOR) {
      while (differsAt(end)) end += SECTOR;
      if (end > start) changed.write(position + start, after.subarray(start, end));
    }
    if (step % PAGES_A_STEP === 0) yield 0;
  }
  changed.write(0, overlay.read(0, SECTOR));
  changed.growTo(overlay.size);
}
