import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { History } from '../../src/engine/changes/history.ts';
import { replay } from '../../src/engine/changes/replay.ts';
import { pack } from '../../src/engine/structure/copy-records.ts';
import { append, edit, filesIn, lines } from '../support/edits.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { memoBytes, tableBytes } from '../support/table-bytes.ts';

interface Row {
  n: number;
  note: string;
  isDeleted: boolean;
}

function start(count: number, width = 3) {
  const rows = Array.from({ length: count }, (_, n) => [n % 100]);
  const folder = scratch({
    't.dbf': tableBytes(`N N3,NOTE M10,PAD C${width}`, rows, { version: 0xf5 }),
    't.fpt': memoBytes('fox', [], 32).file,
  });
  const opened = open(folder, { table: 't' });
  opened.workspace.history = new History();
  return {
    folder,
    opened,
    step: (direction: 'undo' | 'redo') => finish(replay(opened.workspace, direction)),
  };
}

const steps = fc.array(
  fc.record({
    kind: fc.constantFrom('add', 'note', 'append', 'delete', 'recall', 'undo', 'undo', 'redo', 'pack'),
    every: fc.constantFrom(1, 2, 7, 60),
    amount: fc.integer({ min: 0, max: 950 }),
  }),
  { minLength: 10, maxLength: 30 },
);

test('random edits, undos and packs agree with a list of rows', () => {
  const run = fc.property(steps, (sequence) => {
    const { folder, opened, step } = start(130);
    let rows: Row[] = Array.from({ length: 130 }, (_, n) => ({ n: n % 100, note: '', isDeleted: false }));
    let past: Record<'undo' | 'redo', Row[][]> = { undo: [], redo: [] };
    for (const { kind, every, amount } of sequence) {
      const condition = `MOD(RECNO(), ${every}) = 0`;
      const where = (isDeleted: boolean, change: (row: Row) => Partial<Row>) =>
        rows.map((row, index) =>
          (index + 1) % every === 0 && row.isDeleted === isDeleted ? { ...row, ...change(row) } : row,
        );
      const become = (next: Row[], work: () => unknown) => {
        if (next.some(({ n }) => n > 999)) return expect(work).toThrow(/does not fit/);
        work();
        if (JSON.stringify(next) !== JSON.stringify(rows)) past = { undo: [...past.undo, rows], redo: [] };
        rows = next;
      };
      if (kind === 'add')
        become(
          where(false, ({ n }) => ({ n: n + amount })),
          () => edit(opened, [`N=N+${amount}`], condition),
        );
      if (kind === 'note')
        become(
          where(false, () => ({ note: 'x'.repeat(amount % 90) })),
          () => edit(opened, [`NOTE=REPLICATE("x", ${amount % 90})`], condition),
        );
      if (kind === 'append')
        become([...rows, { n: amount, note: 'new', isDeleted: false }], () =>
          append(opened, `N=${amount}`, 'NOTE="new"'),
        );
      if (kind === 'delete' || kind === 'recall')
        become(
          where(kind === 'recall', () => ({ isDeleted: kind === 'delete' })),
          () => edit(opened, kind, condition),
        );
      if (kind === 'pack' && finish(pack(opened.workspace, opened.area)).backup)
        [rows, past] = [rows.filter((row) => !row.isDeleted), { undo: [], redo: [] }];
      if (kind === 'undo' || kind === 'redo') {
        const earlier = past[kind].pop();
        expect(opened.workspace.history!.next(kind) !== undefined).toBe(earlier !== undefined);
        if (!earlier) continue;
        step(kind);
        past[kind === 'undo' ? 'redo' : 'undo'].push(rows);
        rows = rows.map((row, index) => earlier[index] ?? { ...row, isDeleted: true });
      }
      const reader = open(folder, { table: 't', settings: { deleted: false } });
      expect(lines(reader, 'N', 'NOTE', 'DELETED()')).toEqual(
        rows.map((row) => Object.values(row).join('|')),
      );
      expect(reader.warnings).toEqual([]);
      reader.workspace.closeAll();
    }
    opened.workspace.closeAll();
  });
  fc.assert(run, { numRuns: Number(process.env.RUNS ?? 40) });
});

test('a change too large for memory is undone to the byte', () => {
  const { folder, opened, step } = start(6000, 200);
  const before = filesIn(folder);
  edit(opened, ['PAD=STR(RECNO())']);
  const after = filesIn(folder);
  step('undo');
  expect(filesIn(folder)).toEqual(before);
  step('redo');
  expect(filesIn(folder)).toEqual(after);
});

test('undo refuses all of it when someone else has changed any field of one record', () => {
  const { folder, opened, step } = start(5);
  edit(opened, ['N=7']);
  edit(open(folder, { table: 't' }), ['PAD="x"'], 'RECNO() = 4');
  const before = filesIn(folder);
  expect(() => step('undo')).toThrow('t.dbf, record 4 has been changed by someone else since');
  expect(filesIn(folder)).toEqual(before);
});

test('undo notices a memo that was changed where it lies', () => {
  const { folder, opened, step } = start(1);
  edit(opened, ['NOTE="mine"']);
  writeFileSync(
    join(folder, 't.fpt'),
    readFileSync(join(folder, 't.fpt'), 'latin1').replace('mine', 'hers'),
    'latin1',
  );
  expect(() => step('undo')).toThrow(/someone else/);
});
