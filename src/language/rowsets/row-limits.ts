// What narrows a rowset besides its SQL: a master, a range of keys, and values that are looked for.
import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { withTag } from '../../engine/indexes/table-tags.ts';
import { verifyTag, type TagVerifier } from '../../engine/indexes/tag-verifier.ts';
import type { PlanExpression } from '../../engine/plans/plan.ts';
import type { Tagged } from '../../query/operands.ts';
import { DEFAULT_RULES, type Rules } from '../../query/rules.ts';
import { SQL_DIALECTS } from '../../query/sql/sql-dialects.ts';
import { callTree, chainTree, nameTree, trueTree, valueTree } from '../../query/syntax/build-tree.ts';
import { parsed } from '../../query/syntax/parsed.ts';
import type { BinaryOperator, Tree } from '../../query/syntax/tree.ts';
import { asTagged, asText, datumOf, type Datum } from '../values/datum.ts';
import type { OwnTable } from './own-table.ts';
import { isSameDatum, type RowField } from './row-field.ts';
import { exactExpression, fieldLabelled } from './select.ts';

/** One thing that narrows a rowset. */
export interface Limit {
  readonly condition: PlanExpression;
  /** If the key of every row in the rowset's tag starts with one value, this is that value. It spares a scan. */
  readonly keyStart?: Tagged | undefined;
  /** True if no row is within it, whatever the condition. */
  readonly isEmpty?: boolean;
  /** Holds what a new row must have to be within the limit, by the names of fields. */
  readonly presets?: ReadonlyMap<string, Datum>;
}

function proofOfTag({ machine, table }: OwnTable, name: string): TagVerifier {
  return withTag(machine.workspace, table, name, (index, tag) => {
    const verifier = verifyTag(table, index, tag, machine.settings);
    if (typeof verifier !== 'string') return verifier;
    throw new UserError(`The key of the tag ${name} cannot be worked out here. Choose another indexName.`);
  });
}

/** Gives the expression of a tag's key. */
export function keyOfTag(own: OwnTable, name: string): string {
  return proofOfTag(own, name).keys.source.expression.text;
}

function comparison(left: Tree, operator: BinaryOperator, value: Datum): Tree {
  return chainTree(operator, [left, valueTree(value && asTagged(value))]);
}

function allOf(tests: readonly Tree[]): Tree {
  return chainTree('.AND.', tests.length > 0 ? tests : [trueTree()]);
}

function trimmed(value: Datum): Datum {
  return value?.type === 'C' ? datumOf(trimBlanks(asText(value))) : value;
}

/** Narrows a detail to its master's row. The detail's fields are those that start its key, or else those of the same names as the master's. */
export function masterLimit(own: OwnTable, tag: string | undefined, masters: readonly RowField[]): Limit {
  const { table, machine } = own;
  const parts =
    tag === undefined
      ? []
      : keyOfTag(own, tag)
          .split('+')
          .map((part) => table.fieldNamed(part.trim()));
  const links = masters.map((master, index) => {
    const name = master.text('fieldName');
    const field = fieldLabelled(table, name) ?? parts[index];
    if (field) return { field, value: master.stored };
    throw new UserError(
      `${table.fileName} has no field ${name} to follow its master by. Set indexName to a tag on the field that does.`,
    );
  });
  const [first] = links;
  const tests = links.map(({ field, value }) => comparison(nameTree(field.name), '=', trimmed(value)));
  return {
    condition: exactExpression(allOf(tests), machine.settings),
    keyStart: first?.value && first.field === parts[0] ? asTagged(trimmed(first.value)) : undefined,
    presets: new Map(links.map(({ field, value }) => [field.name, trimmed(value)])),
  };
}

/** Narrows a rowset to a range of its tag's keys. As with SEEK, a text need only start the key. */
export function rangeLimit(own: OwnTable, tag: string, low: Datum, high: Datum): Limit {
  const verifier = proofOfTag(own, tag);
  if (!verifier.followsOwnRules)
    throw new UserError(
      `The tag ${tag} follows another program's rules, so a range of its keys cannot be set. Use filter.`,
    );
  const key = parsed(verifier.keys.source.expression.text);
  const tree = allOf([
    ...(low ? [comparison(key.tree, '>=', low)] : []),
    ...(high ? [comparison(key.tree, '<=', high)] : []),
  ]);
  return {
    condition: { ...key, tree, context: { rules: DEFAULT_RULES } },
    keyStart: low && isSameDatum(low, high) ? asTagged(low) : undefined,
  };
}

/** Gives the condition for values that were typed into the fields. In `options`, 1 lets the start of a text do, and 2 ignores case. */
export function soughtCondition(
  sought: ReadonlyMap<RowField, Datum>,
  options: number,
  rules: Rules,
): PlanExpression {
  const tests = [...sought].flatMap(([{ column }, given]) => {
    const value = trimmed(given);
    if (!column || value === null || value.value === '') return [];
    if (value.type !== 'C') return comparison(column.expression.tree, '=', value);
    const cased = (tree: Tree): Tree => (options & 2 ? callTree('UPPER', tree) : tree);
    const length = valueTree({ type: 'N', value: asText(value).length });
    const own =
      options & 1 ? callTree('LEFT', cased(column.expression.tree), length) : cased(column.expression.tree);
    return chainTree('=', [own, cased(valueTree(asTagged(value)))]);
  });
  const expression = exactExpression(allOf(tests), rules);
  return { ...expression, context: { ...expression.context, sql: SQL_DIALECTS.rowset } };
}
