import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { abandon, finish } from '../../src/base/job.ts';
import { columnsOf } from '../../src/engine/rows/columns.ts';
import { exportRows } from '../../src/exchange/export/export-rows.ts';
import { TEXT_FORMATS } from '../../src/exchange/text-formats.ts';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { everyType } from '../support/every-type.ts';
import { largeTable } from '../support/large.ts';
import { cellsOf, select } from '../support/rows.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { open, shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

function exported(folder: string, table: string, file: string, ...flags: string[]) {
  succeeds(folder, 'export', table, file, ...flags);
  return readFileSync(join(folder, file), 'utf8');
}

test('copying bytes gives the same CSV as decoding them, whatever the bytes', async () => {
  const text = (characters: string, length: number) =>
    fc.string({ unit: fc.constantFrom(...characters), maxLength: length });
  const number = fc
    .oneof(
      text(' 0019-.*', 6),
      fc.integer({ min: -9999, max: 9999 }).map((units) => (units / 100).toFixed(2)),
    )
    .map((one) => one.padStart(6));
  const date = fc.oneof(
    text(' 012', 8),
    text(' \0', 8),
    fc.stringMatching(/^[0-2/:]{8}$/),
    fc.constantFrom('20000229', '19000229', '00000101', '20241301'),
  );
  const odd = text(` a,"'=-5\xe9\0\t\x1f\x7f~!`, 5);
  const long = fc.tuple(text('ab ,', 9), odd).map((parts) => parts.join(''));
  const row = fc.tuple(text('a ,\0', 2), odd, number, number, date, text('TFy? x', 1), long);
  const folder = scratch();
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 10, maxLength: 40 }), async (rows) => {
      addFiles(folder, { 't.dbf': tableBytes('S C2,C C5,N N6.2,W N6,D D8,L L1,T C14', rows) });
      const opened = open(folder, { table: 't' });
      const selection = select(opened);
      const columns = columnsOf(selection.row);
      let expected = '';
      const writer = TEXT_FORMATS.csv({
        headings: columns,
        write: (line) => (expected += line),
        warn() {},
        isRaw: false,
        hasHeadings: true,
        clean: String,
      });
      finish(selection.each(() => writer.row(columns.map(({ cell }) => cell()))));
      finish(
        await exportRows(opened.workspace, selection, columns, join(folder, 'o.csv'), { overwrite: true }),
      );
      opened.workspace.closeAll();
      expect(readFileSync(join(folder, 'o.csv'), 'utf8')).toBe(expected);
    }),
    { numRuns: 150 },
  );
});

test('the query, the columns and the order are those asked for', () => {
  const flags = [
    '--relate',
    'CUSTNO INTO customer',
    '--for',
    'QTY < 3',
    '--order',
    'AMOUNT',
    '--descending',
    '--fields',
    'AMOUNT,customer->CITY',
  ];
  expect(exported(shop(), 'orders', 'o.tsv', ...flags)).toBe(
    'AMOUNT\tCITY\n15000.00\tSan José\n12500.50\tToledo\n',
  );
  expect(exported(shop(), 'orders', 'o.csv', ...flags, '--excel', '--separator', ';')).toBe(
    '\ufeffAMOUNT;CITY\r\n15000,00;San José\r\n12500,50;Toledo\r\n',
  );
  expect(dbfdesk(shop(), ['export', 'orders', 'o.json', '--excel']).status).toBe(2);
});

test('text stays text', async () => {
  const folder = await everyType();
  const second = ['--for', 'RECNO() = 2', '--fields', 'NAME,QTY'];
  expect(exported(folder, 'all', 'a.csv', ...second)).toBe("NAME,QTY\n'=1+2 <b>&|*,0\n");
  expect(exported(folder, 'all', 'b.csv', ...second, '--raw')).toBe('NAME,QTY\n=1+2 <b>&|*,0\n');
  expect(exported(folder, 'all', 'a.md', ...second)).toBe(
    '| NAME | QTY |\n| --- | ---: |\n| =1+2 &lt;b&gt;&amp;\\|\\* | 0 |\n',
  );
  expect(exported(folder, 'all', 'a.html', ...second)).toContain(
    '<tr><td>=1+2 &lt;b&gt;&amp;|*</td><td class="n">0</td></tr>',
  );
});

test.each(['csv', 'tsv', 'json', 'jsonl', 'xlsx', 'dbf'])(
  'every value comes back from %s',
  async (extension) => {
    const folder = await everyType();
    const rows = ['--for', 'RECNO() < 3'];
    succeeds(folder, 'export', 'all', `out.${extension}`, ...rows);
    succeeds(folder, 'import', `out.${extension}`, 'all', '--append');
    const cells = cellsOf(select(open(folder, { table: 'all' })));
    expect(cells.slice(3)).toEqual(cells.slice(0, 2));
  },
);

