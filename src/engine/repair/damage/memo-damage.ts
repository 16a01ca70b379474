// This file examines a table's memo file and the pointers into it, and mends the file.
import { basename } from 'node:path';
import { companionPath, findCompanion, realFileOf } from '../../../base/files/find-file.ts';
import type { ByteSink } from '../../../base/files/sink-buffer.ts';
import type { Job } from '../../../base/job.ts';
import { TEXT_LIMIT } from '../../../base/value.ts';
import { counted, grouped } from '../../../base/wording.ts';
import { Cursor } from '../../../data/cursor.ts';
import { memoBlock } from '../../../data/field-types/memos.ts';
import type { Field } from '../../../data/field.ts';
import {
  BLOCK_HEADER_SIZE,
  DBASE_IV,
  FILE_HEADER_SIZE,
  FOXPRO,
  memoExtensionsOf,
  type MemoFile,
  type MemoLayout,
} from '../../../data/memo-file.ts';
import { END_OF_FILE } from '../../../data/record-count.ts';
import { FAMILIES, familyOf } from '../../../data/structure/families.ts';
import type { Table } from '../../../data/table.ts';
import { MemoWriter } from '../../../data/writing/memo-writer.ts';
import { scan } from '../../rows/scan.ts';
import { RecordRuns, type Finding } from './finding.ts';
import type { RepairedTable } from './repaired-table.ts';

/** Holds what is wrong with a table's memos, and how to put the memo file right. */
export interface MemoDamage {
  readonly findings: readonly Finding[];
  /** This is absent if the memo file needs no change. */
  readonly mend?: { readonly path: string; readonly write: (sink: ByteSink) => void } | undefined;
}

/** Describes the memo in which the file ends. `bytes` is as much of it as is there. */
interface CutMemo {
  readonly field: Field;
  readonly recno: number;
  readonly block: number;
  readonly bytes: Buffer;
}

/** Clipper's add-on drivers keep memos in files of these kinds, which dbfdesk does not read. */
const OTHER_MEMO_FILES = ['.smt', '.dbv'];
/** FoxPro's own default comes first. */
const USUAL_BLOCK_SIZES = [64, 32, 33, 128, 256, 512, 1024, 2048, 16, 1];
const SAMPLED_RECORDS = 500;

function memoFields({ fields }: Table): Field[] {
  return fields.filter(({ kind }) => kind.isMemo);
}

/**
 * Gives the true layout of a FoxPro memo file whose header has lost its block size, without which every pointer would seem
 * to lead nowhere. It is the one at which most pointers lead to a memo. For any other file it gives undefined.
 */
export function lostLayout(table: Table, memoFile: MemoFile): MemoLayout | undefined {
  if (/\.dbt$/i.test(memoFile.file.path)) return undefined;
  const cursor = new Cursor(table);
  const blocks: number[] = [];
  for (let recno = 1; recno <= table.recordCount && blocks.length < SAMPLED_RECORDS; recno++) {
    cursor.goTo(recno);
    blocks.push(
      ...memoFields(table)
        .map((field) => memoBlock(field, cursor))
        .filter((block) => block > 0),
    );
  }
  const hitsAt = (blockSize: number): number => {
    const trial = memoFile.readAs({ format: 'FoxPro', blockSize });
    return blocks.map((block) => trial.read(block)).filter(({ bytes, fault }) => !fault && bytes!.length > 0)
      .length;
  };
  const ownHits = memoFile.layout.format === 'FoxPro' ? hitsAt(memoFile.layout.blockSize) : 0;
  if (2 * ownHits > blocks.length) return undefined;
  const hits = USUAL_BLOCK_SIZES.map(hitsAt);
  const best = Math.max(...hits);
  // A file that is only cut off still starts with a memo where its own header says.
  const isBetter = ownHits === 0 ? best > 0 : best > 2 * ownHits && 4 * best > 3 * blocks.length;
  return isBetter ? { format: 'FoxPro', blockSize: USUAL_BLOCK_SIZES[hits.indexOf(best)]! } : undefined;
}

