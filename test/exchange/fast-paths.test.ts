// Importing and exporting CSV with kernels must give the same bytes, notes and errors as without them.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { KernelMemory } from '../../src/base/kernels/kernel-memory.ts';
import { columnsOf } from '../../src/engine/rows/columns.ts';
import { exportRows } from '../../src/exchange/export/export-rows.ts';
import { planTable } from '../../src/exchange/import/table-plan.ts';
import { writeTable } from '../../src/exchange/import/write-table.ts';
import { ColumnSurvey } from '../../src/exchange/reading/column-survey.ts';
import { survey } from '../../src/exchange/reading/survey.ts';
import { openSource } from '../../src/exchange/sources/open-source.ts';
import { PIECE } from '../../src/exchange/sources/text-pieces.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { inBatches, inThreads, outcomeOf, plainly, withLimits } from '../support/fast-paths.ts';
import { select } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const RUNS = Number(process.env.RUNS ?? 24);
const { constantFrom: among, oneof, tuple, integer } = fc;
const upTo = (max, min = 0) => fc.noBias(integer({ min, max }));
const two = (number) => String(number).padStart(2, '0');
const day = tuple(among(1900, 1991, 2000, 2024), upTo(12, 1).map(two), upTo(28, 1).map(two));
const COLUMNS = [
  upTo(99_999, -99).map(String),
  upTo(1).map(String),
  tuple(upTo(9999), among(3, 7, 8, 14)).map(([code, width]) => String(code).padStart(width, '0')),
  upTo(9_999_999, -200).map((cents) => (cents / 100).toFixed(2)),
  upTo(99_999).map((units) => String(units / 1000)),
  upTo(99_999).map((units) => (units / 1000).toFixed(3)),
  upTo(99).map((tenths) => (tenths / 10).toFixed(1)),
  upTo(9999).map((cents) => `"${(cents / 100).toFixed(2).replace('.', ',')}"`),
  day.map((parts) => parts.join('-')),
  day.map((parts) => parts.join('')),
  day.map((parts) => `${parts.join('')}101500`),
  day.map(([year, month, date]) => `${month}/${date}/${year}`),
  day.map(([year, month, date]) => `${date}.${month}.${year}`),
  day.map(([year, month]) => `${month}-${month}-${year}`),
  among('true', 'FALSE', 'False '),
  among('Y', 'n'),
  among(
    'Fins',
    'Air tank  ',
    '"Rush, back door"',
    ' lead',
    'Délice',
    'a longer text than sixteen bytes',
    '5" wide',
  ),
];
const ODD_CELLS = [
  ...[
    '',
    ' ',
    '""',
    '0',
    '1',
    '2',
    '-0',
    '-0.50',
    '007',
    '1.',
    '.5',
    '1.10',
    '1.234',
    '+5',
    '1e+3',
    '12 ',
    ' 12',
    '$5',
    '--1',
    '1.2.3',
  ],
  ...[
    '123456789012345',
    '1234567890123456',
    '0.1234567',
    '1900-02-29',
    '2000-02-29',
    '1991-04-31',
    '0991-01-01',
    '19911301',
  ],
  ...[
    '13/01/1991',
    '01/13/1991',
    '01/02-1991',
    '31.02.1991',
    '19910101250000',
    '  /  /',
    '1991-01-02 10:00',
    'yes',
    '.T.',
    '?',
    't\0',
  ],
  ...[
    '"say ""hi"""',
    '"two\nlines"',
    '"cr\r\nlf"',
    '"a"b',
    '"open',
    "'=1",
    '="007"',
    'Total',
    '\t',
    '中',
    '\u00a0',
    'a,b',
    'x'.repeat(300),
  ],
];
const ODD_LINES = ['', ',,', 'a,b,c', ' a,b ,"c"', 'a', 'Total,1,2'];

const csv = fc
  .record({
    kinds: fc.array(fc.nat(COLUMNS.length - 1), { minLength: 3, maxLength: 3 }),
    seed: integer(),
    cells: fc.array(tuple(upTo(249, 90), upTo(2), among(...ODD_CELLS)), { maxLength: 3 }),
    lines: fc.array(tuple(upTo(250, 90), among(...ODD_LINES)), { maxLength: 2 }),
    end: among('\n', '\r\n', '\r'),
    isEnded: fc.boolean(),
  })
  .map(({ kinds, seed, cells, lines, end, isEnded }) => {
    const rows = fc.sample(tuple(...kinds.map((kind) => COLUMNS[kind])), { seed, numRuns: 250 });
    for (const [row, column, cell] of cells) rows[row][column] = cell;
    for (const [row, line] of lines) rows.splice(row, 0, [line]);
    return ['a,b,c', ...rows].join(end) + (isEnded ? end : '');
  });

