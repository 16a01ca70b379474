// This file finds records that NULs cover only in part. Some programs fill empty fields or delete marks with NULs, so NULs
// count as damage only in places where hardly any other record has them.
import { stage, type Job } from '../../../base/job.ts';
import { grouped, listed } from '../../../base/wording.ts';
import { Cursor } from '../../../data/cursor.ts';
import { fullName, type Field, type RecordBytes } from '../../../data/field.ts';
import { LIVE_MARK } from '../../../data/record-count.ts';
import { scan } from '../../rows/scan.ts';
import type { Finding } from './finding.ts';
import type { RepairedTable } from './repaired-table.ts';

/** Values of these types are stored as characters, so NULs in them are a sign of damage. */
export const CHARACTER_TYPES = 'CNFDL';

const BLANK = 0x20;
/** NULs in a place are rare if no more than one record in this many has them, or no more than two records. */
const RARITY = 50;
const SHORTEST_RUN = 4;

/** A run of NULs that is longer than a field's own filling must cover the delete mark, or the first or last byte of a field. */
interface Edge {
  readonly offset: number;
  readonly field?: Field;
  /** This many records have a NUL there. */
  count: number;
}

function edgesOf(fields: readonly Field[]): Edge[] {
  const ofFields = fields
    .filter(({ type, isUntranslated }) => CHARACTER_TYPES.includes(type) && !isUntranslated)
    .flatMap((field) =>
      [field.offset, field.offset + field.length - 1].map((offset) => ({ offset, field, count: 0 })),
    );
  return [{ offset: 0, count: 0 }, ...ofFields];
}

function hasNul(record: RecordBytes, { offset, field }: Edge): boolean {
  return record.bytes[record.at + offset] === 0 && !field?.isNull?.(record);
}

/** Gives the fields that the run of NULs around an offset reaches, and the offset of its end. */
function runAround(
  bytes: Buffer,
  offset: number,
  fields: readonly Field[],
): { readonly covered: Field[]; readonly start: number; readonly end: number } {
  let [start, end] = [offset, offset];
  while (bytes[start - 1] === 0) start--;
  while (bytes[end] === 0) end++;
  const covered = fields.filter((field) => field.offset < end && field.offset + field.length > start);
  return { covered, start, end };
}

const namesOf = (fields: readonly Field[]): string => listed(fields.map(fullName), 'and');

/** Gives a record whose start is overwritten its mark again. What is left of a text stays, but half a number would mislead. */
function mendStart(table: RepairedTable, bytes: Buffer, recno: number): Finding {
  const { covered, end } = runAround(bytes, 0, table.fields);
  const mended = Buffer.from(bytes).fill(LIVE_MARK, 0, 1);
  for (const { type, offset, length, isUntranslated } of covered)
    if (CHARACTER_TYPES.includes(type) && !isUntranslated)
      mended.fill(BLANK, offset, type === 'C' ? Math.min(end, offset + length) : offset + length);
  table.mendedRecords.set(recno, mended);
  const lost = covered.length > 0 ? `What the NULs cover of ${namesOf(covered)}, and its` : 'Its';
  return {
    part: 'Records',
    found: `The start of record ${grouped(recno)} is overwritten with NUL bytes.`,
    remedy: 'It is made blank there, and keeps the rest. Fill it in again from a backup, or delete it.',
    loss: `${lost} delete mark, if it had one.`,
    recno,
  };
}

function examineRecord(table: RepairedTable, cursor: Cursor, edges: readonly Edge[]): Finding[] {
  const { recno, at } = cursor;
  const bytes = cursor.bytes.subarray(at, at + table.header.recordLength);
  const findings: Finding[] = [];
  let examined = 0;
  for (const { offset } of edges) {
    if (offset < examined) continue;
    const { covered, start, end } = runAround(bytes, offset, table.fields);
    examined = end;
    if (offset === 0) findings.push(mendStart(table, bytes, recno));
    else if (covered.length > 1 && end - start >= SHORTEST_RUN)
      findings.push({
        part: 'Records',
        found: `Record ${grouped(recno)} has NUL bytes in ${namesOf(covered)}, unlike the other records. They may have overwritten its values.`,
        remedy: 'Compare the record with a backup, and type the right values. It is left as it is.',
        isLeft: true,
        recno,
      });
  }
  return findings;
}

/** Finds the records that are partly overwritten with NULs, and puts those that it mends in the table's `mendedRecords`. */
export function* examineNuls(table: RepairedTable): Job<Finding[]> {
  const edges = edgesOf(table.fields);
  const counting = new Cursor(table);
  const count = (): void => {
    for (const edge of edges) if (hasNul(counting, edge)) edge.count++;
  };
  yield* stage(0, 0.5, scan({ cursor: counting, hidesDeleted: false, visit: count }));
  const most = Math.min(Math.max(2, table.recordCount / RARITY), table.recordCount / 3);
  const rare = edges.filter((edge) => edge.count > 0 && edge.count <= most);
  const findings: Finding[] = [];
  const cursor = new Cursor(table);
  const visit = (): void => {
    const hit = rare.filter((edge) => hasNul(cursor, edge));
    if (hit.length > 0) findings.push(...examineRecord(table, cursor, hit));
  };
  if (rare.length > 0) yield* stage(0.5, 1, scan({ cursor, hidesDeleted: true, visit }));
  return findings;
}
