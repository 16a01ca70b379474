import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { NATURAL_ORDER } from '../../src/engine/plans/order.ts';
import type { DesignKind } from '../../src/reports/design-keys.ts';
import { parseDesign } from '../../src/reports/design.ts';
import { lineText } from '../../src/reports/pages.ts';
import { openDesignTables, runReport } from '../../src/reports/run-report.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { open, shop, TO_CUSTOMER, type OpenOptions } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

/** In `design`, a semicolon starts a new line. */
function pagesOf(design: string, options: OpenOptions = { relate: TO_CUSTOMER }, folder = shop()) {
  const { workspace, area } = open(folder, options);
  try {
    const parsed = parseDesign('d', design.replaceAll(';', '\n'), /\w+/.exec(design)![0] as DesignKind);
    openDesignTables(workspace, area, parsed);
    const report = finish(
      runReport(workspace, area, { design: parsed, filters: [], order: NATURAL_ORDER, variables: new Map() }),
    );
    return Array.from({ length: report.count }, (_, index) => report.page(index));
  } finally {
    workspace.closeAll();
  }
}

/** Without rules, empty lines, the title and the footer. */
const bodyOf = (...args: Parameters<typeof pagesOf>) =>
  pagesOf(...args)
    .flat()
    .filter(({ style = '', pieces }) => pieces.length > 0 && !/title|faint|rule/.test(style))
    .map((line) => lineText(line).replace(/ +/g, ' ').trim());
const columns = (...expressions: string[]) =>
  expressions.map((one) => `;[column];expression=${one}`).join('');
const totals = (...expressions: string[]) => expressions.map((one) => `;[total];expression=${one}`).join('');

test('groups nest, each with its totals, and repeats are left out', () => {
  const design = `[report];condition=CUSTNO < "C3"${columns('customer->NAME;once=on', 'AMOUNT')};[group];key=customer->STATE;[group];key=PAID;descending=on;header=IIF(PAID, "Paid", "Owed")${totals('SUM(AMOUNT)')}`;
  expect(bodyOf(design)).toEqual([
    'NAME AMOUNT',
    'STATE: OH',
    'Paid',
    'Acme Tools 12,500.50',
    '99.95',
    'Total for Y 12,600.45',
    'Owed',
    'Bluefin Marine 10,000.00',
    '-20.10',
    'Total for N 9,979.90',
    'Total for OH 22,580.35',
    'Total, overall 22,580.35',
  ]);
});

test('a summary has a line for each group and a column for each total', () => {
  const all = totals('COUNT()', 'SUM(QTY)', 'AVG(QTY)', 'MIN(ORDERED)', 'MAX(QTY)', 'STD(QTY)', 'VAR(QTY)');
  expect(bodyOf(`[report];summary=on;condition=ITEM = "F";[group];key=ITEM${all}`).slice(1)).toEqual([
    'Fins 2 15 7.50 01/01/1989 10 2.50 6.25',
    'Overall 2 15 7.50 01/01/1989 10 2.50 6.25',
  ]);
});

test('every child stands under its parent, and counts in the totals', () => {
  const design = `[report];children=orders;condition=STATE = "OH"${columns('NAME', 'orders->ORDERNO', 'orders->AMOUNT')}${totals('SUM(orders->AMOUNT)', 'COUNT()')}`;
  expect(bodyOf(design, { table: 'customer', relate: ['CUSTNO INTO orders'] }).slice(1)).toEqual([
    'Bluefin Marine',
    '102 10,000.00',
    '107 -20.10',
    'Acme Tools',
    '101 12,500.50',
    '104 99.95',
    'Total, overall 22,580.35',
    'Rows, overall: 2',
  ]);
});

test("a child's own related table follows each child", () => {
  const relations = ';[relation];key=REPNO;file=customer;[relation];parent=customer;key=CUSTNO;file=orders';
  const design = `[report];children=customer;condition=REPNO = 2${columns('REGION', 'customer->NAME', 'orders->ORDERNO', 'CHILDCOUNT("orders")', 'CHILDCOUNT("customer")')}${totals('SUM(orders->QTY)')}${relations}`;
  expect(bodyOf(design, { table: 'rep' }).slice(1)).toEqual([
    'West 2',
    'Cobalt Labs 103 1',
    'Acme Tools 101 2',
    'Total of orders->QTY, overall: 2',
  ]);
});

