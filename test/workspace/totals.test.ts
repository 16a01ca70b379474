import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { keyOf } from '../../src/engine/keys/keys.ts';
import { rowsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { listingOf } from '../../src/engine/rows/listing.ts';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { typedFilter } from '../../src/workspace/queries.ts';
import { addResultArea } from '../../src/workspace/results.ts';
import { parseGroupKey, testsOfValue } from '../../src/workspace/totals/group-keys.ts';
import { summarised } from '../../src/workspace/totals/summary.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const ROWS = [
  ['19961229', '0.30', 'a', 1],
  ['19961230', '0.29', 'A', 2],
  ['19970105', '-0.01', ' a', 1],
  ['19970331', '-0.10', `"a'-]`, 2],
  ['19970401', '', '', 1],
  ['20000229', '0.70', 'ab', 2],
  ['', '0.30', 'a', 1],
  ['19970106', '9.99', 'null', 3],
];
const orNull = (text: string) => `IIF(SIDE = 3, .NULL., ${text})`;
const MOMENT = orNull('IIF(EMPTY(DAY), DTOT(DAY), DTOT(DAY) + 86399)');

test.each([
  ...['YEAR', 'QUARTER', 'MONTH', 'WEEK', 'DAY'].flatMap((by) => [
    `${orNull('DAY')} BY ${by}`,
    `${MOMENT} BY ${by}`,
  ]),
  `${orNull('RATE')} BY 0.1`,
  'RATE / 3',
  orNull('WORD'),
  `${orNull('WORD')} BY LOOSE`,
  'WORD BY LETTERS',
])('each cell of a cross-tab with %s down the side counts just the records behind it', (text) => {
  const { workspace, area: base } = open(
    scratch({ 't.dbf': tableBytes('DAY D8,RATE N5.2,WORD C6,SIDE N1', ROWS) }),
    { table: 't' },
  );
  const key = parseGroupKey(text);
  const question = {
    kind: 'totals',
    keys: [key],
    across: { expression: 'SIDE' },
    figures: [{ aggregate: 'COUNT()' }],
  } as const;
  const { table, details } = finish(summarised(workspace, { question, base, filter: undefined }));
  const rows = finish(listingOf(execute(workspace, rowsOf(addResultArea(workspace, 'TOTALS', table)))));
  const countOf = (tests: string[]) =>
    String(
      finish(
        execute(
          workspace,
          rowsOf(base, { filters: tests.map((one) => typedFilter(workspace, one)) }),
        ).count(),
      ),
    );
  expect(details.totalsRow).toEqual([undefined, '4', '3', '1', '8']);
  for (let line = 0; line < rows.length; line++) {
    const [value, ...figures] = rows.at(line);
    const tests = testsOfValue(key, keyOf(value.expression), new RowScope(workspace, base));
    expect(
      figures.map(({ cell }) => cell()),
      tests.join(),
    ).toEqual(['SIDE = 1', 'SIDE = 2', 'SIDE = 3', '.T.'].map((side) => countOf([...tests, side])));
  }
});
