// Makes sound tables of each dialect from a seed, and repairs tables in-process.
import { join } from 'node:path';
import { finish } from '../../src/base/job.ts';
import { Cursor } from '../../src/data/cursor.ts';
import { checkTable } from '../../src/engine/check-table.ts';
import { findingsText } from '../../src/engine/repair/damage/describe-findings.ts';
import { diagnose, type RepairHints } from '../../src/engine/repair/damage/diagnose.ts';
import { mendTable } from '../../src/engine/repair/damage/mend-table.ts';
import { DEFAULT_SETTINGS } from '../../src/workspace/settings.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { open } from './shop.ts';
import { memoBytes, packed, tableBytes } from './table-bytes.ts';

/** Gives a function that draws whole numbers below its argument. */
export function dice(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (below: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

export const DIALECTS = {
  'dBASE III': { version: 0x83, memo: 'III', memoFile: 't.dbt', index: 't.ntx' },
  'dBASE IV': { version: 0x8b, memo: 'IV', memoFile: 't.dbt', index: 't.mdx' },
  'dBASE 7': { version: 0x8c, memo: 'IV', memoFile: 't.dbt', index: 't.mdx', driver: 'DBWINUS0' },
  'FoxPro 2': { version: 0xf5, memo: 'fox', memoFile: 't.fpt', index: 't.cdx' },
  'Visual FoxPro': { version: 0x30, memo: 'fox', memoFile: 't.fpt', index: 't.cdx' },
} as const;

const WORDS = ['Acme', 'Marine', 'Tools', 'Blue', 'Labs', 'North', 'Supply', 'and', 'Sons', 'Harbor'];

/** Gives the files of a table called t. Its first field is a code that never repeats, and its last is a memo. */
export function soundTable(name: keyof typeof DIALECTS, roll: ReturnType<typeof dice>, count = 40) {
  const dialect = DIALECTS[name];
  const words = (most: number) => Array.from({ length: 1 + roll(most) }, () => WORDS[roll(10)]).join(' ');
  const memos = Array.from({ length: count }, (_, index) => `Note ${index + 1}: ${words(30)}`);
  const { file, blocks } = memoBytes(dialect.memo, memos, dialect.memo === 'fox' ? 64 : 512);
  const isVisual = name === 'Visual FoxPro';
  const rows = blocks.map((block, index) => [
    `K${1001 + index}`,
    words(3),
    isVisual ? packed('Int32LE', roll(5000)) : roll(5000),
    roll(100_000) / 100,
    `${1990 + roll(30)}0${1 + roll(9)}1${roll(10)}`,
    'TF'[roll(2)],
    isVisual ? packed('UInt32LE', block) : block,
  ]);
  const layout = `CODE C6,NAME C22,QTY ${isVisual ? 'I4' : 'N5'},AMOUNT N9.2,MADE D8,PAID L1,NOTE M${isVisual ? 4 : 10}`;
  return { 't.dbf': tableBytes(layout, rows, { ...dialect, deleted: [3] }), [dialect.memoFile]: file };
}

/** Gives the values of each record that is not deleted. */
export function liveRecords(folder: string, name = 't') {
  const { workspace, area } = open(folder, { table: name, isReadOnly: true });
  const cursor = new Cursor(area.table);
  const records: string[][] = [];
  for (let recno = 1; recno <= area.table.recordCount; recno++) {
    cursor.goTo(recno);
    if (!cursor.isDeleted) records.push(area.table.fields.map(({ reader }) => String(reader.value(cursor))));
  }
  workspace.closeAll();
  return records;
}

/** Gives what `check` and opening say against a table. */
export function complaints(folder: string, indexes: string[] = [], name = 't') {
  const { workspace, area, warnings } = open(folder, { table: name, isReadOnly: true });
  area.table.indexPaths = indexes.map((index) => join(folder, index));
  finish(checkTable(workspace, area.table, (fault) => warnings.push(fault)));
  workspace.closeAll();
  return warnings.filter((warning) => !warning.includes('is a guess'));
}

/** Examines a table, repairs it unless `isTrial`, and gives the findings as text. */
export function repair(folder: string, hints: RepairHints & { isTrial?: boolean; name?: string } = {}) {
  const workspace = new Workspace({ settings: { ...DEFAULT_SETTINGS, reprocess: 0 } });
  const diagnosis = finish(diagnose(workspace, workspace.findTable(hints.name ?? 't', [folder]), hints));
  try {
    if (diagnosis.isMendable && !hints.isTrial) finish(mendTable(workspace, diagnosis));
    return findingsText(diagnosis, '');
  } finally {
    diagnosis.close();
  }
}
