import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { COMMAND, dbfdesk, fails, succeeds } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

describe('list', () => {
  const list = (...args: string[]) =>
    succeeds(
      shop(),
      'list',
      'orders',
      '--for',
      'INLIST(ORDERNO, 103, 107)',
      '--fields',
      'SHIPPED,AMOUNT/3,PAID,NOTE',
      ...args,
    );

  test('as a table, for people', () => {
    expect(list('--setting', 'date=german')).toBe(
      `SHIPPED     AMOUNT/3  PAID  NOTE\n             5000.00  N     Rush, back door\n01.01.2002     -6.70        a"b'c]d\n`,
    );
  });

  test('as CSV and TSV, the same under every setting', () => {
    expect(list('--format', 'csv', '--setting', 'point=,')).toBe(
      `SHIPPED,AMOUNT/3,PAID,NOTE\n,5000,false,"Rush, back door"\n2002-01-01,-6.7,,"a""b'c]d"\n`,
    );
    expect(list('--format', 'tsv', '--limit', '1', '--setting', 'headings=off')).toBe(
      '\t5000\tfalse\tRush, back door\n',
    );
  });

  test('as JSON', () => {
    expect(JSON.parse(list('--format', 'json', '--recno', '--descending', '--limit', '1'))).toEqual([
      { _recno: 7, _deleted: false, SHIPPED: '2002-01-01', 'AMOUNT/3': -6.7, PAID: null, NOTE: `a"b'c]d` },
    ]);
    expect(list('--format', 'json', '--limit', '0')).toBe('[]\n');
  });

  test('a repeated name gets a suffix', () => {
    const args = [
      '--relate',
      'CUSTNO INTO customer',
      '--fields',
      'CUSTNO,customer->CUSTNO',
      '--limit',
      '1',
      '--format',
      'jsonl',
    ];
    expect(succeeds(shop(), 'list', 'orders', ...args)).toBe('{"CUSTNO":"C1","CUSTNO_2":"C1"}\n');
  });

  test('text stays text, in a spreadsheet and on a terminal', () => {
    const folder = scratch({ 't.dbf': tableBytes('T C9', [['=1+2'], ['-5'], ['\x1b]2;x\x07'], ['']]) });
    expect(dbfdesk(folder, ['list', 't', '--format', 'csv'])).toMatchObject({
      stdout: `T\n'=1+2\n-5\n\x1b]2;x\x07\n""\n`,
      stderr: expect.stringContaining('--raw'),
    });
    expect(succeeds(folder, 'list', 't', '--format', 'csv', '--raw')).toContain('\n=1+2\n');
    expect(succeeds(folder, 'list', 't')).not.toContain('\x1b');
    expect(fails(folder, 'list', 't\x1b')).not.toContain('\x1b');
  });

  test.runIf(existsSync('/dev/full'))('a full disk is a failure, and no record is blamed for it', () => {
    const cwd = scratch({ 't.dbf': tableBytes('T C200', Array(5000).fill(['x'.repeat(200)])) });
    const result = spawnSync('sh', ['-c', '"$0" "$1" list t > /dev/full', process.execPath, COMMAND], {
      cwd,
      encoding: 'utf8',
    });
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^Cannot write the output: the disk is full/),
    });
  });

  test('a closed pipe ends quietly', () => {
    const cwd = scratch({ 't.dbf': tableBytes('T C200', Array(5000).fill(['x'.repeat(200)])) });
    const { stdout, stderr } = spawnSync(
      'sh',
      ['-c', `("$0" "$1" list t; echo "exit $?" >&2) | head -1`, process.execPath, COMMAND],
      { cwd, encoding: 'utf8' },
    );
    expect([stdout, stderr]).toEqual(['T\n', 'exit 0\n']);
  });
});

test('count and calc, which create no file', () => {
  const folder = shop();
  expect(succeeds(folder, 'count', 'orders', '--for', 'QTY > 1', '--for', 'PAID')).toBe('2\n');
  expect(succeeds(folder, 'count', 'ORDERS.DBF', '--deleted')).toBe('7\n');
  expect(
    succeeds(folder, 'calc', 'orders', 'SUM(AMOUNT)', 'COUNT(*)', '--by', 'PAID', '--format', 'csv'),
  ).toBe('PAID,SUM(AMOUNT),COUNT()\nfalse,54979.90,4\ntrue,12600.45,2\n');
  expect(readdirSync(folder)).toHaveLength(3);
});

