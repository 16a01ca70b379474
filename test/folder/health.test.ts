import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkFolder, verdictOf } from '../../src/folder/health/check-folder.ts';
import { faultyTables, problemsOf } from '../../src/folder/health/findings.ts';
import { succeeds } from '../support/command.ts';
import { databaseFiles } from '../support/database.ts';
import { finish, openFolder } from '../support/folders.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { shop, shopFiles } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

function check(folder: string) {
  const { workspace, listing } = openFolder(folder);
  const health = finish(checkFolder(workspace, listing));
  const { findings } = health;
  const lines = findings.flatMap((one) =>
    problemsOf(one).map(({ text }) => `${one.level} ${one.table.name}: ${text}`),
  );
  return { findings, lines, verdict: verdictOf(health), faulty: faultyTables(findings).size };
}

const RULES = '[rules]\nversion=1\n';

test('a record with no parent is a note under a guess, and a fault under a rule', () => {
  const orphan = 'orders: Record 6: customer.dbf has no record whose CUSTNO is C9.';
  expect(check(shop())).toMatchObject({ lines: [`note ${orphan}`], faulty: 0 });
  const ruled = shop({ 'orders.rules': `${RULES}[parent]\ntable=customer\nkey=CUSTNO\n` });
  expect(check(ruled)).toMatchObject({ lines: [`rule ${orphan}`], faulty: 1 });
});

test('deleted records and blank keys break no rule, and a zero needs no parent', () => {
  const rows = [
    [1, 0, 5],
    [1, 1, 5],
    ['', 7, 5],
    ['', '', -1],
    [1, 9, -1],
  ];
  const folder = scratch({
    't.dbf': tableBytes('ID N2,BOSS N2,QTY N2', rows, { deleted: [5] }),
    't.rules': `${RULES}[unique]\nkey=ID\n[field]\nname=QTY\nminimum=0\n[parent]\ntable=t\nkey=BOSS\non=ID\n`,
  });
  expect(check(folder).lines).toEqual([
    'rule t: Record 4, QTY: It must be at least 0, and -1 is not.',
    'rule t: Record 2: ID is 1, as in record 1.',
    'rule t: Record 3: t.dbf has no record whose ID is 7.',
  ]);
});

test('the check goes on past bad tables, and gives the worst first with a next step', () => {
  const rep = shopFiles()['rep.dbf'];
  const counting = (count: number) => Buffer.from(rep).fill(count, 4, 5);
  const { findings } = check(
    scratch({
      'a.dbf': rep,
      'a.rules': `${RULES}[check]\nvalid=NOSUCH > 1\n`,
      'high.dbf': counting(9),
      'low.dbf': counting(1),
      'wiped.dbf': Buffer.from(rep).fill(0, rep.length - 13, rep.length - 1),
      "z it's.dbf": 'junk',
    }),
  );
  const faults = findings.filter(({ level }) => level !== 'note');
  expect(faults.map(({ level, table }) => `${level} ${table.name}`)).toEqual([
    "unreadable z it's",
    'damage high',
    'damage low',
    'damage wiped',
    'rule a',
  ]);
  expect(faults[0].step).toMatch(/dbfdesk repair '.*z it'\\''s\.dbf'/);
});

test('a table that is out of reach is not said to need repair, whatever its name', () => {
  const folder = scratch({ 'gone.dbf': tableBytes('ID N2', [[1]]), 'zip file.dbf': 'junk' });
  const { workspace, listing } = openFolder(folder);
  rmSync(join(folder, 'gone.dbf'));
  const { findings } = finish(checkFolder(workspace, listing));
  const stepOf = (name: string) => findings.find(({ table }) => table.name === name)?.step;
  expect(stepOf('gone')).toBe('Do as this says, and check again.');
  expect(stepOf('zip file')).toContain('dbfdesk repair');
});

test('a stale index of a single key is a fault only if it is named after its table', () => {
  const rows = Array.from({ length: 5 }, (_, index) => [index]);
  const folder = scratch({ 't.dbf': tableBytes('ID N2', rows) });
  succeeds(folder, 'index', 't', '--on', 'ID', '--to', 't.ntx');
  addFiles(folder, {
    'temp.ntx': readFileSync(join(folder, 't.ntx')),
    't.dbf': tableBytes('ID N2', [...rows, [9]]),
  });
  expect(
    check(folder).findings.map(({ level, step }) => [level, /--index .*\/(\w+\.ntx)/.exec(step)?.[1]]),
  ).toEqual([
    ['index', 't.ntx'],
    ['note', 'temp.ntx'],
  ]);
});

test('the backup of a table is not checked', () => {
  const folder = shop({
    'rep.bak1.dbf': 'The table was damaged.',
    'lost.bak1.dbf': 'This is all that is left.',
  });
  expect(check(folder).findings.flatMap(({ level, table }) => (level === 'note' ? [] : table.name))).toEqual([
    'lost.bak1',
  ]);
});

test('a database that is missing is a note, and a key of it with no tag is a fault', () => {
  const folder = scratch({
    'parts.dbf': tableBytes('ID C2', [['A']], { version: 0x30, container: 'shop.dbc' }),
  });
  expect(check(folder)).toMatchObject({
    lines: [expect.stringContaining('note parts: Its database (.dbc) is missing')],
    faulty: 0,
  });
  addFiles(folder, databaseFiles([{ name: 'parts', path: 'parts.dbf', fields: ['id'], primaryTag: 'id' }]));
  expect(check(folder).lines).toContain(
    'index parts: shop.dbc has the key ID, but the table has no such tag.',
  );
  expect(check(folder).verdict).toBe('1 table and 1 database checked, 1 with faults.');
});
