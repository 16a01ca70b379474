// A program's changes wait for their batch. Its answers must be those that it gets when each is written at once.
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Transaction } from '../../src/data/journal/transaction.ts';
import { Table } from '../../src/data/table.ts';
import { WriteBatch } from '../../src/engine/buffer/write-batch.ts';
import { clock } from '../support/clock.ts';
import { succeeds } from '../support/command.ts';
import { attemptProgram, words } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';

beforeEach(clock.stop);
afterEach(() => vi.restoreAllMocks());

const rules = (text: string) => `[rules]\nversion=1\n${text}`;
const UNIQUE = { 't.rules': rules('[unique]\nkey=K\n[field]\nname=N\nmaximum=90\n') };
const CHILD = { 't.rules': rules('[parent]\ntable=p\nkey=K\nchange=cascade\n') };
const storedCount = (folder: string) => readFileSync(join(folder, 't.dbf')).readUInt32LE(4);

/** Only a table of Visual FoxPro can have a candidate tag, and an integer field makes it one. */
const tables = (indexes: string) => `CREATE TABLE p (k C(5))
INDEX ON k TAG k
SELECT 2
CREATE TABLE t (k C(5), n N(4), note M${indexes.includes('CANDIDATE') ? ', whole I' : ''})
${indexes}
`;

describe('random programs', () => {
  const key = fc.integer({ min: 0, max: 24 }).map((n) => `"${'ABC'[n % 3]}${n}"`);
  const number = fc.integer({ min: 0, max: 99 });
  const pair = fc.tuple(key, number);
  const walk = 'GO TOP\nFOR j = 1 TO 8\n?? k\nSKIP\nNEXT\nGO BOTTOM\nFOR j = 1 TO 8\n?? k\nSKIP -1\nNEXT';
  const step = fc.oneof(
    { weight: 3, arbitrary: pair.map(([k, n]) => `GO TOP\nSKIP ${n % 3}\nREPLACE k WITH ${k}\n${walk}`) },
    { weight: 5, arbitrary: pair.map(([k, n]) => `INSERT INTO t (k, n, note) VALUES (${k}, ${n}, "m${n}")`) },
    { weight: 5, arbitrary: key.map((k) => `SEEK ${k}`) },
    { weight: 3, arbitrary: fc.integer({ min: -3, max: 3 }).map((n) => `SKIP ${n || 1}`) },
    { weight: 2, arbitrary: key.map((k) => `REPLACE k WITH ${k}`) },
    { weight: 2, arbitrary: number.map((n) => `REPLACE n WITH ${n}, note WITH note + "+"`) },
    { weight: 2, arbitrary: key.map((k) => `SELECT p\nAPPEND BLANK\nREPLACE k WITH ${k}\nGO TOP\nSELECT t`) },
    key.map((k) => `SELECT p\nSEEK ${k}\n? t->n\nREPLACE k WITH k - "x"\nGO TOP\nSELECT t`),
    number.map((n) => `LOCATE FOR n >= ${n}`),
    fc.constantFrom('GO TOP', 'GO BOTTOM', 'DELETE', 'RECALL', 'SEEK "B"', 'SET NEAR ON', 'SET DELETED OFF'),
    fc.constantFrom(
      '? RECNO()',
      '? RECNO(0)',
      '? RECCOUNT()',
      'GO RECCOUNT()',
      '? RLOCK()\nUNLOCK',
      'COUNT TO c\n? c',
    ),
    fc.constantFrom(
      'SET ORDER TO 0\nGO BOTTOM\nSKIP -1\nSET ORDER TO 1',
      'SET FILTER TO n > 20',
      'SET FILTER TO',
    ),
  );
  const programOf = (
    indexes: string,
    steps: string[],
  ) => `${tables(indexes)}ON ERROR ? "error", LINENO(), MESSAGE()
SELECT p
${['A0', 'B1', 'C2', 'A3', 'B4', 'C5', 'A6'].map((k) => `INSERT INTO p VALUES ("${k}")`).join('\n')}
FLUSH
SET RELATION TO k INTO t
SELECT t
${['A0', 'B1', 'C2'].map((k) => `INSERT INTO t (k) VALUES ("${k}")\nFLUSH`).join('\n')}
${steps.map((one) => `${one}\n? k, n, note, FOUND(), BOF(), EOF(), DELETED()`).join('\n')}
FLUSH
SET FILTER TO
SET DELETED OFF
LIST k, n, note`;

  test.each([
    ['INDEX ON k TAG k\nINDEX ON n TAG n\nSET ORDER TO 1', {}],
    ['INDEX ON k TAG k DESCENDING', {}],
    ['INDEX ON UPPER(k) TO k.ntx DESCENDING', {}],
    ['INDEX ON k TO k.ndx', UNIQUE],
    ['INDEX ON k TAG k FOR n < 60', CHILD],
    ['INDEX ON k TO k.ntx UNIQUE', {}],
    ['INDEX ON k TAG k CANDIDATE', {}],
  ])('answer alike with %j and %j', { timeout: 600_000 }, async (indexes, files) => {
    const run = async (source: string) => {
      const { error, lines, folder } = await attemptProgram(source, { folder: scratch(files) });
      return { error, lines, count: storedCount(folder) };
    };
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 50, maxLength: 70 }), async (steps) => {
        const source = programOf(indexes, steps);
        const batched = await run(source);
        const refusing = vi.spyOn(WriteBatch.prototype, 'finishOpen').mockReturnValue(false);
        const single = await run(source).finally(() => refusing.mockRestore());
        expect(batched.error).toBeUndefined();
        expect(batched).toEqual(single);
      }),
      { numRuns: Number(process.env.RUNS ?? 4), endOnFailure: true },
    );
  });
});

