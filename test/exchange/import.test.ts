import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { fieldNames } from '../../src/exchange/import/field-names.ts';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { filesIn } from '../support/edits.ts';
import { imported } from '../support/imported.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';

const CLEAN =
  'name,zip,joined,due\nZoë Müller,01234,1991-08-23,1234.50\n"Ames, ""Lee""",85718,2003-01-02,-7.25\n';
const withValues = (separator: string, ...values: string[]) =>
  `name|zip|joined|due\nZoë Müller|01234|${values[0]}|${values[1]}\n"Ames, ""Lee"""|85718|${values[2]}|${values[3]}\n`.replaceAll(
    '|',
    separator,
  );

test.each(
  Object.entries({
    'a mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
    'old Macintosh line ends': CLEAN.replaceAll('\n', '\r'),
    'doubled line ends, and Ctrl+Z': `${CLEAN.replaceAll('\n', '\r\r\n')}\x1a`,
    'UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
    'code page 850': iconv.encode(CLEAN, 'cp850'),
    'accents of their own': CLEAN.normalize('NFD'),
    'a title with a comma': `Customers, March,,\nAll regions,,,\n,,,\n${CLEAN},,,\n`,
    'a separator after every line': CLEAN.replaceAll('\n', ',\n'),
    'two files joined': CLEAN.replace('\n"', '\nname,zip,joined,due\n"'),
    "Excel's hint, and its way to keep zeros": `sep=;\n${withValues(';', '23.08.1991', '1.234,50', '2.1.2003', '-7,25').replace('01234', '="01234"')}`,
    'blanks after commas': withValues(', ', '1991/8/23', '1234.50', '2003/1/2', '-7.25'),
    "accountants' numbers, and named months": withValues(
      '\t',
      '23-Aug-91',
      '$1,234.50',
      'January 2, 2003',
      '($7.25)',
    ),
    'French numbers, and midnight': withValues(
      '|',
      '23 août 1991',
      '1\u202f234,50 €',
      '2003-01-02T00:00:00.000Z',
      '7,25-',
    ),
  }),
)('%s gives the same table as a clean file', (_, content) => {
  expect(imported(content)).toMatchObject({
    fields: 'NAME C 11, ZIP C 5, JOINED D, DUE N 7.2',
    rows: [
      ['Zoë Müller', '01234', '1991-08-23', '1234.50'],
      ['Ames, "Lee"', '85718', '2003-01-02', '-7.25'],
    ],
  });
});

test.each([
  [['1', '', '-22'], 'N 3'],
  [['1', '007'], 'C 3'],
  [['1234567890123456'], 'C 16'],
  [['+4930123456'], 'C 11'],
  [['12E3', '5E10'], 'C 4'],
  [['1.2.10', '1.3.11'], 'C 6'],
  [['$5', '€5'], 'C 2'],
  [['1.5', '2,5'], 'C 3'],
  [['20240101'], 'N 8'],
  [['TRUE', 'false'], 'L'],
  [['F', 'F'], 'C 1'],
  [['1', '0'], 'N 1'],
  [['2024-01-31', '2024-02-31'], 'C 10'],
  [['8/23/1991 1:05 PM', '0000-00-00'], 'T'],
  [['2024-01-01T10:00:00+02:00'], 'C 25'],
  [['x'.repeat(255)], 'M'],
  [['"two\nlines"'], 'M'],
])('the values %j make a field %s', (values, form) => {
  expect(imported(`id;v\n${values.map((value, id) => `${id};${value}\n`).join('')}`).fields).toBe(
    `ID N 1, V ${form}`,
  );
});

test('the last of many rows counts toward the type, the width and the encoding', () => {
  const { fields, notes, rows } = imported(
    Buffer.from(`a,b\n${'1,x\n'.repeat(40_000)}n/a,café crème\n`, 'latin1'),
  );
  expect([fields, rows.at(-1)]).toEqual(['A C 3, B C 10', ['n/a', 'café crème']]);
  expect(notes).toContain('a is text, because line 40,002 has "n/a"');
});