test('a workbook has real dates and numbers under a frozen heading, and text where digits would be lost', async () => {
  const folder = await everyType();
  expect(dbfdesk(folder, ['export', 'all', 'a.xlsx']).stderr).toMatch(/LARGE are text[^]*BORN are text/);
  const sheet = strFromU8(unzipSync(readFileSync(join(folder, 'a.xlsx')))['xl/worksheets/sheet1.xml']);
  for (const part of [
    'state="frozen"',
    '<v>36585</v>',
    '<v>0.05</v>',
    '>12345678901234567.89</t>',
    '>1899-12-31</t>',
  ])
    expect(sheet).toContain(part);
  expect(fails(largeTable(1_048_576), 'export', 'big', 'b.xlsx')).toContain('at most 1,048,575 rows');
});

test('SDF is in fixed columns, and goes back into the table', () => {
  const folder = shop();
  const before = succeeds(folder, 'list', 'orders', '--format', 'jsonl');
  expect(exported(folder, 'orders', 'o.sdf').split('\r\n')[2]).toBe(
    '  103C3  19890302        Masks       0 15000.00FRush, back door     ',
  );
  succeeds(folder, 'import', 'o.sdf', 'orders', '--append');
  expect(succeeds(folder, 'list', 'orders', '--format', 'jsonl')).toBe(before + before);
  expect(fails(folder, 'import', 'o.sdf', 'fresh')).toContain('--append');
  expect(fails(folder, 'import', 'o.sdf', 'rep', '--append')).toContain('line 1: It does not fit');
});

test('another dialect and code page get fields that hold every value, or nothing is made', async () => {
  const folder = await everyType();
  const { stderr } = dbfdesk(folder, [
    'export',
    'all',
    'old.dbf',
    '--dialect',
    'dbase3',
    '--code-page',
    '850',
    '--fields',
    'NAME,LARGE,WHOLE,SEEN,QTY*2',
  ]);
  expect(stderr).toMatch(/NULL in NAME is blank[^]*LARGE is text[^]*SEEN is text[^]*"QTY\*2" is named QTY_2/);
  expect(cellsOf(select(open(folder, { table: 'old' })))[0]).toEqual([
    `O'Hara "Zoë" \\N`,
    '12345678901234567.89',
    '2147483647',
    '2024-03-10T02:30:00',
    '-14',
  ]);
  const files = readdirSync(folder);
  expect(fails(folder, 'export', 'all', 'x.dbf', '--code-page', '850')).toMatch(
    /record 1, column STORY: .*no "Ж"/,
  );
  expect(readdirSync(folder)).toEqual(files);
});

test('a table that is written over loses its old memo and code page files', async () => {
  const folder = await everyType();
  succeeds(folder, 'export', 'all', 'copy.dbf');
  succeeds(folder, 'export', 'all', 'copy.dbf', '--overwrite', '--fields', 'NAME', '--code-page', '1252');
  expect(readdirSync(folder).filter((name) => name.startsWith('copy'))).toEqual(['copy.dbf']);
});

test('an existing file is kept, and a table that is open here or elsewhere is never the target', () => {
  const folder = shop({ 'OUT.CSV': 'mine' });
  symlinkSync('orders.dbf', join(folder, 'link.csv'));
  expect(fails(folder, 'export', 'orders', 'out.csv')).toContain('--overwrite');
  for (const name of ['ORDERS.DBF', 'link.csv'])
    expect(fails(folder, 'export', 'orders', name, '--overwrite')).toContain('open table');
  const other = open(folder, { table: 'rep' });
  expect(fails(folder, 'export', 'orders', 'rep.dbf', '--overwrite')).toContain(
    'another program has it open',
  );
  other.workspace.closeAll();
  expect(fails(folder, 'export', 'orders', 'x.csv', '--restricted')).toContain('No file can be written');
  expect(readFileSync(join(folder, 'OUT.CSV'), 'utf8')).toBe('mine');
});

test('an export that is stopped leaves the old file, and no other', async () => {
  const folder = largeTable(300_000);
  addFiles(folder, { 'o.csv': 'old' });
  const opened = open(folder, { table: 'big' });
  const selection = select(opened);
  const job = await exportRows(opened.workspace, selection, columnsOf(selection.row), join(folder, 'o.csv'), {
    overwrite: true,
  });
  while (job.next().value! < 0.5);
  abandon(job);
  expect([readdirSync(folder), readFileSync(join(folder, 'o.csv'), 'utf8')]).toEqual([
    ['big.dbf', 'o.csv'],
    'old',
  ]);
});