const loop = (find: string, rounds = 600, keys = 400) => `FOR i = 1 TO ${rounds}
  wanted = STR(i * 7 % ${keys}, 5)
  ${find}
  IF .NOT. FOUND()
    APPEND BLANK
    REPLACE k WITH wanted
  ENDIF
  REPLACE n WITH n + 1
NEXT
`;
const TOTALS = 'COUNT TO c\nSUM n TO s\n? c, s';

describe('a loop that seeks and appends shares its commits', () => {
  const inParent = 'IF .NOT. SEEK(wanted, "p")\nINSERT INTO p VALUES (wanted)\nENDIF\nSEEK wanted';
  test.each([
    ['with a tag', 'INDEX ON k TAG k', 'SEEK wanted', {}],
    ['with LOCATE', '', 'LOCATE FOR k = wanted', {}],
    ['with two tables', 'INDEX ON k TO k.ntx', inParent, {}],
    ['with a unique rule', 'INDEX ON k TAG k', 'SEEK wanted', UNIQUE],
    ['with a candidate tag', 'INDEX ON k TAG k CANDIDATE', 'SEEK wanted', {}],
  ])('%s', async (_, indexes, find, files) => {
    const commits = vi.spyOn(Transaction.prototype, 'commit');
    const folder = scratch(files);
    expect(await words(tables(indexes) + loop(find) + TOTALS, { folder })).toEqual(['400 600']);
    expect(commits.mock.calls.length).toBeLessThan(30);
    await succeeds(folder, 'check', 't');
  });
});

test('a duplicate key is refused at the line that leaves its record, and the records before it are kept', async () => {
  const folder = scratch(UNIQUE);
  const source = `${tables('INDEX ON k TAG k')}${loop('SEEK wanted', 40)}INSERT INTO t (k) VALUES ("  273")\nSEEK "x"\n? "not reached"`;
  const { error } = await attemptProgram(source, { folder });
  expect(error).toContain('new record 41, K: K must be unique, and record 39 has');
  expect(error).toContain('main.prg:16:');
  expect(storedCount(folder)).toBe(40);
});

test.each(['FLUSH', 'UNLOCK', 'USE', 'x = RECNO()', 'wanted = 0 && a quarter of a second passes'])(
  'the batch is in the file after %s',
  async (command) => {
    const folder = scratch();
    const counts: number[] = [];
    const onPrint = (text: string) => {
      if (text.includes('look')) counts.push(storedCount(folder));
      if (command.includes('second')) clock.advance(250);
    };
    const after = command.includes('second') ? 'SEEK "x"' : command;
    await words(`${tables('INDEX ON k TAG k')}${loop('SEEK wanted', 40)}? "look"\n${after}\n? "look"`, {
      folder,
      onPrint,
    });
    expect(counts[0]).toBeLessThan(39);
    expect(counts[1]).toBe(40);
  },
);

