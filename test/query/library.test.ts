import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { DBFFile } from 'dbffile';
import { describe, expect, test, vi } from 'vitest';
import { dayOf, now } from '../../src/base/calendar.ts';
import { LibraryFile } from '../../src/query/library/library-file.ts';
import { DEFAULT_RULES } from '../../src/query/rules.ts';
import { parse } from '../../src/query/syntax/parser.ts';
import { newQuery } from '../../src/workspace/queries.ts';
import { oldLibrary, open, shop, type OpenOptions } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const LONG = Array.from({ length: 200 }, (_, index) => `NOTE = "${' '.repeat(index % 9)}é|"`).join(' .OR. ');

function libraryIn(folder = shop(), options: OpenOptions = {}) {
  const { workspace, area } = open(folder, options);
  const library = workspace.libraryOf(area);
  return {
    folder,
    library,
    save: (name: string, condition: string, more = {}) =>
      library.save({ ...newQuery(workspace, name, ''), condition, ...more }, () => true),
    names: async () => (await library.list()).map(({ name }) => name),
    /** As an old program sees them. */
    records: async () => (await DBFFile.open(library.path, { encoding: 'cp1252' })).readRecords(),
  };
}

test('a query is a row that an old program can use', async () => {
  const { folder, save, records, library } = libraryIn();
  await save('MINE', 'NOTE = "café"', { description: 'Café orders' });
  expect(await records()).toMatchObject([
    { QDNAME: 'MINE', QDESCRIPT: 'Café orders', QDQUERY: 'NOTE = "café"' },
  ]);
  expect(await library.get('mine')).toMatchObject({
    description: 'Café orders',
    condition: 'NOTE = "café"',
    lastEdit: dayOf(now()),
  });
  expect(readdirSync(folder).sort()).toEqual(['ORDERS.QDB', 'customer.dbf', 'orders.dbf', 'rep.dbf']);
});

test('format 1 keeps opening', async () => {
  const details =
    '{"relations":[{"key":"CUSTNO","file":"customer.dbf","on":"CUSTNO"}],"questions":[{"name":"N","type":"N"}],"rules":{"exact":true}}';
  const elsewhere = ') kept outside this field - run this query with dbfdesk (';
  const rows = [
    ['SHORT', '', '20261221', `dbfdesk 1 ${details}`, 'QTY > m->N'],
    ['LONG', '', '20261221', 'dbfdesk 1 parts d2125afff5e3 2', elsewhere],
    ['~', '', '20261221', 'dbfdesk 1 part d2125afff5e3 1 |"PAID"}|', elsewhere],
    ['~', '', '20261221', 'dbfdesk 1 part d2125afff5e3 0 |{"condition":|', elsewhere],
    ['NEWER', '', '20261221', 'dbfdesk 2 anything', 'PAID'],
  ];
  const { library } = libraryIn(
    shop({ 'orders.qdb': tableBytes('QDNAME C8,QDESCRIPT C55,QDLEDIT D8,QDCODE C254,QDQUERY C240', rows) }),
  );
  expect(await library.list()).toMatchObject([
    { name: 'LONG', condition: 'PAID' },
    { name: 'NEWER', fault: expect.stringContaining('newer dbfdesk') },
    {
      name: 'SHORT',
      relations: [{ file: 'customer.dbf' }],
      questions: [{ name: 'N', type: 'N' }],
      rules: { ...DEFAULT_RULES, exact: true },
    },
  ]);
});

describe.each([
  ['too long for QDQUERY', LONG],
  ['outside the code page', 'NOTE = "Жук"'],
])('a condition that is %s', (_, condition) => {
  test('is kept whole, and makes an old program fail', async () => {
    const { save, library, records, names } = libraryIn();
    await save('ODD', condition);
    expect([await names(), (await library.get('ODD')).condition]).toEqual([['ODD'], condition]);
    for (const { QDQUERY } of await records())
      expect(() => parse(String(QDQUERY))).toThrow('missing before )');
  });
});

