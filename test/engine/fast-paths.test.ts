// Each fast path must give what the plain one gives: the same rows in the same order, warnings and errors.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { sourceHash } from '../../kernels/source-hash.mjs';
import { finish } from '../../src/base/job.ts';
import { SOURCE_HASH } from '../../src/base/kernels/compiled.ts';
import { KernelMemory } from '../../src/base/kernels/kernel-memory.ts';
import { ENTRY_LIMITS } from '../../src/data/indexes/sorted-entries.ts';
import { BATCH_LIMITS } from '../../src/engine/batches/record-batches.ts';
import { ValueCodes } from '../../src/engine/batches/value-codes.ts';
import { rowsOf, totalsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { orderKey } from '../../src/engine/plans/order.ts';
import { RUN } from '../../src/engine/rows/row-sorter.ts';
import { ORDER_LIMITS } from '../../src/engine/sql/order-joins.ts';
import { GROUP_LIMITS } from '../../src/engine/totals/aggregate-rows.ts';
import { DISTINCT_LIMITS } from '../../src/engine/totals/distinct-values.ts';
import { parsed } from '../../src/query/syntax/parsed.ts';
import { COMMAND } from '../support/command.ts';
import { byThreads, inBatches, inThreads, outcomeOf, plainly, withLimits } from '../support/fast-paths.ts';
import { index } from '../support/indexes.ts';
import { queriesOver } from '../support/queries.ts';
import { cellsOf, recnos } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const RUNS = Number(process.env.RUNS ?? 30);
const { constantFrom: among, oneof, tuple, integer } = fc;
const mostly = (usual, ...odd) => oneof({ arbitrary: usual, weight: 8 }, among(...odd));
const code = mostly(
  integer({ min: 1, max: 300 }).map((number) => `C${number}`),
  '',
  'C1\0\0',
  ' C1',
  'c1',
);
const ROW = tuple(
  code,
  among(
    '',
    'rush',
    'Rush, back door',
    'call first',
    'caf\xe9 rush',
    'a\0b',
    'rush\0\0',
    '"5" wide',
    '=1',
    ' x',
  ),
  mostly(integer({ min: -99, max: 999 }), '', '****', '1 2', '+5', '-0', '7', '  - ', '0012', '1e1'),
  mostly(
    integer({ min: -9999, max: 99_999 }).map((cents) => cents / 100),
    '',
    '    .50',
    '   -.50',
    '  -0.00',
    '  1,50',
    '12',
  ),
  mostly(
    integer({ min: -1e9, max: 1e9 }).map((units) => units * 1000.25),
    '',
    '12345678901234567.89',
    '      9999999999999.99',
  ),
  among('19910228', '19920229', '19910229', '', '20011231', '1991 2 3', '00000101'),
  among('T', 'F', 'y', '?', ' ', 'x'),
  among('a', 'b', ''),
  among('\0', '\0', '\x01'),
);

const ODD_CODES = ['C1\0\0', undefined, 'C3', undefined, 'C5', undefined, ' '];

function tables(seed: number) {
  const rows = fc.sample(ROW, { seed, numRuns: 400 });
  const parents = fc.sample(tuple(among('OH', 'NY', ''), integer({ min: 0, max: 9 })), {
    seed,
    numRuns: 250,
  });
  const deleted = rows.map((_, at) => at).filter((at) => (at * seed) % 11 === 3);
  return scratch({
    't.dbf': tableBytes(
      'CODE C5,NOTE C20,QTY N4,AMT N7.2,BIG N20.2,DAY D8,PAID L1,OPT C2?,_NullFlags 01',
      rows,
      { version: 0x30, deleted },
    ),
    'p.dbf': tableBytes(
      // Codes are taken from this table beforehand only if its key is as long as that of t.
      `CODE C${seed === 3 ? 6 : 5},STATE C2,REP N1,NUM N4`,
      parents.map((row, at) => [(seed === 2 && ODD_CODES[at]) || `C${at}`, ...row, at > 0 ? at : '']),
      { version: 0x30, deleted: [2, 9] },
    ),
    'r.dbf': tableBytes('REP N1,NAME C3', [
      [1, 'Ann'],
      [2, 'Bo'],
      [3, 'Ann'],
    ]),
  });
}
const folder = among(1, 2, 3).map((seed) => (FOLDERS[seed] ??= tables(seed)));
const FOLDERS = {};
const limits = fc.record({
  testCodes: among(2, 1000),
  keyCodes: among(5, 1000),
  blockRecords: among(19, 64),
});

const sign = among('=', '<>', '<', '<=', '>', '>=');
const comparison = tuple(
  among('QTY', 'AMT', 'BIG'),
  sign,
  among('0', '-0.5', '7', '250.25', '0.125', '9999999999999.99'),
);
const join3 = (parts) => parts.join(' ');
const conditionOf = (...tests) =>
  fc.letrec((again) => ({
    any: oneof(
      { maxDepth: 3 },
      comparison.map(join3),
      among(...tests),
      again('any').map((one) => `NOT (${one})`),
      tuple(again('any'), among('AND', 'OR'), again('any')).map((parts) => `(${join3(parts)})`),
    ),
  })).any;
const COMMON = [
  'PAID',
  "'rush' $ LOWER(NOTE)",
  "STRTRAN(NOTE, ' ', '') = 'callfirst'",
  'YEAR(DAY) = 1991',
  "OPT = 'a'",
  'QTY > AMT',
  'BETWEEN(QTY, 5, 500)',
];
const condition = conditionOf(
  ...COMMON,
  ...[
    'p->STATE = "OH"',
    'r->NAME = "Ann"',
    'p->REP > QTY',
    'RECNO() % 3 = 0',
    'DELETED()',
    'EOF("p")',
    'ISNULL(OPT)',
    'CODE > "C2"',
    '1 / (QTY - 7) > 0',
  ],
);
const key = among(
  'CODE',
  'NOTE',
  'QTY',
  'AMT',
  'BIG',
  'DAY',
  'PAID',
  'OPT',
  'p->STATE',
  'r->NAME',
  'LEFT(CODE, 2) + UPPER(NOTE)',
  'RECNO() % 5',
);
const aggregate = oneof(
  among('COUNT()', 'MAX(NOTE)', 'COUNT(OPT)', 'SUM(QTY * AMT)', 'SUM(p->REP)', 'AVG(QTY / 3)'),
  tuple(among('SUM', 'AVG', 'MIN', 'MAX', 'STD', 'COUNT'), among('QTY', 'AMT', 'BIG')).map(
    ([name, of]) => `${name}(${of})`,
  ),
);

/** Asks a question in every way. Which of two fields is the first to be warned of may differ, and nothing else. */
function agree(ask: () => unknown, own: object, turn: number) {
  const wanted = plainly(() => outcomeOf(ask));
  expect(inBatches(() => outcomeOf(ask), own)).toEqual(wanted);
  if (turn % 12 === 0) expect(inThreads(() => outcomeOf(ask), own)).toEqual(wanted);
  return typeof wanted !== 'string';
}

function check(questions: fc.Arbitrary<unknown>, ask: (folder: string, question) => unknown) {
  let [turn, answered] = [0, 0];
  fc.assert(
    fc.property(
      folder,
      questions,
      limits,
      (path, question, own) => void (answered += Number(agree(() => ask(path, question), own, turn++))),
    ),
    { numRuns: RUNS },
  );
  expect(answered).toBeGreaterThan(0.7 * RUNS);
}

function answer(
  path: string,
  planOf,
  { table = 't', relate = ['CODE INTO p', 'p->REP INTO r'], deleted = true, columns = ['RECNO()'] } = {},
) {
  const { workspace, area, warnings } = open(path, { table, relate, settings: { deleted } });
  try {
    const rows = cellsOf(execute(workspace, planOf(area)), columns.length > 0 ? columns : undefined);
    return { rows, warnings: warnings.map((warning) => warning.replace(/, record.*/, '')).sort() };
  } finally {
    workspace.closeAll();
  }
}
const passing = (area, text, keys = []) => rowsOf(area, { conditions: [parsed(text)], order: { keys } });

test('the compiled kernels are those of the sources', () => expect(SOURCE_HASH).toBe(sourceHash()));

test('conditions', () => {
  check(tuple(condition, fc.boolean()), (path, [text, deleted]) =>
    answer(path, (area) => passing(area, text), { deleted }),
  );
});

test('totals, with groups that spill', () => {
  const question = tuple(
    oneof(among('.T.'), condition),
    fc.array(aggregate, { minLength: 1, maxLength: 3 }),
    fc.option(key, { nil: undefined }),
    among(40, 1000),
  );
  check(question, (path, [text, aggregates, by, inMemory]) =>
    withLimits([[GROUP_LIMITS, { inMemory }]], () =>
      answer(path, (area) => totalsOf(passing(area, text), aggregates, by), { columns: [] }),
    ),
  );
  expect(byThreads.blocks).toBeGreaterThan(0);
});

test('the first rows of an order', () => {
  const keys = fc.array(tuple(key, fc.boolean()), { minLength: 1, maxLength: 2 });
  check(
    tuple(oneof(among('.T.'), condition), keys, among(1, 7, 500), among(0, 3)),
    (path, [text, own, count, offset]) => {
      const input = (area) =>
        passing(
          area,
          text,
          own.map(([name, isDescending]) => orderKey(name, isDescending)),
        );
      const { rows } = answer(path, (area) => ({ kind: 'limit', input: input(area), count, offset }));
      expect(rows).toEqual(answer(path, input).rows.slice(offset, offset + count));
      return rows;
    },
  );
});

test('whole orders, in memory or merged from runs', () => {
  const limits = fc.record({ rows: among(50, 1000), keyBytes: among(300, 1e6), sharedKeys: among(20, 1000) });
  check(
    tuple(fc.array(tuple(key, fc.boolean()), { minLength: 1, maxLength: 2 }), limits),
    (path, [keys, own]) => {
      const ask = () =>
        answer(path, (area) =>
          passing(
            area,
            '.T.',
            keys.map(([name, isDescending]) => orderKey(name, isDescending)),
          ),
        ).rows;
      return BATCH_LIMITS.leastRecords === Infinity ? ask() : withLimits([[RUN, own]], ask);
    },
  );
});

test('distinct values that spill', () => {
  const ask = queriesOver(tables(6));
  const text =
    'SELECT paid, COUNT(DISTINCT code), COUNT(DISTINCT note), SUM(DISTINCT qty), SUM(DISTINCT big), MAX(DISTINCT day) FROM t GROUP BY paid';
  expect(
    withLimits([[DISTINCT_LIMITS, { bytes: 200, shares: 3, shareBytes: 100 }]], () => ask(text)),
  ).toEqual(ask(text));
});

test('totals of children', () => {
  const inChild = condition
    .filter((text) => !/->|"p"/.test(text))
    .map((text) => text.replace(/\b(QTY|AMT|BIG|PAID|NOTE|DAY|OPT|CODE)\b/g, 't->$1'));
  check(
    tuple(among('CHILDCOUNT("t"', 'CHILDSUM("t", t->AMT', 'CHILDMAX("t", t->QTY'), inChild),
    (path, [start, text]) =>
      answer(path, (area) => passing(area, `${start}, ${text}) > 0`), {
        table: 'p',
        relate: ['CODE INTO t'],
      }),
  );
});

/** Has the planner scan t and find the records of the other tables, as it does when t is large. */
const scanningT = (work) => withLimits([[ORDER_LIMITS, { largeTable: 300 }]], work);

test('joins in SQL', () => {
  const question = tuple(
    among('JOIN', 'LEFT JOIN'),
    among(
      'p.code = t.code',
      'p.code = t.code AND p.rep > 3',
      'p.code = t.code AND p.rep < qty',
      'p.rep = qty',
      'p.num = qty',
      'p.code = UPPER(t.code)',
    ),
    among('', 'JOIN r ON r.rep = p.rep', 'LEFT JOIN r ON r.rep = p.rep', 'JOIN r ON r.rep = qty % 4'),
    oneof(
      among('1 = 1'),
      conditionOf(...COMMON, "state = 'OH'", 'p.code IS NULL', 'qty IS NULL', "note LIKE '%ush%'"),
    ),
    among('state', 'state, paid', 'note', 'p.rep + qty'),
  );
  const sessions = {};
  check(question, (path, [kind, on, more, where, by]) =>
    scanningT(() =>
      (sessions[path] ??= queriesOver(path))(
        `SELECT ${by}, COUNT(*), COUNT(qty), SUM(amt), MIN(qty), SUM(p.rep), COUNT(DISTINCT qty) FROM t ${kind} p ON ${on} ${more} WHERE ${where} GROUP BY ${by}`,
      ),
    ),
  );
});

test.each([1, 2])('keys share a code if their related records agree, and no other keys do (%i)', (seed) => {
  const path = tables(seed);
  const preset = vi.spyOn(ValueCodes.prototype, 'presetFrom');
  const questions = [
    ...['QTY > 5 .AND. p->STATE = "OH"', 'r->NAME = "Ann"', 'p->STATE = "OH" .AND. CODE > "C2"'].flatMap(
      (text) =>
        [true, false].map((deleted) => () => answer(path, (area) => passing(area, text), { deleted })),
    ),
    () =>
      answer(path, (area) => totalsOf(passing(area, 'p->REP > 3'), ['SUM(AMT)'], 'p->STATE'), {
        columns: [],
      }),
    () =>
      answer(path, (area) => totalsOf(passing(area, 'p->REP > 3'), ['SUM(AMT)'], 'CODE'), { columns: [] }),
    ...['JOIN p ON p.code = t.code', 'JOIN p ON p.num = qty AND p.rep > 3', 'LEFT JOIN p ON p.num = qty'].map(
      (join) => () =>
        scanningT(() => queriesOver(path)(`SELECT state, COUNT(*), SUM(amt) FROM t ${join} GROUP BY state`)),
    ),
  ];
  for (const keyCodes of [5, 1000])
    for (const ask of questions) expect(agree(ask, { keyCodes, blockRecords: 19 }, 1)).toBe(true);
  const presets = preset.mock.calls.length;
  preset.mockRestore();
  // In the second folder some codes repeat, so the join by codes is not made in batches.
  expect(presets).toBe(seed === 1 ? 16 : 14);
});

test('the built command starts a thread for a large table, unless it is told to use one', () => {
  const bytes = tableBytes('CODE C5,NOTE C250', [['a', 'b']]);
  const count = 2_100_000;
  bytes.writeUInt32LE(count, 4);
  const cwd = scratch({
    't.dbf': bytes.subarray(0, -1),
    'watch.cjs': "process.on('worker', () => console.error('thread'));",
  });
  // The rest of the table is a hole in the file, which takes no room on the disk.
  truncateSync(join(cwd, 't.dbf'), bytes.readUInt16LE(8) + count * bytes.readUInt16LE(10));
  const run = (DBFDESK_THREADS) =>
    spawnSync(process.execPath, ['-r', './watch.cjs', COMMAND, 'calc', 't', 'COUNT()', '--by', 'CODE'], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, DBFDESK_THREADS },
    });
  const [one, two] = [run('1'), run('2')];
  expect([one.stderr.includes('thread'), two.stderr.includes('thread')]).toEqual([false, true]);
  expect(two.stdout).toContain('2099999');
  expect(two.stdout).toBe(one.stdout);
});

