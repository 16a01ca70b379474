import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffFolders, diffTables, pairTables, type Matching } from '../../src/folder/diff/diff-folders.ts';
import { shortValuesOf, type Difference } from '../../src/folder/diff/difference.ts';
import { textCell } from '../../src/folder/typed-cell.ts';
import { finish, openFolder } from '../support/folders.ts';
import { scratch } from '../support/scratch.ts';
import { hex, memoBytes, tableBytes } from '../support/table-bytes.ts';

const lineOf = (one: Difference) =>
  [
    one.change,
    ...[one.key?.cell, one.field, one.old?.cell, one.new?.cell].map((part) =>
      part === undefined ? '-' : `${part}`,
    ),
  ].join('|');

function diff(old: Buffer, fresh: Buffer, matching: Matching = {}, more = {}) {
  const folder = scratch({ 'old.dbf': old, 'new.dbf': fresh, ...more });
  const { workspace, warnings } = openFolder(folder);
  const pair = { name: 'new', path: '', old: join(folder, 'old.dbf'), new: join(folder, 'new.dbf') };
  const rows: string[] = [];
  const unread = finish(diffTables(workspace, pair, matching, (one) => rows.push(lineOf(one))));
  return { rows, warnings, unread };
}

test('by record number, a deleted record counts as absent', () => {
  const old = tableBytes('A C3', [['a'], ['b'], ['c'], ['d']], { deleted: [3, 4] });
  const fresh = tableBytes('A C3', [['x'], ['b'], ['c'], ['y'], ['e']], { deleted: [2, 4] });
  expect(diff(old, fresh).rows).toEqual([
    'changed|1|A|a|x',
    'removed|2|-|A=b|-',
    'added|3|-|-|A=c',
    'added|5|-|-|A=e',
  ]);
  expect(diff(fresh, old).warnings).toEqual([expect.stringContaining('compare by a key')]);
});

test('a changed structure or code page changes no value', () => {
  const old = tableBytes(
    'ID C4,QTY N5.1,FAX C5',
    [
      ['\x82', 2.5, 'f'],
      ['z', '', ''],
    ],
    { mark: 1 },
  );
  const fresh = tableBytes('QTY N8.3,MAIL C9,ID C6', [
    [0, '', 'z'],
    [2.5, 'm', '\xe9'],
  ]);
  expect(diff(old, fresh, { key: 'id' }).rows).toEqual([
    'removed|-|FAX|C 5|-',
    'added|-|MAIL|-|C 9',
    'changed|-|QTY|N 5.1|N 8.3',
    'changed|-|ID|C 4|C 6',
    'changed|z|QTY|null|0.000',
  ]);
  expect(() => diff(old, fresh, { key: 'FAX' })).toThrow(/new\.dbf.*no field FAX/);
  expect(() => diff(old, tableBytes('ID N4', []), { key: 'ID' })).toThrow('ID is text in');
});

test('NULL differs from blank text', () => {
  const table = (flags: string) => tableBytes('A C3?,_NullFlags 01', [['', hex(flags)]], { version: 0x30 });
  expect(diff(table('00'), table('01')).rows).toEqual(['changed|1|A||null']);
});

test('memos are compared by their text, and lost ones are not passed over in silence', () => {
  const table = (...blocks: number[]) =>
    tableBytes(
      'NOTE M10',
      blocks.map((block) => [block]),
      { version: 0x83 },
    );
  const memos = {
    'old.dbt': memoBytes('III', ['same', 'was']).file,
    'new.dbt': memoBytes('III', ['', 'is', 'same']).file,
  };
  expect(diff(table(1, 2), table(3, 2), {}, memos).rows).toEqual(['changed|2|NOTE|was|is']);
  const lost = diff(table(1, 2), table(3, 2), {}, { 'old.dbt': memos['old.dbt'] });
  expect([lost.rows, lost.unread[0].reason]).toEqual([
    [],
    expect.stringContaining('memos were not compared'),
  ]);
});

test('by key, the rows lead from the old records to the new, even with blank and repeated keys', () => {
  const rows = fc.array(fc.tuple(fc.constantFrom('', 'a', 'A', 'ab'), fc.nat(1), fc.nat(2)), {
    maxLength: 12,
  });
  const property = fc.property(rows, rows, (old, fresh) => {
    const found = diff(tableBytes('K C2,L N1,V N1', old), tableBytes('K C5,L N1,V N1', fresh), {
      key: 'K, L',
    }).rows.slice(1);
    const held = old.map(([k, l, v]) => `${k}, ${l}=${v}`);
    for (const [change, key, , before, after] of found.map((line) => line.split('|'))) {
      if (change !== 'added') held.splice(held.indexOf(`${key}=${before.at(-1)}`) >>> 0, 1);
      if (change !== 'removed') held.push(`${key}=${after.at(-1)}`);
    }
    expect(held.sort()).toEqual(fresh.map(([k, l, v]) => `${k}, ${l}=${v}`).sort());
  });
  fc.assert(property, { numRuns: 60 });
  const twins = diff(
    tableBytes('K C1,V N1', [
      ['a', 1],
      ['a', 2],
    ]),
    tableBytes('K C1,V N1', [['a', 2]]),
    { key: 'K' },
  );
  expect([twins.rows, twins.warnings]).toEqual([
    ['removed|a|-|K=a; V=1|-'],
    [expect.stringContaining('such as "a"')],
  ]);
});

test('folders are paired by name in any case, each table by its own key', () => {
  const table = (...ids: number[]) =>
    tableBytes(
      'ID N2',
      ids.map((id) => [id]),
    );
  const old = openFolder(
    scratch({ 'A.DBF': table(1, 2), 'b.dbf': table(1), 'bad.dbf': 'junk', 'gone.dbf': table(1) }),
  );
  const rules = '[rules]\nversion=1\n[unique]\nkey=ID\n';
  const { workspace, listing, warnings } = openFolder(
    scratch({ 'a.dbf': table(2), 'a.rules': rules, 'b.dbf': table(5), 'bad.dbf': table() }),
  );
  const rows: string[] = [];
  const pairs = pairTables(old.listing.tables, listing.tables);
  const unread = finish(
    diffFolders(workspace, pairs, { ownKeys: true }, (one, { name }) => rows.push(`${name} ${lineOf(one)}`)),
  );
  expect(rows).toEqual(['a removed|1|-|ID=1|-', 'b changed|1|ID|1|5', 'gone removed|-|-|1 record|-']);
  expect([unread.map(({ name }) => name), warnings]).toEqual([
    ['bad'],
    ['No key of one type on both sides was found for b, so the records were compared by number.'],
  ]);
});

test('a key that no table has is refused', () => {
  const { workspace, listing } = openFolder(scratch({ 'a.dbf': tableBytes('A C3', [['a']]) }));
  const job = diffFolders(workspace, pairTables(listing.tables, listing.tables), { key: 'NOPE' }, () => {});
  expect(() => finish(job)).toThrow('No table has the key NOPE');
});

test('NULL is told from blank text where people read it', () => {
  const [old, fresh] = [textCell(undefined), textCell('')];
  expect(shortValuesOf({ change: 'changed', old, new: fresh }).map(({ cell }) => cell)).toEqual([
    '(NULL)',
    '',
  ]);
});