function newLayout(table: Table): MemoLayout {
  const { dialect } = table.header;
  if (dialect.memoExtension === '.fpt') return FAMILIES.foxpro.memo;
  return dialect.hasCountedMemos ? familyOf(table).memo : FAMILIES.dbase3.memo;
}

function nextFreeIn({ file, layout }: MemoFile): number {
  const head = file.read(0, 4);
  return layout.format === 'FoxPro' ? head.readUInt32BE() : head.readUInt32LE();
}

/** Ends a memo that was cut off where the file ends, and gives the size that the file then has. */
function closeCutMemo({ block, bytes }: CutMemo, { file, layout }: MemoFile, sink: ByteSink): number {
  const [start, { size }] = [block * layout.blockSize, file.stats()];
  const length = Buffer.alloc(4);
  if (size - start === bytes.length) {
    sink.write(size, Buffer.of(END_OF_FILE, END_OF_FILE));
    return size + 2;
  }
  if (layout.format === 'FoxPro') length.writeUInt32BE(bytes.length);
  else length.writeUInt32LE(BLOCK_HEADER_SIZE + bytes.length);
  sink.write(start + (layout.format === 'FoxPro' ? FOXPRO.lengthAt : DBASE_IV.lengthAt), length);
  return size;
}

/** Writes the header's next free block, and FoxPro's block size, for a file of this size. */
function writeHeader({ format, blockSize }: MemoLayout, size: number, sink: ByteSink): void {
  const nextFree = Math.ceil(size / blockSize);
  const head = Buffer.alloc(format === 'FoxPro' ? FOXPRO.blockSizeAt + 2 : 4);
  if (format !== 'FoxPro') head.writeUInt32LE(nextFree);
  else head.writeUInt16BE(blockSize, head.writeUInt32BE(nextFree) + 2);
  sink.write(0, head);
  if (size < nextFree * blockSize) sink.write(size, Buffer.alloc(nextFree * blockSize - size));
}

/** A file that ends inside the header of a dBASE IV memo leaves a few bytes that are no content. */
function isPartOfMemo(bytes: Buffer | undefined): bytes is Buffer {
  return (
    bytes !== undefined &&
    bytes.length > 0 &&
    !(bytes.length < BLOCK_HEADER_SIZE && bytes[0] === (DBASE_IV.signature & 0xff))
  );
}

/** Follows every pointer. Those that lead to no whole memo are noted in the table as lost, but for the one where the file ends. */
function* followPointers(
  table: RepairedTable,
  memoFile: MemoFile | undefined,
): Job<{ highest: number; cut: CutMemo | undefined }> {
  const cursor = new Cursor(table);
  const fields = memoFields(table);
  const lost = fields.map(() => new Uint8Array(table.recordCount + 1));
  let highest = 0;
  let cut: CutMemo | undefined;
  const visit = (): void => {
    for (const [index, field] of fields.entries()) {
      const block = field.isNull?.(cursor) ? 0 : memoBlock(field, cursor);
      if (block === 0) continue;
      const { bytes, fault = memoFile ? undefined : 'lost', isForeign } = memoFile?.read(block) ?? {};
      if (!fault || isForeign || (bytes?.length ?? 0) >= TEXT_LIMIT) highest = Math.max(highest, block);
      else lost[index]![cursor.recno] = 1;
      if (fault && isPartOfMemo(bytes) && block > (cut?.block ?? 0))
        cut = { field, recno: cursor.recno, block, bytes };
    }
  };
  yield* scan({ cursor, hidesDeleted: false, visit });
  // A memo that seems to run over later ones has a damaged length, so there is no telling where it ends.
  if (cut && cut.block <= highest) cut = undefined;
  if (cut) lost[fields.indexOf(cut.field)]![cut.recno] = 0;
  for (const [index, field] of fields.entries())
    if (lost[index]!.includes(1)) table.lostMemos.set(field, lost[index]!);
  return { highest, cut };
}