test('index files, whole or merged from runs', () => {
  const keys = among(
    'CODE',
    'CODE + DTOS(DAY)',
    'TRIM(CODE) + UPPER(NOTE)',
    'LEFT(NOTE, 1)',
    'DAY',
    'NOTE + NOTE + CODE',
  );
  const property = fc.property(
    folder,
    keys,
    among('k.ntx', 'k.ndx', 'k.idx'),
    fc.boolean(),
    among(900, 1e6),
    (path, text, name, isUnique, runBytes) => {
      const built = () =>
        outcomeOf(() => {
          const opened = open(path, { table: 't' });
          try {
            index(opened, name, text, { isUnique });
            return readFileSync(join(path, name)).toString('latin1');
          } finally {
            opened.workspace.closeAll();
            rmSync(join(path, name), { force: true });
          }
        });
      const wanted = plainly(built);
      expect(wanted.length).toBeGreaterThan(1000);
      for (const leastForKernels of [1, Infinity])
        expect(
          inBatches(() =>
            withLimits([[ENTRY_LIMITS, { runBytes, chunkEntries: 7, leastForKernels }]], built),
          ),
        ).toBe(wanted);
    },
  );
  fc.assert(property, { numRuns: Math.ceil(RUNS / 4) });
});

test('a system that cannot run kernels gets the same answers', () => {
  const path = tables(4);
  const ask = () => [
    recnos(open(path, { table: 't' }), 'QTY > 500'),
    queriesOver(path)('SELECT state, SUM(amt) FROM t JOIN p USING (code) WHERE qty > p.rep GROUP BY state'),
  ];
  const spy = vi.spyOn(KernelMemory, 'take').mockReturnValue(undefined);
  expect(inBatches(ask)).toEqual(plainly(ask));
  expect(spy).toHaveBeenCalled();
  spy.mockRestore();
});

test('a table that is closed while threads read it is not read any further', () => {
  const { workspace, area } = open(tables(5), { table: 't' });
  inThreads(() => {
    const job = execute(workspace, passing(area, 'QTY > 0')).count();
    while (job.next().value === 0);
    workspace.closeAll();
    expect(() => finish(job)).toThrow(/closed/);
  });
});
