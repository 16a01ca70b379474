import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { rowsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { orderKey } from '../../src/engine/plans/order.ts';
import { SHORTLIST_LIMITS, TagShortlist } from '../../src/engine/rows/tag-shortlist.ts';
import { parsed } from '../../src/query/syntax/parsed.ts';
import { withLimits } from '../support/fast-paths.ts';
import { faults, index } from '../support/indexes.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const { constantFrom: among, tuple, oneof } = fc;
const ROWS = fc.sample(
  tuple(
    among('A', 'AB', 'AB\0\0', 'ABC', 'B', '', ' A', 'A B'),
    oneof(
      fc.integer({ min: -300, max: 300 }).map((tenths) => tenths / 10),
      among('', 0, 30),
    ),
    among('19910101', '19910102', '20001231', '', '18991230'),
  ),
  120,
);

function indexed(extension: string) {
  const opened = open(
    scratch({ 't.dbf': tableBytes('CODE C4,AMT N5.1,DAY D8', ROWS, { deleted: [3, 50] }) }),
    { table: 't' },
  );
  for (const [tag, key] of Object.entries({ C: 'CODE + DTOS(DAY)', A: 'AMT', D: 'DAY' }))
    index(opened, /[cm]dx/.test(extension) ? `t.${extension}` : `${tag}.${extension}`, key, {
      tag: /[cm]dx/.test(extension) ? tag : undefined,
    });
  return opened;
}

function ask({ workspace, area }, condition: string, key?: string, trusttags = false) {
  workspace.settings = { ...workspace.settings, trusttags };
  const input = rowsOf(area, {
    conditions: [parsed(condition)],
    order: { keys: key ? [orderKey(key, true)] : [] },
  });
  const plan = key ? { kind: 'limit', input, count: 4, offset: 1 } : input;
  const limits = { share: 0.9, leastRecords: 1 };
  return withLimits([[SHORTLIST_LIMITS, limits]], () => [...finish(execute(workspace, plan).recnos())]);
}

function shortlistsMade() {
  const spies = ['forConditions', 'forHighest'].map((name) => vi.spyOn(TagShortlist.prototype, name));
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  return () => spies.map(({ mock }) => mock.results.filter(({ value }) => value).length);
}

test.each(['cdx', 'mdx', 'ntx', 'ndx'])('a trusted %s gives the rows that a scan gives', (extension) => {
  const [opened, made] = [indexed(extension), shortlistsMade()];
  const sign = among('=', '==', '<', '<=', '>', '>=', '<>');
  const term = oneof(
    tuple(
      among('CODE'),
      among('=', '==', '>'),
      among('"A"', '"AB"', '"AB  "', '""', '" A"', '"A "', '"ABCDE"'),
    ),
    tuple(among('AMT'), sign, among('0', '30', '-0.04', '0.05', '-12.3', '7.77', '99999', '-99999')),
    tuple(among('DAY'), sign, among('{^1991-01-01}', '{^2000-12-31}', '{^1899-12-30}', '{}')),
  ).map((parts) => parts.join(' '));
  const question = tuple(
    fc.array(term, { minLength: 1, maxLength: 2 }),
    among(' .AND. ', ' .OR. '),
    among(undefined, 'AMT', 'DAY'),
    fc.boolean(),
  );
  const property = fc.property(question, ([terms, joint, key, exact]) => {
    opened.workspace.settings = { ...opened.workspace.settings, exact };
    expect(ask(opened, terms.join(joint), key, true)).toEqual(ask(opened, terms.join(joint), key));
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 40) });
  expect(made()).not.toContain(0);
});

test('a tag is used once a check has found it right, and no longer when the table has changed', () => {
  const [opened, made] = [indexed('cdx'), shortlistsMade()];
  const { folder, table } = opened.area;
  const age = (seconds) =>
    readdirSync(folder).forEach((name) => utimesSync(join(folder, name), seconds, seconds));
  const wanted = ask(opened, 'AMT = 30');

  // Files that have only just been written could change again without showing it.
  age(Date.now() / 1000 + 3600);
  expect([faults(opened), ask(opened, 'AMT = 30'), made()]).toEqual([[], wanted, [0, 0]]);
  age(1000);
  expect([faults(opened), ask(opened, 'AMT = 30'), made()]).toEqual([[], wanted, [1, 0]]);

  const recno = ROWS.findIndex(([, amount], at) => amount !== 30 && at > 3) + 1;
  const bytes = readFileSync(table.path);
  bytes.write(' 30.0', table.header.headerLength + (recno - 1) * table.header.recordLength + 5);
  writeFileSync(table.path, bytes);
  age(2000);
  const now = [...wanted, recno].sort((a, b) => a - b);
  expect([ask(opened, 'AMT = 30'), made()]).toEqual([now, [1, 0]]);
  expect([faults(opened).length, ask(opened, 'AMT = 30'), made()]).toEqual([1, now, [1, 0]]);
});