describe('when another program writes while a batch waits', () => {
  /** Adds a record with this key, as a program that knows no rules would. */
  const appending = (folder: string, key: string) => (text: string) => {
    if (!text.includes('now')) return;
    const path = join(folder, 't.dbf');
    const bytes = readFileSync(path);
    const [count, start, length] = [bytes.readUInt32LE(4), bytes.readUInt16LE(8), bytes.readUInt16LE(10)];
    bytes.writeUInt32LE(count + 1, 4);
    const record = Buffer.from(` ${key}`.padEnd(length) + '\x1a');
    writeFileSync(path, Buffer.concat([bytes.subarray(0, start + count * length), record]));
  };
  const source = `${tables('')}${loop('LOCATE FOR k = wanted', 30)}GO TOP\n? "now"\n`;

  test('its record is found, and none is lost', async () => {
    const folder = scratch();
    const rest = `LOCATE FOR k = "other"\n? RECNO()\nLOCATE FOR k = "  210"\n? RECNO()\n${TOTALS}`;
    const lines = await words(source + rest, { folder, onPrint: appending(folder, 'other') });
    expect(lines).toEqual(['now', '22', '31', '31 30']);
  });

  test('and takes one of its unique keys, only that record is given up', async () => {
    const folder = scratch(UNIQUE);
    const { error } = await attemptProgram(`${source}FLUSH`, { folder, onPrint: appending(folder, '  175') });
    expect(error).toMatch(
      /record 22 has +175 too\. The program had left that record already\. It is not written\./,
    );
    expect(storedCount(folder)).toBe(30);
  });
});

describe('rules on keys, in a run of single changes', () => {
  const MANY = 20_000;
  const filled = async (files: Record<string, string>) => {
    const folder = scratch();
    const fill = `FOR i = 1 TO ${MANY}\nINSERT INTO p VALUES (STR(i, 5))\nINSERT INTO t (k) VALUES (STR(i, 5))\nNEXT`;
    await words(tables('').replace('INDEX ON k TAG k', '') + fill, { folder });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return folder;
  };

  test.each([
    ['unique', UNIQUE, 'USE t', 'GO i\nREPLACE k WITH "n" + STR(i, 2)', 1],
    ['child', CHILD, 'USE t', 'INSERT INTO t (k) VALUES (STR(i, 5))', 1],
    ['cascade', CHILD, 'USE p', 'GO i\nREPLACE k WITH "n" + STR(i, 2)', 2],
  ])('do not read the table for each: %s', async (_, files, use, change, tableCount) => {
    const folder = await filled(files);
    const reads = vi.spyOn(Table.prototype, 'readRecords');
    await words(`${use}\nFOR i = 1 TO 30\n${change}\nFLUSH\nNEXT`, { folder });
    expect(reads.mock.calls.reduce((sum, call) => sum + call[3], 0)).toBeLessThan(4 * MANY * tableCount);
  });

  test("know the program's own new keys, its freed ones, and a key that another program has changed", async () => {
    const folder = await filled(UNIQUE);
    const onPrint = (text: string) => {
      const path = join(folder, 't.dbf');
      if (!text.includes('now')) return;
      writeFileSync(path, readFileSync(path, 'latin1').replace('19999', 'other'), 'latin1');
      // Two writes within one tick of the system's clock would get the same time.
      utimesSync(path, 1, 1);
    };
    const set = (recno: number, key: string) => `GO ${recno}\nREPLACE k WITH "${key}"\nFLUSH\n`;
    const source = `USE t\nON ERROR ? MESSAGE()\n${set(1, 'a')}${set(2, 'b')}${set(3, 'c')}${set(4, 'c')}${set(5, '    3')}? "now"\n${set(6, 'other')}`;
    expect(await words(source, { folder, onPrint })).toEqual([
      expect.stringContaining('record 4, K: K must be unique, and record 3 has c too'),
      'now',
      expect.stringContaining('record 6, K: K must be unique, and record 19,999 has other too'),
    ]);
  });
});