test('any text survives quoting, wherever the pieces of the file are cut', () => {
  const cell = fc
    .string({ unit: fc.constantFrom('a', ',', '"', '\n', '\r\n', 'é', '日', '😀'), minLength: 1 })
    .map((text) => `x${text}x`);
  fc.assert(
    fc.property(fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 5 }), fc.nat(60), (rows, shift) => {
      const all = [['p'.repeat(65_470 + shift), 'q'], ...rows];
      const text = all.map((row) => row.map((one) => `"${one.replaceAll('"', '""')}"`).join()).join('\r\n');
      expect(imported(`a,b\r\n${text}`, { separator: ',' }).rows).toEqual(all);
      expect(imported(JSON.stringify(all.map(([a, b]) => ({ a, b }))), {}, 'in.json').rows).toEqual(all);
    }),
    { numRuns: 40 },
  );
});

test.each([
  [
    'id,due\n1,01/02/2003\n',
    /line 2, column due: .*--dates mdy or --dates dmy/,
    { dates: 'dmy' },
    '2003-02-01',
  ],
  ['id,due\n1,13/02/03\n', /--dates dmy or --dates ymd/, { dates: 'ymd' }, '2013-02-03'],
  ['id;due\n1;1.234\n', /column due: .*--decimal point or --decimal comma/, { decimal: 'comma' }, '1234'],
  ['id,due\n1,"1,234"\n', /--decimal/, { decimal: 'comma' }, '1.234'],
  ['1,2024-01-01\n', /looks like data.*--header 0/, { header: 0 }, '2024-01-01'],
] as const)('%j is refused until it is settled', (content, message, choices, value) => {
  expect(() => imported(content)).toThrow(message);
  expect(imported(content, choices).rows).toEqual([['1', value]]);
});

test.each([
  ['in.csv', 'a,b\n1,2\n"x\ny",3\n4,5,6\n7,8\n', 'line 5: It has 3 values'],
  ['in.csv', 'a,b\n1,"cut', 'line 2: A quote is never closed'],
  ['in.csv', `a,b\n1,"${'x\n'.repeat(3_000_000)}`, 'limit of 4 MB'],
  ['in.csv', '\n\n', 'is empty'],
  [
    'in.csv',
    Buffer.concat([Buffer.from(`a\n${'é\n'.repeat(99)}`), Buffer.of(0xe9, 10)]),
    'line 101: This is not utf-8',
  ],
  ['in.json', '[{"a":1},\n{"a":2}', 'ends too soon'],
  ['in.json', '[1, 2]', 'is no row'],
  ['in.jsonl', '{"a":1}\n{"a":1,}\n', 'line 2: This object is not valid'],
  ['in.jsonl', '{"a":1,"a":2}', 'two values of this name'],
  ['in.xlsx', 'not a zip', 'not a sound XLSX'],
  ['in.pdf', 'text', 'cannot be imported'],
])('bad input is refused with its place: %s %#', (name, content, message) => {
  expect(() => imported(content, {}, name)).toThrow(message);
});

test('JSON keeps every digit and the order of its names, which may differ from row to row', () => {
  const text =
    '{"rows": [{"z": 12345678901234567, "2": "007", "t": {"k": [1, "}"]}},\n{"late": 1e-3, "z": null}]}';
  expect(imported(text, {}, 'in.json')).toMatchObject({
    fields: 'Z N 17, F2 C 3, T C 15, LATE N 5.3',
    rows: [
      ['12345678901234567', '007', '{"k": [1, "}"]}', null],
      [null, '', '', '0.001'],
    ],
  });
});

