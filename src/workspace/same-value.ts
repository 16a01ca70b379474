import { decimalText } from '../base/decimal.ts';
import type { Job } from '../base/job.ts';
import type { ValueType } from '../base/value.ts';
import { isDecimal, type Key } from '../engine/keys/keys.ts';
import { rowsOf } from '../engine/plans/build-plan.ts';
import { execute } from '../engine/plans/execute.ts';
import type { WorkArea } from '../engine/work-area.ts';
import { compileExpression } from '../query/compile.ts';
import { comparisonNamed } from '../query/conditions/comparisons.ts';
import { writeTerm } from '../query/conditions/write-term.ts';
import type { Scope } from '../query/scope.ts';
import { literalOf } from '../query/syntax/print-tree.ts';
import { typedFilter } from './queries.ts';
import type { Workspace } from './workspace.ts';

/** Gives an expression that has the value of a key, with every digit. */
export function literalOfKey(type: ValueType, key: Key): string {
  return isDecimal(key) ? decimalText(key) : literalOf(type, key);
}

function testOf(left: string, key: NonNullable<Key>, isSame: boolean, scope: Scope): string {
  const { type } = compileExpression(left, scope);
  const write = (label: string): string =>
    writeTerm(
      { left, comparison: comparisonNamed(label), values: type === 'L' ? [] : [literalOfKey(type, key)] },
      scope,
    );
  if (type === 'L') return write(key === isSame ? 'is true' : 'is false');
  if (type === 'C') return `${isSame ? '' : '.NOT. '}${write('exactly matches')}`;
  return write(isSame ? 'matches' : 'does not match');
}

/** A condition for the rows in which `left` has this value. */
export function sameValueTest(left: string, key: Key, scope: Scope): string {
  return key === null ? `ISNULL(${left})` : testOf(left, key, true, scope);
}

/**
 * A condition for all the other rows. NULL passes no comparison, so it needs a longer form. That is kept for
 * columns that can hold NULL or are found to, as when a number is stored as asterisks.
 */
export function* otherValueTest(workspace: Workspace, area: WorkArea, left: string, key: Key): Job<string> {
  if (key === null) return `.NOT. ISNULL(${left})`;
  const nulls = execute(
    workspace,
    rowsOf(area, {
      filters: [area.filter, typedFilter(workspace, `ISNULL(${left})`)],
    }),
  );
  const hasNulls = compileExpression(left, nulls.row).readsNullable || (yield* nulls.count()) > 0;
  return hasNulls
    ? `.NOT. NVL(${testOf(left, key, true, nulls.row)}, .F.)`
    : testOf(left, key, false, nulls.row);
}