test('import', () => {
  const skipped = vi.spyOn(ColumnSurvey.prototype, 'seeAgain');
  const choices = fc.record({
    keepRows: fc.boolean(),
    dates: among(undefined, 'mdy', 'dmy'),
    decimal: among(undefined, undefined, 'point', 'comma'),
  });
  let made = 0;
  const property = fc.property(csv, choices, among(257, 1500), (text, chosen, bytes) => {
    const folder = scratch({ 'in.csv': text });
    const imported = () => {
      const facts: unknown[] = [];
      const outcome = outcomeOf(() => {
        const source = finish(openSource(join(folder, 'in.csv'), { ...chosen, header: 1 }, new Workspace()));
        const all = finish(survey(source, 1950));
        facts.push(all.rowCount, all.columns, source.notes);
        const plan = planTable(all, {});
        finish(writeTable(all, plan, join(folder, 't.dbf'), true));
        return [plan.notes, readFileSync(join(folder, 't.dbf'), 'latin1').slice(4)];
      });
      return { facts, outcome };
    };
    const spy = vi.spyOn(KernelMemory, 'take').mockReturnValue(undefined);
    const wanted = withLimits([[PIECE, { bytes }]], imported);
    spy.mockRestore();
    expect(withLimits([[PIECE, { bytes }]], imported)).toEqual(wanted);
    made += Number(Array.isArray(wanted.outcome));
  });
  fc.assert(property, { numRuns: RUNS });
  expect(made).toBeGreaterThan(RUNS / 4);
  expect(skipped.mock.calls.reduce((sum, [count]) => sum + count, 0)).toBeGreaterThan(100 * RUNS);
  skipped.mockRestore();
});

test('export', async () => {
  const mostly = (usual, ...odd) => oneof({ arbitrary: usual, weight: 6 }, among(...odd));
  const row = tuple(
    mostly(
      among('', 'Fins', 'a, b; c', 'sixteen bytes ok', 'a text that fills it, all of the way'),
      ' x',
      '=1',
      '-5',
      '@',
      "'",
      'a"b',
      'caf\xe9',
      'a\0',
      'a\tb',
      '\x7f',
    ),
    mostly(upTo(999, -99), '', '007', ' -0', '***', '1  ', '  -'),
    mostly(
      upTo(99_999, -9999).map((cents) => cents / 100),
      '',
      '    .50',
      '  -0.00',
      '   -.50',
      '  00.10',
      '     12',
    ),
    mostly(
      upTo(1e9, -1e9).map((units) => units * 1000.25),
      '',
      '12345678901234567.89',
      '    1234567890123.45',
    ),
    mostly(
      day.map((parts) => parts.join('')),
      '',
      '19000229',
      '20000229',
      '19910431',
      '00010101',
      '1991 2 3',
      '19911200',
    ),
    mostly(among('T', 'F'), ' ', '?', 'y', 'x'),
  );
  const rows = fc.sample(row, { numRuns: 20 * RUNS });
  const folder = scratch({
    't.dbf': tableBytes('NOTE C36,QTY N3,AMT N7.2,BIG N20.2,DAY D8,PAID L1', rows, { deleted: [1, 20, 77] }),
  });
  for (const [choices, condition] of [
    [{}],
    [{ excel: true, separator: ';' }, 'QTY > 300'],
    [{ separator: '\t', raw: true }],
  ]) {
    const results = [];
    for (const way of [plainly, inBatches, inThreads]) {
      const opened = open(folder, { table: 't' });
      const [selection, path] = [select(opened, condition), join(folder, 'out.csv')];
      const job = await exportRows(opened.workspace, selection, columnsOf(selection.row), path, choices);
      results.push([way(() => finish(job)), readFileSync(path, 'utf8'), opened.warnings.length]);
      rmSync(path);
    }
    expect(results.slice(1)).toEqual([results[0], results[0]]);
  }
});
