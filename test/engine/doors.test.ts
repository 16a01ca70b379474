// One question has one answer, whether a subcommand, the API, the screen, a program, a rowset or a report asks it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openTable } from '../../src/index.ts';
import { dbfdesk, succeeds } from '../support/command.ts';
import { attemptProgram, programStory, words } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

const row = fc.record({
  ITEM: fc.constantFrom('Fins', 'Mask', 'Masks', 'Tank', 'a long name, one', 'a long name, two'),
  QTY: fc.integer({ min: -3, max: 6 }),
  CENTS: fc.integer({ min: 0, max: 99_999 }),
  DAY: fc.constantFrom('19991231', '20000101', '20240229'),
  isDeleted: fc.constantFrom(false, false, false, true),
});
type Row = (typeof row extends fc.Arbitrary<infer Shape> ? Shape : never) & { ID: number };

/** Each condition is given in xBase, in SQL, and as the model that says what is right. */
const comparison = fc.oneof(
  fc
    .integer({ min: -2, max: 5 })
    .map((n) => ({ x: `QTY > ${n}`, sql: `qty > ${n}`, holds: (r: Row) => r.QTY > n })),
  fc
    .constantFrom('Mask', 'Fins')
    .map((s) => ({ x: `TRIM(ITEM) == '${s}'`, sql: `item = '${s}'`, holds: (r: Row) => r.ITEM === s })),
  fc.constant({ x: 'DAY >= {^2000-01-01}', sql: "day >= '2000-01-01'", holds: (r: Row) => r.DAY >= '2000' }),
  fc.constant({
    x: 'BETWEEN(AMOUNT, 100, 700)',
    sql: 'amount between 100 and 700',
    holds: (r: Row) => r.CENTS >= 10_000 && r.CENTS <= 70_000,
  }),
);
const condition = fc.tuple(comparison, comparison, fc.boolean()).map(([a, b, isAnd]) => ({
  x: `${a.x} ${isAnd ? '.AND.' : '.OR.'} .NOT. ${b.x}`,
  sql: `${a.sql} ${isAnd ? 'and' : 'or'} not ${b.sql}`,
  holds: (r: Row) => (isAnd ? a.holds(r) && !b.holds(r) : a.holds(r) || !b.holds(r)),
}));
const order = fc.uniqueArray(fc.tuple(fc.constantFrom('ITEM', 'QTY', 'DAY'), fc.boolean()), {
  minLength: 1,
  selector: ([name]) => name,
});

const numbersIn = (text: string) => (text.match(/-?[\d.]+/g) ?? []).map(Number);