test('a NULL takes no text off a label in silence', () => {
  const table = tableBytes('CITY C6,REGION C3?,ZIP N5?,_NullFlags 01', [['Berlin', '', 0, '\x03']], {
    version: 0x30,
  });
  const { workspace, area, warnings } = open(scratch({ 't.dbf': table }), { table: 't' });
  const lines = ['TRIM(CITY) + " " + REGION', 'REGION', '"No. " + STR(ZIP)'];
  const design = parseDesign(
    'd',
    `[label]${lines.map((line) => `\n[line]\nexpression=${line}`).join('')}`,
    'label',
  );
  const report = finish(
    runReport(workspace, area, { design, filters: [], order: NATURAL_ORDER, variables: new Map() }),
  );
  expect(report.page(0).map(lineText).join('').trim()).toBe('Berlin');
  expect(warnings).toEqual([
    expect.stringMatching(/STR\(ZIP\) is left off each label where it is NULL, first for record 1/),
  ]);
});

test('text wraps, and a number is never cut by its width or its picture', () => {
  const own = columns(
    'NOTE;width=6;heading=Note',
    'AMOUNT;width=2;picture=999.99',
    'ITEM;picture=@!',
    'QTY;picture=@L 999',
  );
  expect(bodyOf(`[report];condition=ORDERNO = 103${own}`).slice(1)).toEqual([
    'Rush, 15,000.00 MASKS 000',
    'back',
    'door',
  ]);
  expect(
    bodyOf(`[report];layout=form;condition=ORDERNO = 104${columns('ITEM', 'AMOUNT;heading=Due')}`),
  ).toEqual(['ITEM Fins', 'Due 99.95']);
});

test('over any pages, no row is lost, no heading ends a page, and totals are exact', () => {
  const folder = scratch();
  const row = fc.tuple(fc.nat(12), fc.nat(2), fc.integer({ min: 0, max: 1e13 }), fc.nat(40));
  const property = fc.property(
    fc.array(row, { minLength: 1, maxLength: 200, size: 'max' }),
    fc.boolean(),
    (rows, startsPage) => {
      addFiles(folder, {
        't.dbf': tableBytes(
          'A N2,B N1,V N15.2,W N2',
          rows.map(([a, b, cents, words]) => [a, b, (cents / 100).toFixed(2), words]),
        ),
      });
      const design = `[report];header={page}/{pages}${columns('"r" + LTRIM(STR(RECNO()))', 'REPLICATE("word ", W)', 'V')};[group];key=A;newpage=${startsPage ? 'on' : 'off'};[group];key=B${totals('SUM(V)')}`;
      const pages = pagesOf(design, { table: 't' }, folder);
      const text = pages.flat().map(lineText).join('\n');
      const order = [...rows.keys()].sort((a, b) => rows[a][0] - rows[b][0] || rows[a][1] - rows[b][1]);
      expect(text.match(/^r\d+/gm)).toEqual(order.map((index) => `r${index + 1}`));
      expect(/overall\s+(\S+)/.exec(text)![1].replace(/\D/g, '')).toBe(
        String(rows.reduce((sum, one) => sum + one[2], 0)).padStart(3, '0'),
      );
      for (const [index, page] of pages.entries()) {
        expect([page.length, lineText(page[0])]).toEqual([pages[0].length, `${index + 1}/${pages.length}`]);
        expect(page.slice(0, -1).findLast(({ pieces }) => pieces.length > 0)!.style ?? 'row').not.toMatch(
          /group|heading|rule/,
        );
        if (startsPage)
          expect(
            new Set(
              page
                .map(lineText)
                .join('\n')
                .match(/^A: \d+/gm),
            ).size,
          ).toBeLessThan(2);
      }
    },
  );
  fc.assert(property, { numRuns: 40 });
});

test('labels start where asked, close up blank lines, and are refused if they cannot fit', () => {
  const lines = ';[line];expression=ITEM;[line];expression=NOTE;[line];expression=ORDERNO';
  const pages = pagesOf(`[label];sheet=l7163;start=12${lines}`);
  expect(pages.map((page) => page.map(lineText).join(' ').replace(/ +/g, ' ').trim())).toEqual([
    'Mask rush 101 Fins Masks ITEM Rush, back door 102 103',
    `Mask Fins no customer 104 106 Tank a"b'c]d 107`,
  ]);
  expect(() => pagesOf(`[label];sheet=custom;across=2;down=2;width=150;height=30${lines}`)).toThrow(
    'do not fit on the paper',
  );
  expect(() => pagesOf(`[label];height=12${lines}`)).toThrow('record 1: Its label needs 3 lines');
  expect(() => pagesOf(`[label];start=31${lines}`)).toThrow('d:2: The sheet has 30 labels');
});

test.each([
  [`[report]${columns('ITEM', 'AMONT')}`, /d:5: .*AMONT/],
  [`[report]${columns('ITEM')}${totals('SUM(ITEM)')}`, /d:5: SUM needs a number/],
  [`[report];layout=wide${columns('ITEM')}`, /d:2: layout cannot be/],
  [`[report];children=rep${columns('ITEM')}`, /d:2: REP is not related/],
  [`[report];version=2${columns('ITEM')}`, /newer dbfdesk/],
])('%s is refused', (design, message) => expect(() => pagesOf(design)).toThrow(message));