describe('a workbook', () => {
  const workbook = (cells: string, properties = '') =>
    zipSync(
      Object.fromEntries(
        Object.entries({
          'xl/workbook.xml': `<workbook>${properties}<sheet name="Old" state="hidden" r:id="x"/><sheet name="Data" r:id="a"/></workbook>`,
          'xl/_rels/workbook.xml.rels':
            '<r><Relationship Id="a" Target="/xl/s.xml"/><Relationship Type="x/styles" Target="y.xml"/><Relationship Id="c" Type="x/sharedStrings" Target="t.xml"/></r>',
          'xl/t.xml': '<sst><si><r><t>Na</t></r><r><t>me</t></r><rPh><t>hint</t></rPh></si></sst>',
          'xl/y.xml':
            '<s><numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/><numFmt numFmtId="166" formatCode="000\\-00\\-0000"/><numFmt numFmtId="167" formatCode="[&lt;=9999999]###\\-####;\\(###\\)\\ ###\\-####"/></numFmts><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="20"/><xf numFmtId="166"/><xf numFmtId="167"/></cellXfs></s>',
          'xl/s.xml': `<x:w><x:row r="2"><x:c r="B2" t="s"><x:v>0</x:v></x:c></x:row><x:row>${cells}</x:row></x:w>`,
        }).map(([name, xml]) => [name, strToU8(xml)]),
      ),
      { level: 0 },
    );
  const cell = (value: string, style = 0, properties = '') =>
    imported(workbook(`<c r="B3" s="${style}">${value}</c>`, properties), {}, 'in.xlsx');

  test.each([
    ['36585', 1, 'NAME D', '2000-02-29'],
    ['1', 1, 'NAME D', '1900-01-01'],
    ['36585.5', 1, 'NAME T', '2000-02-29T12:00:00'],
    ['501', 2, 'NAME C 5', '00501'],
    ['12345678', 5, 'NAME C 11', '012-34-5678'],
    ['5551234', 6, 'NAME C 8', '555-1234'],
    ['2125551234', 6, 'NAME C 14', '(212) 555-1234'],
    ['3', 3, 'NAME N 3.1', '3.0'],
    ['0.75', 4, 'NAME C 8', '18:00:00'],
    ['0.30000000000000004', 0, 'NAME N 3.1', '0.3'],
  ])('has %s in style %i', (value, style, fields, text) =>
    expect(cell(`<v>${value}</v>`, style)).toMatchObject({ fields, rows: [[text]] }),
  );

  test('may count from 1904, and must have its formulas worked out', () => {
    expect(cell('<v>1</v>', 1, '<workbookPr date1904="1"/>').rows).toEqual([['1904-01-02']]);
    expect(() => cell('<f>1+1</f>')).toThrow('row 3, column B: Its formula');
  });

  test('that says it is larger than the limit is not unpacked', () => {
    const bytes = Buffer.from(workbook(''));
    bytes.writeUInt32LE(2 ** 30, bytes.lastIndexOf('PK\x01\x02') + 24);
    expect(() => imported(bytes, {}, 'in.xlsx')).toThrow('limit of 512 MB');
  });
});

test('headings become valid names, no two alike', () => {
  const headings = [
    'Customer address',
    'Customer account',
    'CUSTOMER_A',
    '',
    'Straße №',
    '2024',
    'or',
    'Имя',
    'id',
    'ID',
  ];
  expect(fieldNames(headings, 10).join(' ')).toBe(
    'CUSTOMER_2 CUSTOMER_3 CUSTOMER_A FIELD4 STRASSE_NO F2024 OR_ FIELD8 ID ID_2',
  );
});

test('the command tells of renaming, and uses UTF-8 only where it must', () => {
  const folder = scratch({ 'a.csv': 'Unit price\n€5\n', 'b.csv': 'w\nЖук\n', 'c.csv': 'd\n1/2/2003\n' });
  expect(dbfdesk(folder, ['import', 'a.csv', 'a'])).toMatchObject({
    stdout: 'a.dbf is made, with 1 record (dBASE III, cp1252).\n',
    stderr: 'Column "Unit price" is named UNIT_PRICE.\n',
  });
  succeeds(folder, 'import', 'b.csv', 'b');
  succeeds(folder, 'import', 'b.csv', 'tried', '--dry-run');
  expect(fails(folder, 'import', 'c.csv', 'c')).toContain('--dates');
  expect(fails(folder, 'import', 'b.csv', 'A')).toContain('--append');
  expect(readdirSync(folder).filter((name) => !name.endsWith('.csv'))).toEqual(['a.dbf', 'b.cpg', 'b.dbf']);
});

