import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { chosenCodePage } from '../../src/data/code-pages/choice.ts';
import { BytePattern } from '../../src/folder/find/byte-pattern.ts';
import { findValue } from '../../src/folder/find/find-value.ts';
import { SoughtValue } from '../../src/folder/find/sought-value.ts';
import { upper } from '../../src/query/values/text.ts';
import { finish, openFolder } from '../support/folders.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { memoBytes, tableBytes } from '../support/table-bytes.ts';

function find(folder: string, text: string, withSubfolders = false) {
  const { workspace, listing } = openFolder(folder, {}, withSubfolders);
  const hits: string[] = [];
  const job = findValue(workspace, listing.tables, new SoughtValue(text, workspace.settings), (hit) =>
    hits.push(`${hit.table.name} ${hit.recno} ${hit.field}`),
  );
  return { unread: finish(job).map(({ name }) => name), hits };
}

test.each([
  ['toledo', ['customer 2 CITY', 'customer 3 CITY']],
  ['JOSÉ', ['customer 1 CITY']],
  ['knife', []],
  ['C3Cobalt', []],
  ['12,500.5', ['orders 1 AMOUNT']],
  ['500', []],
  ['0', ['orders 3 QTY']],
  ['-20.1', ['orders 7 AMOUNT']],
  ['9', ['orders 6 CUSTNO']],
  ['2000-02-29', ['orders 6 ORDERED']],
])('finding %s', (text, hits) => expect(find(shop(), text).hits).toEqual(hits));

test('each table is searched in its own code page', () => {
  const table = (page: string, mark: number) =>
    tableBytes('CITY C20', [[iconv.encode('Москва', page)]], { mark });
  const folder = scratch({
    'DOS.DBF': table('cp866', 0x65),
    'win.dbf': table('cp1251', 0xc9),
    'z.dbf': table('cp1251', 3),
  });
  expect(find(folder, 'мОСК').hits).toEqual(['DOS 1 CITY', 'win 1 CITY']);
});

test.each(['III', 'IV', 'fox'] as const)(
  'memos of %s are searched, in any order and of any length',
  (format) => {
    const memos = [
      'no',
      `${'x'.repeat(300_000)} Red Fox`,
      'a red \x8d\nfox\r\n',
      'red',
      'RED FOX',
      'red fox, unused',
    ];
    const { file, blocks } = memoBytes(format, memos);
    const version = { III: 0x83, IV: 0x8b, fox: 0xf5 }[format];
    const table = tableBytes(
      'NOTE M10',
      [4, 0, 1, 2, 3].map((index) => [blocks[index]]),
      { version },
    );
    const folder = scratch({ 't.dbf': table, [format === 'fox' ? 't.fpt' : 't.dbt']: file });
    expect(find(folder, 'red fox').hits).toEqual(['t 1 NOTE', 't 3 NOTE', 't 4 NOTE']);
  },
);

test('the search goes on past bad tables, and into sub-folders when asked', () => {
  const folder = shop({
    'bad.dbf': 'junk',
    'lost.dbf': tableBytes('A C4,NOTE M10', [['west', 1]], { version: 0x83 }),
    'old/rep.dbf': tableBytes('REGION C8', [['West']]),
  });
  expect(find(folder, 'west')).toEqual({ hits: ['lost 1 A', 'rep 2 REGION'], unread: ['bad', 'lost'] });
  expect(find(folder, 'west', true).hits.at(-1)).toBe('old/rep 1 REGION');
});

test.each([
  ['cp1254', 'aAbiIıİéÉ '],
  ['utf-8', 'aAbiIıéÉσςΣ中 '],
  ['cp932', 'aAｱ表ソａＡ '],
])('the bytes of %s never rule out a text that is there', (page, alphabet) => {
  const textOf = (minLength: number) =>
    fc.string({ unit: fc.constantFrom(...alphabet), minLength, maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(textOf(1), fc.nat(), fc.nat(), (text, at, length) => {
      const start = at % text.length;
      const sought = upper(text.slice(start, start + 1 + (length % text.length)));
      const bytes = iconv.encode(`#${text}#`, page);
      return new BytePattern(sought, chosenCodePage(page)).isIn(bytes, 1, bytes.length - 1);
    }),
  );
});

test('numbers are found in any spelling, under any field name, and in very many fields', () => {
  const names = [
    'NOT',
    'NULL',
    'AND',
    'T',
    '1 X',
    ...Array.from({ length: 1000 }, (_, index) => `F${index}`),
  ];
  const table = tableBytes(names.map((name) => `${name} N8.2`).join(), [
    ['1.25E1', '12.5', 12.5, '+012.50', 12.5, 112.5],
  ]);
  expect(find(scratch({ 't.dbf': table }), '12.5')).toEqual({
    hits: names.slice(0, 5).map((name) => `t 1 ${name}`),
    unread: [],
  });
});