test('every door gives the rows, the order and the total that a model gives', async () => {
  const rows = fc.array(row, { minLength: 8, maxLength: 16 });
  const property = fc.asyncProperty(rows, condition, order, async (made, { x, sql, holds }, keys) => {
    const all = made.map((one, index) => ({ ...one, ID: index + 1 }));
    const by = keys.map(([name, isDown]) => `${name}${isDown ? ' DESC' : ''}`).join(', ');
    const compare = (a: Row, b: Row) =>
      keys
        .map(([name, isDown]) => (Number(a[name] > b[name]) - Number(a[name] < b[name])) * (isDown ? -1 : 1))
        .find(Boolean) ?? 0;
    const wanted = all.filter((one) => !one.isDeleted && holds(one)).sort(compare);
    const ids = wanted.map(({ ID }) => ID);
    const sum = wanted.reduce((cents, { CENTS }) => cents + CENTS, 0) / 100;
    const folder = scratch({
      't.dbf': tableBytes(
        'ID N3,ITEM C20,QTY N2,AMOUNT N7.2,DAY D8',
        all.map(({ ID, ITEM, QTY, CENTS, DAY }) => [ID, ITEM, QTY, (CENTS / 100).toFixed(2), DAY]),
        { deleted: all.filter(({ isDeleted }) => isDeleted).map(({ ID }) => ID) },
      ),
    });
    const asked = ['t', '--for', x, '--order', by];
    const program = (source: string) => words(source, { folder }).then((lines) => numbersIn(lines.join(' ')));
    const open = `SET DELETED ON\nUSE t\nSET FILTER TO ${x}\nSET ORDER BY ${by}\n`;
    const sortKeys = keys.map(([name, isDown]) => `${name}${isDown ? ' /D' : ''}`).join(', ');
    const table = openTable(join(folder, 't'));
    const fromApi = [];
    for await (const { ID } of table.rows({ for: x, order: by })) fromApi.push(ID);
    table.close();
    const browsing = await programStory(`${open}BROWSE`, { folder });
    const report = dbfdesk(folder, ['report', ...asked, '--fields', '"#" + LTRIM(STR(ID))']).stdout;

    const answers = {
      list: numbersIn(succeeds(folder, 'list', ...asked, '--fields', 'ID', '--format', 'csv')),
      api: fromApi,
      screen: browsing.rows(),
      scan: await program(`${open}SCAN\n? ID\nENDSCAN`),
      sort: await program(
        `SET DELETED ON\nUSE t\nSORT TO s ON ${sortKeys} FOR ${x}\nUSE s\nSCAN\n? ID\nENDSCAN`,
      ),
      rowset: await program(
        `q = new Query()\nq.sql = "select id from t where ${sql} order by ${by}"\nq.active = true\n` +
          'do while not q.rowset.endOfSet\n? q.rowset.fields[1].value\nq.rowset.next()\nenddo',
      ),
      report: Array.from(report.matchAll(/#(\d+)/g), ([, id]) => Number(id)),
    };
    expect(answers).toEqual(Object.fromEntries(Object.keys(answers).map((door) => [door, ids])));
    const totals = {
      calc: numbersIn(succeeds(folder, 'calc', 't', 'COUNT()', 'SUM(AMOUNT)', '--for', x, '--format', 'csv')),
      program: await program(`${open}CALCULATE CNT(), SUM(AMOUNT) TO n, total\n? n, total`),
    };
    expect(totals).toEqual({ calc: [ids.length, sum], program: [ids.length, sum] });
  });
  await fc.assert(property, { numRuns: 12 });
}, 240_000);

const FAMILY = {
  'parent.dbf': tableBytes('K C2,N N1', [['AB', 3], ['XY', 1], ['CD', 9]]), // prettier-ignore
  'kid.dbf': tableBytes('K C4,W C8', [['ABZZ', 'later'], ['ABCD', 'hidden'], ['ABEF', 'first'], ['CD', 'exact']]), // prettier-ignore
};

test.each([
  [
    'by the start of a key',
    "INDEX ON K TO kidk\nSET FILTER TO W <> 'hid'",
    'K',
    ['AB first', 'XY', 'CD exact'],
  ],
  ['by record number', '', 'N', ['AB first', 'XY later', 'CD']],
])('a relation %s gives one child to LIST and BROWSE', async (_, order, key, expected) => {
  const folder = scratch(FAMILY);
  const open = `SET SAFETY OFF\nSELECT 2\nUSE kid\n${order}\nSELECT 1\nUSE parent\nSET RELATION TO ${key} INTO kid\n`;
  const listed = await words(`${open}SET HEADINGS OFF\nLIST OFF K, kid->W`, { folder });
  expect(listed.filter(Boolean)).toEqual(expected);
  const browsing = await programStory(`${open}BROWSE FIELDS K, kid->W`, { folder });
  const shown = Array.from(browsing.screen().matchAll(/^│ *([A-Z]{2}) +([a-z]*) /gm), ([, k, w]) =>
    `${k} ${w}`.trim(),
  );
  expect(shown).toEqual(expected);
});

test('the lowest and highest of no rows keep their type', async () => {
  const source =
    'USE orders\nCALCULATE MAX(ITEM), MIN(ORDERED), MAX(QTY) TO a, b, c FOR QTY > 1000\n? TYPE("a"), TYPE("b"), TYPE("c"), EMPTY(a), EMPTY(b)';
  expect(await words(source)).toEqual(['C D N .T. .T.']);
});

test('further keys are added on screen, reversed together, and kept in a view', async () => {
  const user = await story();
  await user.keys('/oeITEM{Enter}/ofQTY{Enter}Descending{Enter}');
  expect(user.rows()).toEqual([102, 104, 106, 101, 103, 107]);
  user.sees('By ITEM, QTY DESC');
  await user.keys('/or');
  expect(user.rows()).toEqual([107, 103, 101, 106, 104, 102]);
  await user.keys('/vkmine{Enter}');
  expect(readFileSync(join(user.folder, 'mine.view'), 'utf8')).toContain('order=ITEM DESC, QTY\n');
  const listed = succeeds(user.folder, 'list', '--view', 'mine', '--fields', 'ORDERNO', '--format', 'csv');
  expect(numbersIn(listed)).toEqual([107, 103, 101, 106, 104, 102]);
});

test('a key may be named DESC, and may have a collation of its own', () => {
  const folder = scratch({ 't.dbf': tableBytes('DESC C5,N N1', [['b', 1], ['A', 2], ['C', 3]]) }); // prettier-ignore
  const listed = (by: string) =>
    numbersIn(succeeds(folder, 'list', 't', '--order', by, '--fields', 'N', '--format', 'csv'));
  expect(listed('DESC')).toEqual([2, 3, 1]);
  expect(listed('DESC DESC')).toEqual([1, 3, 2]);
  expect(listed('DESC COLLATE dictionary DESC, N')).toEqual([3, 1, 2]);
});

test("a change says when it takes records that its index's FOR leaves out", () => {
  const folder = shop();
  succeeds(folder, 'index', 'orders', '--on', 'ORDERNO', '--to', 'paid.idx', '--for', 'PAID');
  const replace = (condition: string) =>
    dbfdesk(folder, ['replace', 'orders', '--index', 'paid.idx', '--set', 'QTY=50', '--for', condition]);
  expect(replace('PAID').stderr).toBe('');
  const { stdout, stderr } = replace('ITEM = "Mask"');
  expect(stdout).toContain('2 records changed');
  expect(stderr).toContain('replace also takes 2 records that the index PAID leaves out');
});

test.each([500, 0])('a narrowed rowset that sets its own key to %i meets each row once', async (quantity) => {
  const source = `USE orders\nINDEX ON QTY TAG Q\nUSE
q = new Query()\nq.sql = 'select * from"orders"where orderno < 107'\nq.active = true\nr = q.rowset\nr.indexName = "Q"
do while not r.endOfSet\n?? r.fields[1].value, r.count()\nr.fields["qty"].value = ${quantity}\nr.next()\nenddo`;
  expect(await words(source)).toEqual(['103 5 101 5 104 5 106 5 102 5']);
});

test("a report's relation is refused, not left blank, once the program's child has another order", async () => {
  const design =
    '[report]\nversion=1\n[relation]\nkey=CUSTNO\nfile=customer.dbf\n[column]\nexpression=customer->NAME\n';
  const source = `SELECT 2\nUSE customer\nINDEX ON NAME TAG NM\nINDEX ON CUSTNO TAG NO\nSELECT 1\nUSE orders
SET RELATION TO CUSTNO INTO customer\nREPORT FORM names\nSET ORDER TO NM IN customer\nREPORT FORM names`;
  const { lines, error } = await attemptProgram(source, { files: { 'names.report': design } });
  expect(lines.join()).toContain('Acme Tools');
  expect(error).toContain('CUSTOMER is no longer in the order of the tag NO.');
});
