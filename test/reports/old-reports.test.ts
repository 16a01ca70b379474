import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { succeeds } from '../support/command.ts';
import { band, field, foxProFiles, frmBytes, label, lblBytes } from '../support/old-designs.ts';
import { attemptProgram, failure, printed, programStory, words } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

const folderWith = (files: Record<string, string | Uint8Array>) =>
  scratch({
    'stock.dbf': tableBytes('ITEM C6,BIN C1,QTY N6.2,NOTE C30', [
      ['Mask', 'A', 0.1, 'clear glass with a blue strap'],
      ['Tank', 'A', 0.2, ''],
      ['Fins', 'B', 10, '<b>\x1b[2J'],
    ]),
    'bins.dbf': tableBytes('BIN C1,PLACE C5', [
      ['A', 'Front'],
      ['B', 'Back'],
    ]),
    ...files,
  });
const lines = async (source: string, files: Record<string, string | Uint8Array>) =>
  (await printed(`USE stock\n${source}`, { folder: folderWith(files) }))
    .map((line) => line.trimEnd())
    .filter(Boolean);

const FRM = frmBytes(
  [
    ['ITEM', 'Item', 6],
    ['QTY', 'In;stock', 7, 2, true],
  ],
  { title: 'Stock', groups: [['BIN', 'Bin']] },
);

const DOS_PAGE = { OBJTYPE: 1, HEIGHT: 7, WIDTH: 40 };
const FRX = foxProFiles('bins.frx', 'DOS', [
  DOS_PAGE,
  ...[band(1, 1), band(3, 1, { EXPR: 'BIN' }), band(4, 1), band(5, 1), band(7, 1), band(8, 1)],
  field('"Page " + STR(_PAGENO, 1) + " of " + STR(_PAGETOTAL, 1)', 0, 0, 12),
  field('"Bin " + BIN', 1, 0, 5),
  field('ITEM', 2, 1, 6),
  field('running', 2, 8, 6),
  field('BIN + " has"', 3, 0, 5),
  field('QTY', 3, 8, 6, { PICTURE: '"999.99"', TOTALTYPE: 2, RESETTOTAL: 3 }),
  field('ITEM', 4, 0, 6),
  field('ITEM', 4, 8, 6, { TOTALTYPE: 1, RESETTOTAL: 1 }),
  field('QTY', 5, 8, 6, { TOTALTYPE: 5 }),
  { OBJTYPE: 18, NAME: 'running', EXPR: 'QTY', TAG: '100', TOTALTYPE: 2, UNIQUE: true },
]);

test('a .frm has the layout and the words of dBASE III', async () => {
  expect(await lines('REPORT FORM old HEADING "May"', { 'OLD.FRM': FRM })).toEqual([
    ' Page No.     1         May',
    expect.stringMatching(/^ \d\d\/\d\d\/\d+$/),
    '                       Stock',
    ' Item        In',
    '          stock',
    ' ** Bin A',
    ' Mask      0.10',
    ' Tank      0.20',
    ' ** Subtotal **',
    '           0.30',
    ' ** Bin B',
    ' Fins     10.00',
    ' ** Subtotal **',
    '          10.00',
    ' *** Total ***',
    '          10.30',
  ]);
});

test('WHILE leaves the pointer on the record that ended it, and NOCONSOLE shows nothing', async () => {
  const folder = folderWith({ 'old.frm': FRM });
  const source = 'USE stock\nREPORT FORM old WHILE BIN = "A" PLAIN SUMMARY NOCONSOLE TO FILE out\n? ITEM';
  expect(await words(source, { folder })).toEqual(['Fins']);
  expect(readFileSync(join(folder, 'out.txt'), 'utf8').replace(/\s+/g, ' ')).toBe(
    ' Stock Item In stock ** Bin A ** Subtotal ** 0.30 *** Total *** 0.30 ',
  );
});

test('the printer gets a form feed before a group that starts a page', async () => {
  const folder = folderWith({
    'old.frm': frmBytes([['ITEM', 'Item', 6]], { groups: [['BIN', '']], flags: 'NNY' }),
  });
  await printed('USE stock\nSET PRINTER TO p.txt\nREPORT FORM old TO PRINT\nSET PRINTER TO', { folder });
  const pages = readFileSync(join(folder, 'p.txt'), 'utf8').split('\f');
  expect(pages.map((page) => page.match(/No\. +\d|Mask|Tank|Fins/g)!.join())).toEqual([
    'No.     1,Mask,Tank',
    'No.     2,Fins',
  ]);
});