function lostPointers({ lostMemos }: RepairedTable, where: string): Finding[] {
  return [...lostMemos].map(([{ label }, isLost]) => {
    const runs = new RecordRuns();
    for (let recno = isLost.indexOf(1); recno >= 0; recno = isLost.indexOf(1, recno + 1)) runs.add(recno);
    return {
      part: 'Memos',
      found: `${label} points at ${counted(runs.count, 'memo')} that ${runs.count === 1 ? 'is' : 'are'} not ${where}.`,
      remedy: `${label} is made blank there.`,
      loss: `${label} of ${runs.text}.`,
      recno: runs.first,
    };
  });
}

function withoutFile(table: RepairedTable, stub: MemoFile | undefined): MemoDamage {
  const path =
    stub?.file.path ??
    companionPath(realFileOf(table.path), memoExtensionsOf(table.path, table.header.dialect)[0]!);
  const finding: Finding = {
    part: 'Memos',
    found: `The memo file ${basename(path)} is ${stub ? 'cut off before its first memo' : 'missing'}.`,
    remedy:
      'An empty one is made. If the real one can still be found, put it back instead, and do not repair.',
  };
  const layout = /\.dbt$/i.test(path) ? newLayout(table) : FAMILIES.foxpro.memo;
  const write = (sink: ByteSink): void => MemoWriter.starting(layout, sink).finish();
  return { findings: [finding, ...lostPointers(table, 'there')], mend: { path, write } };
}

/** Examines the memos of a table. `hasLostBlockSize` says that the memo file's layout was worked out, and must be written. */
export function* examineMemos(table: RepairedTable, hasLostBlockSize: boolean): Job<MemoDamage> {
  const { memoFile } = table;
  if (memoFields(table).length === 0) return { findings: [] };
  const other = OTHER_MEMO_FILES.map((extension) => findCompanion(table.path, extension)).find(Boolean);
  if (other && !memoFile) {
    const found = `The memos are in ${basename(other)}, a kind of file that dbfdesk does not read.`;
    return { findings: [{ part: 'Memos', found, remedy: 'They are left as they are.', isLeft: true }] };
  }
  const { highest, cut } = yield* followPointers(table, memoFile);
  const size = memoFile?.file.stats().size ?? 0;
  // Some programs leave an empty memo file with a short header, which troubles nobody while no record points into it.
  if (!memoFile || size < BLOCK_HEADER_SIZE || (size < FILE_HEADER_SIZE && table.lostMemos.size > 0))
    return withoutFile(table, memoFile);

  const { file, layout } = memoFile;
  const name = basename(file.path);
  const findings: Finding[] = [];
  const note = (found: string, remedy: string, more?: Partial<Finding>): unknown =>
    findings.push({ part: 'Memos', found, remedy, ...more });
  const nextFree = nextFreeIn(memoFile);
  if (hasLostBlockSize)
    note(
      `The header of ${name} is damaged.`,
      `It is written anew, for blocks of ${layout.blockSize} bytes, at which the pointers lead to memos.`,
    );
  else if (nextFree > Math.ceil(Math.max(size, FILE_HEADER_SIZE) / layout.blockSize) + 1)
    note(
      `${name} is shorter than its header says, so it has probably been cut off.`,
      'Its header is corrected, so that memos can be added again.',
    );
  // dBASE IV keeps a list of free blocks, which may start anywhere.
  else if (layout.format !== 'dBASE IV' && highest > 0 && nextFree <= highest)
    note(
      `The header of ${name} offers room that is in use, so the next new memo would overwrite others.`,
      'Its header is corrected.',
    );
  if (cut)
    note(
      `${name} ends in the middle of ${cut.field.label} of record ${grouped(cut.recno)}.`,
      `The first ${counted(cut.bytes.length, 'byte')} of that memo ${cut.bytes.length === 1 ? 'is' : 'are'} kept.`,
      { loss: 'The rest of that memo is gone already.', recno: cut.recno },
    );
  const write = (sink: ByteSink): void =>
    writeHeader(layout, cut ? closeCutMemo(cut, memoFile, sink) : size, sink);
  const mend = findings.length > 0 ? { path: file.path, write } : undefined;
  return { findings: [...findings, ...lostPointers(table, `in ${name}`)], mend };
}