test("a long query's parts are shared by its copies, and go with the last of them", async () => {
  const { save, library, records } = libraryIn();
  await save('A', LONG);
  await library.copy('A', 'B', 'A copy');
  await save('A', 'PAID');
  await library.pack();
  expect(await library.get('B')).toMatchObject({ condition: LONG, description: 'A copy' });
  await library.delete('B');
  expect(await library.pack()).toBe(1);
  expect(await records()).toMatchObject([{ QDNAME: 'A' }]);
});

test('a long query with a part missing is never run', async () => {
  const { save, library } = libraryIn();
  await save('A', LONG);
  const file = readFileSync(library.path);
  file.write('*', file.readUInt16LE(8) + 3 * file.readUInt16LE(10));
  writeFileSync(library.path, file);
  expect(await library.get('A')).toMatchObject({ condition: '', fault: expect.stringContaining('missing') });
});

test('in an old library, untouched rows keep their bytes, and the index goes', async () => {
  const old = oldLibrary({ ONE: 'PAID', GONE: 'PAID', TWO: 'QTY>1' }, [2]);
  const { folder, library, save, names } = libraryIn(shop({ 'orders.qdb': old, 'ORDERS.QDX': 'stale' }));
  expect(await names()).toEqual(['ONE', 'TWO']);
  expect(readdirSync(folder)).toContain('ORDERS.QDX');
  await save('NEW', 'PAID');
  await library.rename('TWO', 'DUO', 'From 1991');
  const [rows, expected] = [readFileSync(library.path), old].map((file) =>
    file.toString('latin1', 193, old.length - 1),
  );
  expect(rows).toBe(expected.replace('TWO', 'DUO'));
  expect(readdirSync(folder)).not.toContain('ORDERS.QDX');
});

test('what does not fit is refused, not cut', async () => {
  const { save, folder } = libraryIn();
  await expect(save('TOOLONGNAME', 'PAID')).rejects.toThrow('at most 8');
  await expect(save('A', 'PAID', { description: 'x'.repeat(56) })).rejects.toThrow('Shorten it to 55');
  await expect(save('A', 'PAID', { description: 'Жук' })).rejects.toThrow(
    'cannot hold "Ж" in code page cp1252',
  );
  expect(readdirSync(folder)).toHaveLength(3);
});

test('a failure in the middle of a change leaves the library as it was', async () => {
  const { save, library, folder } = libraryIn();
  await save('A', 'PAID');
  const before = readFileSync(library.path);
  vi.spyOn(LibraryFile.prototype, 'append').mockRejectedValueOnce(
    Object.assign(new Error(), { code: 'ENOSPC' }),
  );
  await expect(save('A', LONG)).rejects.toThrow('the disk is full');
  expect([readFileSync(library.path), readdirSync(folder).length]).toEqual([before, 4]);
});

test('a file that is no library is refused, and left alone', async () => {
  const other = tableBytes('QDNAME C8', [['A']]);
  const { save, library } = libraryIn(shop({ 'ORDERS.QDB': other }));
  await expect(save('B', 'PAID')).rejects.toThrow(
    'ORDERS.QDB cannot be used as a query library: it has no field QDESCRIPT',
  );
  expect(readFileSync(library.path)).toEqual(other);
});

test('those who share the table share its new library', async () => {
  const { save, library, folder } = libraryIn();
  chmodSync(join(folder, 'orders.dbf'), 0o660);
  await save('A', 'PAID');
  await save('B', 'PAID');
  expect(statSync(library.path).mode & 0o777).toBe(0o660);
});

test("another user's lock is waited for, but one that a dead program left is not", async () => {
  const { save, library, names } = libraryIn(shop(), { settings: { reprocess: 2 } });
  mkdirSync(`${library.path}.lock`);
  utimesSync(`${library.path}.lock`, new Date('2037-01-01'), new Date('2037-01-01'));
  await expect(save('A', 'PAID')).rejects.toThrow('in use by another user');
  utimesSync(`${library.path}.lock`, 1, 1);
  await save('A', 'PAID');
  expect(await names()).toEqual(['A']);
});

test('a library is found along PATH', async () => {
  const folder = shop({ 'queries/ORDERS.QDB': oldLibrary({ ONE: 'PAID' }) });
  expect(await libraryIn(folder, { settings: { path: [join(folder, 'queries')] } }).names()).toEqual(['ONE']);
});
