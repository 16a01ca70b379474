import { afterAll, expect, test, vi } from 'vitest';
import { isoDate } from '../../src/base/calendar.ts';
import { compileExpression } from '../../src/query/compile.ts';
import { periodOf, relativeDay, relativeWords } from '../../src/query/conditions/periods.ts';
import { DEFAULT_RULES } from '../../src/query/rules.ts';
import { scopeWithoutTables } from '../../src/query/scope.ts';

// This is a Sunday, and the last day of a month that follows a short one.
vi.useFakeTimers({ toFake: ['Date'], now: new Date(2024, 2, 31) });
afterAll(() => void vi.useRealTimers());

const dayOf = (text) => isoDate(Number(compileExpression(text, scopeWithoutTables(DEFAULT_RULES)).value()));

test.each([
  ['1997', '1997-01-01', '1997-12-31'],
  ['feb 2024', '2024-02-01', '2024-02-29'],
  ['1997-12', '1997-12-01', '1997-12-31'],
  ['3/1997', '1997-03-01', '1997-03-31'],
  ['Q2 1997', '1997-04-01', '1997-06-30'],
  ['this week', '2024-03-25', '2024-03-31'],
  ['next week', '2024-04-01', '2024-04-07'],
  ['last month', '2024-02-01', '2024-02-29'],
  ['this month', '2024-03-01', '2024-03-31'],
  ['last quarter', '2023-10-01', '2023-12-31'],
  ['last year', '2023-01-01', '2023-12-31'],
  ['last 30 days', '2024-03-02', '2024-03-31'],
  ['next 7 days', '2024-03-31', '2024-04-06'],
  ['last 6 months', '2023-10-01', '2024-03-31'],
  ['last 2 years', '2022-04-01', '2024-03-31'],
])('%s', (typed, first, last) => {
  const period = periodOf(typed);
  expect([dayOf(period.first), dayOf(period.last)]).toEqual([first, last]);
  expect(relativeWords([period.first, period.last], 'both')).toBe(
    /^(this|last|next)/.test(typed) ? typed : undefined,
  );
});

test.each(['13/1997', 'Smarch 1997', 'this 3 days', 'last 0 days', '97', '0000'])(
  '%s is no period',
  (typed) => expect(periodOf(typed)).toBeUndefined(),
);

test('single days can be named from today', () => {
  expect(['yesterday', 'Tomorrow', '1 month ago'].map((typed) => dayOf(relativeDay(typed)))).toEqual([
    '2024-03-30',
    '2024-04-01',
    '2024-02-29',
  ]);
});