test('--var is read as the type that its place calls for, and never as an expression', () => {
  const count = (condition: string, value: string) =>
    succeeds(shop(), 'count', 'orders', '--for', condition, '--var', `x=${value}`);
  expect([
    count('ORDERED < x', '19900101'),
    count('QTY > m->x', '5'),
    count('CUSTNO = "C" + x', '1'),
    count('NOTE = x', 'ITEM'),
  ]).toEqual(['3\n', '2\n', '2\n', '1\n']);
});

test('info and check', () => {
  const folder = shop({
    'bad.dbf': tableBytes('N N3,D D8', [
      [1, '19900230'],
      ['x', ''],
    ]),
    'ORDERS.CDX': '',
  });
  expect(succeeds(folder, 'info', 'orders')).toMatch(
    /Code page +cp1252, from the header's mark[^]*Index files +ORDERS\.CDX[^]*AMOUNT +N +9\.2/,
  );
  expect(JSON.parse(succeeds(folder, 'info', 'rep', '--json'))).toMatchObject({
    recordCount: 2,
    fields: [{ name: 'REPNO', type: 'N', length: 3, decimals: 0 }, {}],
  });
  expect(succeeds(folder, 'check', 'rep')).toBe('rep.dbf: 2 records read, no fault found.\n');
  expect(dbfdesk(folder, ['check', 'orders']).stdout).toContain('ORDERS.CDX');
  expect(dbfdesk(folder, ['check', 'bad'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^Record 1, D: .*\nRecord 2, N: .*\n$/),
  });
});

test('eval goes on after an error', () => {
  const { status, stdout } = dbfdesk(
    scratch(),
    ['eval', '--json'],
    '"a "\r\n1 +\r\nLEN(.NULL.)\r\n{^2000-01-01 10:00}\r\n',
  );
  expect([
    status,
    ...stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ]).toEqual([
    1,
    { type: 'C', value: 'a ' },
    { error: expect.stringContaining('missing after +') },
    { type: 'N', value: null },
    { type: 'T', value: '2000-01-01T10:00:00' },
  ]);
  expect(succeeds(scratch(), 'eval', '-7/2', '1 < 2', '{^2000-01-31}')).toBe('-3.5\n.T.\n01/31/2000\n');
});

test.each([
  [['count', 'ordres'], 1, 'Did you mean orders?'],
  [['count', 'orders', '--for', 'AMONT > 1'], 1, 'Did you mean AMOUNT?'],
  [['count', 'orders', '--query', 'NOSUCH'], 1, 'no query NOSUCH'],
  [['count', 'orders', '--setting', 'date=martian'], 1, 'cannot be "martian"'],
  [['count', 'orders', '--config', 'none.ini'], 1, 'none.ini'],
  [['count', '.'], 1, 'is a folder'],
  [['run', 'none.keys'], 1, 'none.keys'],
  [['orders'], 1, 'needs a terminal'],
  [['demo', '.'], 1, 'is not part of a finished demo'],
  [['count'], 2, 'table'],
  [['--setting', 'exact=on', 'count', 'orders'], 2, 'options go after "count"'],
  [['cuont', 'orders'], 2, 'Did you mean count?'],
  [['list', 'orders', '--format', 'xml'], 2, 'csv'],
  [['list', 'orders', '--limit', 'ten'], 2, 'whole number'],
  [['query', 'save', 'orders', 'Q'], 2, '--for'],
])('%j exits %i', (args, status, cause) => {
  expect(dbfdesk(shop(), args)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(cause) });
});

test('a table wins over a folder of its name', () => {
  expect(succeeds(shop({ 'orders/notes.txt': '' }), 'count', 'orders')).toBe('6\n');
});

test('errors are added to the error log', () => {
  const folder = shop();
  fails(folder, 'count', 'orders', '--for', 'AMONT', '--setting', 'errorlog=logs/e.log');
  expect(readFileSync(join(folder, 'logs/e.log'), 'utf8')).toMatch(
    /^\d{4}-\d\d-\d\dT[\d:]+ There is no field AMONT/,
  );
});

test("a table is found along PATH, and its own folder's settings apply", () => {
  const data = shop({ 'dbfdesk.ini': 'deleted=off' });
  expect(
    succeeds(
      scratch({ 'dbfdesk.ini': `path=${data}` }),
      'count',
      'orders',
      '--relate',
      'CUSTNO INTO customer',
    ),
  ).toBe('7\n');
});
