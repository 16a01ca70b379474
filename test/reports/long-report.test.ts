import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { NATURAL_ORDER } from '../../src/engine/plans/order.ts';
import { parseDesign } from '../../src/reports/design.ts';
import { lineText } from '../../src/reports/pages.ts';
import { runReport } from '../../src/reports/run-report.ts';
import { fitsAsItIs } from '../../src/reports/simple-text.ts';
import { widthOf, wrapped } from '../../src/widgets/text-width.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { largeTable } from '../support/large.ts';

const ROWS = 1700;
/** Rows 499 and 998 run over several pages, and lie near the ends of packs of entries. */
const DESIGN = `[report]
version=1
[column]
expression="#" + LTRIM(STR(RECNO()))
heading=Row
[column]
expression=REPLICATE("word ", IIF(RECNO() % 499 = 0, 400, RECNO() % 4))
heading=Words
width=10
[group]
key=INT(RECNO() / 300)
[total]
expression=SUM(QTY)`;

test('a long report has every row once, and a page is the same in whatever order the pages are read', () => {
  const workspace = new Workspace();
  const area = workspace.open(`${largeTable(ROWS)}/big.dbf`);
  const request = { design: parseDesign('d', DESIGN, 'report'), filters: [], order: NATURAL_ORDER };
  const report = finish(runReport(workspace, area, { ...request, variables: new Map() }));
  workspace.closeAll();
  const textOf = (index: number) => report.page(index).map(lineText).join('\n');
  const pages = Array.from({ length: report.count }, (_, index) => textOf(index));
  const numbers = Array.from({ length: ROWS }, (_, index) => index + 1);
  expect(pages.join().match(/#\d+/g)).toEqual(numbers.map((number) => `#${number}`));
  expect(pages.join().match(/word/g)).toHaveLength(
    numbers.reduce((sum, number) => sum + (number % 499 === 0 ? 400 : number % 4), 0),
  );
  expect(pages.at(-1)).toMatch(/overall: 1700/);
  fc.assert(
    fc.property(fc.nat(report.count - 1), (index) => void expect(textOf(index)).toBe(pages[index])),
    { numRuns: 100 },
  );
  for (let index = report.count - 1; index >= 0; index--) expect(textOf(index)).toBe(pages[index]);
});

test('text that is said to fit as it is takes a cell for each character, and wrapping leaves it alone', () => {
  const characters = Array.from({ length: 0x3100 }, (_, code) => `a${String.fromCharCode(code)}`);
  const fitting = characters.filter((text) => fitsAsItIs(text, 2));
  expect(fitting).toEqual(expect.arrayContaining(['aé', 'aЖ', 'a ']));
  expect(fitting.filter((text) => widthOf(text) !== 2 || wrapped(text, 2).join('\n') !== text)).toEqual([]);
});
