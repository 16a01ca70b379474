import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Access } from '../../src/engine/access.ts';
import { LibraryFile } from '../../src/query/library/library-file.ts';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { controlled } from '../support/controlled.ts';
import { scratch } from '../support/scratch.ts';
import { oldLibrary, shop } from '../support/shop.ts';

const RELATE = ['--relate', 'CUSTNO INTO customer', '--relate', 'REPNO INTO rep'];
const saved = (condition: string, ...args: string[]) => {
  const folder = shop();
  succeeds(folder, 'query', 'save', 'orders', 'q', '--for', condition, ...args);
  return folder;
};

test('save, show, list and delete', () => {
  const folder = saved('rep->REGION = "West"', '--description', 'The West', ...RELATE);
  expect(JSON.parse(succeeds(folder, 'query', 'show', 'orders', 'Q', '--json'))).toEqual({
    qqname: 'Q',
    qqdesc: 'The West',
    qquery: 'rep->REGION = "West"',
  });
  expect(succeeds(folder, 'query', 'show', 'orders', 'Q')).toContain(
    'from CUSTOMER: REPNO INTO rep.dbf ON REPNO',
  );
  expect(dbfdesk(folder, ['query', 'save', 'orders', 'Q', '--for', 'rep->REGION = "East"']).stderr).toContain(
    'It was: rep->REGION = "West"',
  );
  expect(succeeds(folder, 'query', 'list', 'orders')).toMatch(/Q +The West .*"East"/);
  succeeds(folder, 'query', 'delete', 'orders', 'q');
  expect(succeeds(folder, 'query', 'list', 'orders', '--json')).toBe('[]\n');
});

test('a query brings its chain of relations, from anywhere, after its folder has moved', () => {
  const moved = scratch();
  cpSync(saved('rep->REGION = "West"', ...RELATE), moved, { recursive: true });
  expect(succeeds(scratch(), 'count', join(moved, 'orders'), '--query', 'Q')).toBe('3\n');
});

test('a missing table stops only the queries that need it', () => {
  const folder = saved('customer->STATE = "OH"', ...RELATE);
  rmSync(join(folder, 'rep.dbf'));
  expect(succeeds(folder, 'count', 'orders', '--query', 'Q')).toBe('4\n');
  rmSync(join(folder, 'customer.dbf'));
  expect(fails(folder, 'count', 'orders', '--query', 'Q')).toMatch(/Q cannot be used.*no table customer/);
});

test('a --relate that contradicts the saved one is refused', () => {
  const folder = saved('customer->STATE = "OH"', ...RELATE);
  expect(succeeds(folder, 'count', 'orders', '--query', 'Q', '--relate', 'custno into CUSTOMER')).toBe('4\n');
  expect(
    fails(folder, 'count', 'orders', '--query', 'Q', '--relate', 'ITEM INTO customer ON NAME'),
  ).toContain('saved with the relation');
});

test.each([
  ['ORDERED = CTOD("2/3/89")', 'date=british', '1\n'],
  ['ORDERED > CTOD("1/1/01")', 'epoch=1900', '6\n'],
  ['ITEM = "Mask"', 'exact=on', '2\n'],
])('%s, saved under %s, selects the same rows for everyone', (condition, setting, count) => {
  const folder = saved(condition, '--setting', setting);
  for (const other of ['date=ansi', 'epoch=2000', 'exact=off'])
    expect(succeeds(folder, 'count', 'orders', '--query', 'Q', '--setting', other)).toBe(count);
});

test("an old query's variables come from --var, and its dates are not reread in silence", () => {
  const folder = shop({ 'ORDERS.QDB': oldLibrary({ OLD: 'QTY > mleast .AND. ORDERED > CTOD("1/2/89")' }) });
  expect(fails(folder, 'count', 'orders', '--query', 'OLD')).toContain('mleast');
  expect(
    dbfdesk(folder, ['count', 'orders', '--query', 'OLD', '--var', 'mleast=4', '--setting', 'date=british']),
  ).toMatchObject({
    stdout: '2\n',
    stderr: expect.stringContaining('month/day/year'),
  });
});

test('a condition with a fault is not saved, nor anything under --read-only', () => {
  const folder = shop();
  expect(fails(folder, 'query', 'save', 'orders', 'Q', '--for', 'QTY')).toContain('true or false');
  expect(fails(folder, 'query', 'save', 'orders', 'Q', '--for', 'PAID', '--read-only')).toContain(
    'read-only',
  );
  expect(succeeds(folder, 'query', 'list', 'orders', '--json')).toBe('[]\n');
});

test('a library that is replaced while it is read is read again, even if the new file has the same number', async () => {
  const folder = shop();
  const path = join(folder, 'ORDERS.QDB');
  const [older, newer] = ['A', 'B'].map((name) => {
    succeeds(folder, 'query', 'save', 'orders', name, '--for', 'PAID');
    return readFileSync(path);
  });
  writeFileSync(path, older);
  const openThenReplace = (own: string) => {
    const table = new Access('read-only').openTable(own, { isReadOnly: true });
    if (table.recordCount === 1) writeFileSync(own, newer);
    return table;
  };
  const { rows } = await LibraryFile.read(path, 'ORDERS.QDB', openThenReplace);
  expect(rows.map(({ QDNAME }) => QDNAME)).toEqual(['A', 'B']);
});

test('ten users save at once, and none loses a query', async () => {
  const folder = shop();
  const conditions = Array.from({ length: 10 }, (_, user) => `QTY = ${user}${' .OR. .F.'.repeat(user * 10)}`);
  // However long one of them takes, the others neither give up nor take its lock for a dead program's.
  const { start } = controlled();
  const codes = await Promise.all(
    conditions.map(
      (condition, user) =>
        start(
          folder,
          'query',
          'save',
          'orders',
          `U${user}`,
          '--for',
          condition,
          '--setting',
          'reprocess=32000',
        ).exitCode,
    ),
  );
  expect(codes).toEqual(Array(10).fill(0));
  expect(
    JSON.parse(succeeds(folder, 'query', 'list', 'orders', '--json')).map(
      ({ qquery }: { qquery: string }) => qquery,
    ),
  ).toEqual(conditions);
});