describe('appending', () => {
  const RULES = '[rules]\nversion=1\n[field]\nname=QTY\nmaximum=99\ndefault=1\n[unique]\nkey=ORDERNO\n';

  test('matches names in any case, tells of the rest, and keeps rules and indexes', () => {
    const folder = shop({
      'orders.rules': RULES,
      'in.csv': 'colour;Item;orderno;Ordered;paid;qty\nred;007;0200;20240229;1;\n',
    });
    succeeds(folder, 'index', 'orders', '--on', 'ITEM', '--tag', 'ITEM');
    expect(dbfdesk(folder, ['import', 'in.csv', 'orders', '--append']).stderr).toMatch(
      /No field takes "colour"[^]*No column fills CUSTNO/,
    );
    expect(
      succeeds(folder, 'list', 'orders', '--order', 'ITEM', '--limit', '1', '--format', 'csv'),
    ).toContain('\n200,,2024-02-29,,007,1,,true,\n');
    succeeds(folder, 'check', 'orders');
  });

  test.each([
    ['qty', 'many', 'column qty: "many" is not a number'],
    ['qty', '100', 'column qty: '],
    ['amount', '0.125', 'column amount: It has more decimals'],
    ['item', 'far too long for it', 'column item: '],
    ['item', 'Жук', 'column item: '],
    ['ordered', '2024-02-30', 'column ordered: "2024-02-30" is not a date'],
    ['ordered', '2024-02-01 10:00', 'column ordered: The field holds a date'],
  ])('is all or nothing: %s cannot be %s', (field, value, message) => {
    const folder = shop({ 'orders.rules': RULES, 'in.csv': `orderno,${field}\n200,\n\n201,${value}\n` });
    const before = filesIn(folder);
    expect(fails(folder, 'import', 'in.csv', 'orders', '--append')).toContain(`in.csv, line 4, ${message}`);
    expect(filesIn(folder)).toEqual(before);
  });

  test('names the line of a key that is taken, and refuses a file of which nothing matches', () => {
    const folder = shop({ 'orders.rules': RULES, 'in.csv': 'orderno\n200\n101\n202\n' });
    expect(fails(folder, 'import', 'in.csv', 'orders', '--append')).toContain('in.csv, line 3');
    addFiles(folder, { 'in.csv': 'x\n1\n' });
    expect(fails(folder, 'import', 'in.csv', 'orders', '--append')).toContain('No column of in.csv matches');
  });

  test('a table to itself reads each record once', () => {
    const folder = shop();
    expect(succeeds(folder, 'import', 'rep.dbf', 'rep', '--append')).toBe('2 records added to rep.dbf.\n');
  });
});

test('what is doubtful is imported as it stands, and told', () => {
  const { fields, notes } = imported('item,qty,price\nA,n/a,1\nB,2,1\nC,3,1\nTotal,5\n');
  expect(fields).toBe('ITEM C 5, QTY C 3, PRICE N 1');
  expect(notes).toMatch(
    /line 5, looks like a total[^]*fewer values than headings[^]*qty is text, because line 2 has "n\/a"/,
  );
  expect(imported('[{"id": "17", "due": "12.50"}]', {}, 'in.json').fields).toBe('ID C 2, DUE N 5.2');
  expect(() => imported(Buffer.concat([Buffer.from('a\nZoë Müller\nx'), Buffer.of(0x81)]))).toThrow(
    'line 3: This is not utf-8',
  );
});

test('a column for an auto-increment field is refused or left out, with the cause', () => {
  const folder = scratch({ 'only.csv': 'id\n7\n', 'both.csv': 'id,name\n7,Ann\n' });
  succeeds(folder, 'sql', '--write', 'create table t (id serial, name char(5))');
  expect(fails(folder, 'import', 'only.csv', 't', '--append')).toMatch(
    /ID of t.dbf is an auto-increment field.*such as NAME/,
  );
  const { stdout, stderr } = dbfdesk(folder, ['import', 'both.csv', 't', '--append']);
  expect(stdout + stderr).toContain(
    'ID numbers itself, so column "id" is left out and the rows get new numbers.',
  );
});
