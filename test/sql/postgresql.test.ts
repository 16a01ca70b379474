// Generated queries must give the rows that a real PostgreSQL gives. SQL_SEED and SQL_COUNT choose others.
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { JOIN_LIMITS } from '../../src/engine/relations/join-step.ts';
import { GROUP_LIMITS } from '../../src/engine/totals/aggregate-rows.ts';
import { postgresServer, testWithPostgres } from '../support/postgres.ts';
import { queriesOver } from '../support/queries.ts';
import { scratch } from '../support/scratch.ts';
import { tableBytes } from '../support/table-bytes.ts';
import { QueryMaker, TABLES } from './query-maker.ts';

const COUNT = Number(process.env.SQL_COUNT ?? 2400);
const SIZES = [7, 5, 3, 0];
const CHOICES = [
  [0, 1, 1, 2, 3, null],
  [-1, 1, 2, 2, null],
  [0.1, 1.5, 2, -0.35, null],
  ['a', 'a', 'ab', 'B', 'b', ''],
  ['20010101', '20010102', '20010104', null],
  ['T', 'F', null],
];

/** Writes a value so that both programs agree on its spelling. */
function spelled(cell: string | null) {
  if (cell === null) return 'NULL';
  if (/^-?\d+(\.\d+)?$/.test(cell)) return String(Number(cell) + 0);
  return { true: 't', false: 'f' }[cell] ?? cell;
}

testWithPostgres(
  'thousands of generated queries give the rows that PostgreSQL gives',
  async () => {
    const maker = new QueryMaker(Number(process.env.SQL_SEED ?? 1));
    const tables = SIZES.map((length) =>
      Array.from({ length }, () => CHOICES.map((values) => maker.pick<string | number | null>(values))),
    );
    tables[0].push(tables[0][0]);
    const statements = Array.from({ length: COUNT }, () => maker.statement());
    const script = [
      'SET jit = off;',
      ...TABLES.map(
        (name) => `CREATE TABLE ${name} (a numeric, b numeric, m numeric, s text, d date, f boolean);`,
      ),
      ...tables.flatMap((rows, index) =>
        rows.map(
          (row) =>
            `INSERT INTO ${TABLES[index]} VALUES (${row.map((value) => (value === null ? 'NULL' : `'${value}'`)).join()});`,
        ),
      ),
      'ANALYZE;',
      ...statements.map(({ text }) => `\\echo #\n${text};\n\\echo #:SQLSTATE`),
    ];
    const files = tables.map((rows, index) => [
      `${TABLES[index]}.dbf`,
      tableBytes(
        'A N3,B N5,M N7.2,S C4,D D8,F L1',
        rows.map((row) => row.map((value) => value ?? '')),
      ),
    ]);
    const folder = scratch({ ...Object.fromEntries(files), 'script.txt': script.join('\n') });
    const psql = await postgresServer();
    const { stdout } = psql('-P', 'null=NULL', '-f', join(folder, 'script.txt'));
    const answers = [...stdout.matchAll(/^#\n([^#]*)#(\w+)$/gm)];
    expect(answers).toHaveLength(COUNT);

    const limits = [{ ...JOIN_LIMITS }, { ...GROUP_LIMITS }];
    onTestFinished(
      () => void (Object.assign(JOIN_LIMITS, limits[0]), Object.assign(GROUP_LIMITS, limits[1])),
    );
    const rowsOf = queriesOver(folder);
    const differences = [];
    let answered = 0;
    for (const [index, { text, isOrdered }] of statements.entries()) {
      const [, lines, state] = answers[index];
      expect(state, text).toBe('00000');
      // The last quarter runs as if the tables were too large for memory.
      if (index >= COUNT * 0.75) [JOIN_LIMITS.records, GROUP_LIMITS.inMemory] = [3, 2];
      const written = (rows: (string | null)[][]) => {
        const texts = rows.map((row) => row.map(spelled).join('|'));
        return (isOrdered ? texts : texts.sort()).join('; ');
      };
      const expected = written(
        lines
          .split('\n')
          .slice(0, -1)
          .map((line) => line.split('|')),
      );
      let found;
      try {
        found = written(rowsOf(text));
      } catch (error) {
        found = String(error);
      }
      if (expected !== '') answered++;
      if (found !== expected) differences.push({ index, text, expected, found });
    }
    differences.sort((a, b) => a.text.length - b.text.length);
    expect({ count: differences.length, shortest: differences.slice(0, 12) }).toEqual({
      count: 0,
      shortest: [],
    });
    expect(answered).toBeGreaterThan(COUNT / 3);
  },
  600_000,
);