test('a design of ours wins over an old one of the same name', async () => {
  const files = {
    'old.frm': FRM,
    'old.report': '[report]\nversion=1\ntitle=Ours\n[column]\nexpression=ITEM',
  };
  expect((await lines('REPORT FORM old.frm', files))[0]).toBe('Ours');
});

test("labels close up blank lines, join a list with blanks, and call the program's functions", async () => {
  const files = {
    'a.lbl': lblBytes(['IIF(QTY > 1, "", ITEM)', 'BIN, twice(BIN)'], 5, 2),
    ...foxProFiles('b.lbx', 'DOS', [
      { OBJTYPE: 30, HEIGHT: 1, WIDTH: 4, NUMACROSS: 3, SPACESBET: 1 },
      { OBJTYPE: 19, EXPR: 'ITEM' },
    ]),
  };
  expect(
    await lines('LABEL FORM a\nLABEL FORM b\nFUNCTION twice\nPARAMETERS c\nRETURN c + c', files),
  ).toEqual(['Mask   Tank', 'A AA   A AA', 'B BB', 'Mask Tank Fins']);
});

test('a .frx prints its footers for the record before, and keeps totals for groups, pages and the report', async () => {
  expect(await lines('REPORT FORM bins\n? TYPE("running"), EOF()', FRX)).toEqual([
    'Page 1 of 2',
    'Bin A',
    ' Mask   100.10',
    ' Tank   100.30',
    'A has     0.30',
    'Tank         2',
    'Page 2 of 2',
    'Bin B',
    ' Fins   110.30',
    'B has    10.00',
    '         10.00',
    'Fins         1',
    'U .T.',
  ]);
});

test('a memo stretches, floating objects move down, and repeats and oversized numbers are marked', async () => {
  const files = foxProFiles('notes.frx', 'DOS', [
    { ...DOS_PAGE, HEIGHT: 60 },
    band(4, 2),
    field('BIN', 0, 0, 1, { NOREPEAT: true }),
    field('NOTE', 0, 2, 12, { STRETCH: true }),
    field('QTY * 1000', 1, 2, 4, { FLOAT: true }),
  ]);
  expect(await lines('REPORT FORM notes', files)).toEqual([
    'A clear glass',
    '  with a blue',
    '  strap',
    '   100',
    '   200',
    'B <b>2J',
    '  ****',
  ]);
});

test('a report for Windows opens and closes its tables, and obeys print-when', async () => {
  const cursor = (name: string) => ({
    OBJTYPE: 26,
    NAME: 'cursor',
    EXPR: `Alias = "${name}"\r\nCursorSource = c:\\gone\\${name}.dbf`,
  });
  const folder = folderWith(
    foxProFiles('win.frx', 'WINDOWS', [
      { OBJTYPE: 1 },
      ...[band(1, 1900), band(4, 3800)],
      label('Where', 0, 0, { WIDTH: 4000 }),
      field('ITEM', 3983, 0, 6000),
      field('bins.PLACE', 4100, 7500, 6000),
      label('Many', 5900, 0, { SUPEXPR: 'QTY > 1', NOREPEAT: true }),
      { OBJTYPE: 17 },
      { OBJTYPE: 25, EXPR: 'Name = "Dataenvironment"' },
      ...['stock', 'bins'].map(cursor),
      {
        OBJTYPE: 26,
        NAME: 'relation',
        EXPR: 'ParentAlias = "stock"\r\nRelationalExpr = "BIN"\r\nChildAlias = "bins"',
      },
    ]),
  );
  const { lines, warnings } = await attemptProgram('REPORT FORM win\n?? USED("stock")', { folder });
  expect(lines).toEqual(['Where', 'Mask      Front', 'Tank      Front', 'Fins      Back', 'Many', '.F.']);
  expect(warnings).toEqual(['win.frx is printed without 1 picture.']);
});

test('a detail band with a target alias is printed for each child, with its own total', async () => {
  const files = foxProFiles('many.frx', 'WINDOWS', [
    { OBJTYPE: 1 },
    ...[band(9, 1900), band(4, 1900, { EXPR: "'stock'" }), band(10, 1900)],
    field('PLACE', 0, 0, 6000),
    field('stock.ITEM', 3983, 0, 6000),
    field('stock.QTY', 7966, 0, 6000, { TOTALTYPE: 2, RESETTOTAL: 80 }),
  ]);
  const source =
    'INDEX ON BIN TAG b\nSELECT 2\nUSE bins\nSET RELATION TO BIN INTO stock\nSET SKIP TO stock\nREPORT FORM many';
  expect(await lines(source, files)).toEqual(['Front', 'Mask', 'Tank', '0.30', 'Back', 'Fins', '10.00']);
});

