import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { attempt, UserError } from '../../src/base/user-error.ts';
import { checkTable } from '../../src/engine/check-table.ts';
import { rowsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { columnsOf, shownCell } from '../../src/engine/rows/columns.ts';
import { describeTable, factsOf } from '../../src/engine/table-facts.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { hex, memoBytes, packed, tableBytes } from '../support/table-bytes.ts';

const [dbt3, dbt4, fpt] = [
  memoBytes('III', ['caf\xe9']),
  memoBytes('IV', ['caf\xe9'], 64),
  memoBytes('fox', ['caf\xe9'], 16),
];
const twice = <T>(row: T) => [row, row];
const int = (...values: number[]) => packed('Int32LE', ...values);

const SOUND = [
  {
    't.dbf': tableBytes('C C5,N N18.2,D D8,L L1,M M10', twice(['\xe9a', 1.5, '19910801', 'T', 1]), {
      version: 0x83,
      mark: 0,
    }),
    't.dbt': dbt3.file,
  },
  {
    't.dbf': tableBytes(
      'I I4,O O8,S @8,M M10',
      twice([hex('80000001'), hex('bff8000000000000'), packed('DoubleBE', 6e13), 8]),
      { driver: 'DB437US0' },
    ),
    't.dbt': dbt4.file,
  },
  {
    't.dbf': tableBytes(
      'V V4?,Y Y8?,B B8,T T8,M M4,_NullFlags 01',
      twice(['ab\0\x02', int(5, 0), packed('DoubleLE', 2), int(2448470, 0), int(32), hex('01')]),
      { version: 0x32 },
    ),
    't.fpt': fpt.file,
  },
];

function readEverything(path: string) {
  const workspace = new Workspace();
  try {
    const area = workspace.open(path);
    const selection = execute(workspace, rowsOf(area));
    const columns = columnsOf(selection.row);
    finish(
      selection.each(() => columns.forEach((column) => shownCell(column.cell(), column, workspace.settings))),
    );
    finish(checkTable(workspace, area.table, () => undefined));
    return describeTable(area.table, finish(factsOf(workspace, area.table)));
  } finally {
    workspace.closeAll();
  }
}

test('whatever bytes are changed, the outcome is rows or an error that names the file', () => {
  const edit = fc.record({
    inMemo: fc.boolean(),
    at: fc.nat(700),
    byte: fc.oneof(fc.nat(255), fc.constantFrom(0, 0xff, 0x1a, 0x0d, ...Buffer.from('CNDLMIYTBVQO@+0'))),
  });
  const folders = SOUND.map(() => scratch());
  const outcomes = { rows: 0, refused: 0 };
  const property = fc.property(
    fc.nat(SOUND.length - 1),
    fc.array(edit, { minLength: 1, maxLength: 12 }),
    fc.nat(3000),
    (which, edits, cut) => {
      const files = Object.entries(SOUND[which]).map(
        ([name, file]) => [name, Buffer.from(file).subarray(0, cut)] as const,
      );
      for (const { inMemo, at, byte } of edits)
        files[Number(inMemo)][1][at % (files[Number(inMemo)][1].length || 1)] = byte;
      addFiles(folders[which], Object.fromEntries(files));
      const outcome = attempt(() => readEverything(join(folders[which], 't.dbf')));
      expect(outcome instanceof UserError ? outcome.message : outcome).toContain('t.dbf');
      outcomes[outcome instanceof UserError ? 'refused' : 'rows']++;
    },
  );
  fc.assert(property, { numRuns: 10 * fc.readConfigureGlobal().numRuns! });
  expect(Math.min(outcomes.rows, outcomes.refused)).toBeGreaterThan(50);
});