test('dBASE IV designs print by their generated programs', async () => {
  const program =
    'PARAMETERS a, b, c, heading, e\n? heading\nDO WHILE FOUND()\n? ITEM\n?? BIN AT 8\nCONTINUE\nENDDO';
  const files = { 'four.frm': 'dBASE IV Generic Design File', 'four.frg': program };
  expect(await lines('REPORT FORM four FOR QTY < 1 HEADING "Few"', files)).toEqual([
    'Few',
    'Mask    A',
    'Tank    A',
  ]);
});

test.each([
  ['a.frm', { 'a.frm': FRM.subarray(0, 900) }, 'a.frm cannot be printed: it has 900 of its 1990 bytes'],
  ['a.frm', { 'a.frm': Buffer.from(FRM).fill(9, 1982, 1984) }, 'the number of columns is 2313'],
  ['a.frm', { 'a.frm': frmBytes([['GONE', '', 5]]) }, /GONE.* It is in a.frm, at: GONE/],
  ['a.frm', { 'a.frm': 'dBASE IV Generic Design File' }, 'printed by its program A.FRG'],
  ['a.lbl', { 'a.lbl': lblBytes(['ITEM'], 5, 0) }, 'the number of labels across is 0'],
  ['a.frx', { 'a.frx': 'text' }, 'a.frx cannot be printed: it is not a design of FoxPro'],
  ['bins.frx', { 'bins.frx': FRX['bins.frx'] }, 'without its memo file bins.frt'],
  ['bins.frx', { ...FRX, 'bins.frx': FRX['bins.frx'].subarray(0, -200) }, 'its end is cut off'],
  ['bins.frx', { ...FRX, 'bins.frt': FRX['bins.frt'].subarray(0, 700) }, 'cannot be read'],
])('a damaged %s is refused: case %#', async (name, files, message) => {
  expect(await failure(`USE stock\nREPORT FORM ${name}`, { folder: folderWith(files) })).toMatch(message);
});

test("a design's expressions have only the user's access", async () => {
  const folder = folderWith({ 'a.frm': frmBytes([['STRTOFILE("x", "made.txt")', '', 5]]) });
  expect(await failure('USE stock\nREPORT FORM a', { folder, isRestricted: true })).toMatch(
    /written.* It is in a.frm/,
  );
});

test('dbfdesk report writes an old design as HTML, and converts it', () => {
  const folder = folderWith({
    'old.frm': frmBytes([
      ['NOTE', 'Note', 30],
      ['QTY', 'Qty', 6, 2, true],
    ]),
  });
  succeeds(folder, 'report', 'stock', '--form', 'old', '--for', 'QTY > 1', '--out', 'a.html');
  expect(readFileSync(join(folder, 'a.html'), 'utf8')).toMatch(/monospace[^]*&lt;b&gt;2J +10.00/);
  expect(succeeds(folder, 'report', '--form', 'old.frm', '--convert', 'new')).toMatch(
    'leaves out the size and margins',
  );
  expect(readFileSync(join(folder, 'new.report'), 'utf8')).toMatch('expression=SUM(QTY)');
});

test('the Print menu runs an old design, and converts it for the designer', async () => {
  const user = await story({ folder: folderWith(FRX), table: 'stock' });
  await user.keys('/PRbins{Enter}');
  user.sees('Page 1 of 2', 'Tank 100.30');
  await user.keys('Q/PEbins{Enter}');
  user.sees('leaves out', 'RUNNING');
  await user.keys('Y{Enter}');
  user.sees('MAX(QTY)');
});

test('SAMPLE prints rows of asterisks until the user says no, and PREVIEW opens the viewer', async () => {
  const folder = folderWith({ 'old.lbl': lblBytes(['ITEM'], 6, 2), 'old.frm': FRM });
  const user = await programStory('USE stock\nLABEL FORM old SAMPLE\nWAIT\nREPORT FORM old PREVIEW', {
    folder,
  });
  user.sees('******', 'more samples');
  user.seesNo('Mask');
  await user.keys('yn');
  user.sees('Mask', 'Fins');
  await user.keys('{Space}');
  user.sees('** Bin A', 'Page 1 of 1');
});

test('a design of FoxPro 2 opens its table only with ENVIRONMENT', async () => {
  const area = { OBJTYPE: 2, OBJCODE: 1, NAME: 'c:\\data\\bins.dbf', TAG: 'bins', UNIQUE: true };
  const files = foxProFiles('places.frx', 'DOS', [DOS_PAGE, band(4, 1), field('PLACE', 0, 0, 5), area]);
  expect(await lines('REPORT FORM places ENVIRONMENT', files)).toEqual(['Front', 'Back']);
  expect(await failure('USE stock\nREPORT FORM places', { folder: folderWith(files) })).toContain('PLACE');
});
