// This file writes the query editor's comparisons as SQL, and recognises them again.
import { ifPossible } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { comparisonNamed, type Comparison } from '../../query/conditions/comparisons.ts';
import { spelledText } from '../../query/conditions/literal.ts';
import { plainValue } from '../../query/conditions/plain-value.ts';
import { TemplateMatcher, type Term } from '../../query/conditions/read-term.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { Scope } from '../../query/scope.ts';
import { parseSqlCondition } from '../../query/sql/sql-parser.ts';
import { sqlText } from '../../query/sql/sql-tokens.ts';
import { parse } from '../../query/syntax/parser.ts';
import { textLiteral } from '../../query/syntax/print-tree.ts';
import { PRECEDENCE, precedenceOf, type Tree } from '../../query/syntax/tree.ts';
import { plainSql } from './sql-spelling.ts';

/** Reads an expression of standard SQL. */
export const parseSqlValue = (text: string): Tree => parseSqlCondition(text, 'standard');

function inSql(label: string, templates: string[], help?: string): Comparison {
  const own = comparisonNamed(label);
  return { ...own, templates, help: help ?? own.help, pick: undefined };
}

const byType: Comparison['pick'] = ({ type }) => (type === 'C' ? 1 : 0);
const PATTERN_HELP = 'a pattern: % is anything and _ is any one character';

/** These have the labels of the query editor's comparisons, with the meanings that SQL gives them. */
const SQL_COMPARISONS: readonly Comparison[] = [
  inSql('is true', ['L', 'L IS TRUE']),
  inSql('is false', ['L IS NOT TRUE']),
  inSql('matches', ['L = V'], 'Is equal. Text must be the same all through'),
  inSql('does not match', ['L <> V'], 'Is different. A blank number or date passes neither'),
  inSql('is before', ['L < V']),
  inSql('is before or matches', ['L <= V']),
  inSql('is after', ['L > V']),
  inSql('is after or matches', ['L >= V']),
  inSql('is between', ['L BETWEEN V AND W']),
  inSql('is one of', ['L IN (V)']),
  { ...inSql('contains', ['STARTS_WITH(L, V)'], 'Has the value at its start'), label: 'starts with' },
  inSql('contains', ['STRPOS(L, V) > 0']),
  inSql('does not contain', ['STRPOS(L, V) = 0']),
  inSql('is like', ['L LIKE V'], `Fits ${PATTERN_HELP}`),
  { ...inSql('is blank', ['L IS NULL', "COALESCE(L, '') = ''"]), pick: byType },
  { ...inSql('is not blank', ['L IS NOT NULL', "L <> ''"]), pick: byType },
  inSql('is not between', ['L NOT BETWEEN V AND W']),
  inSql('is not one of', ['L NOT IN (V)']),
  {
    ...inSql('contains', ['STARTS_WITH(L, V) IS FALSE'], 'Has something else at its start'),
    label: 'does not start with',
  },
  inSql('is not like', ['L NOT LIKE V'], `Does not fit ${PATTERN_HELP}`),
];

/** With constant text, these comparisons are written as the LIKE that people know. Each has what goes around the text. */
const AS_LIKE: readonly (readonly [label: string, like: string, before: string])[] = [
  ['starts with', 'is like', ''],
  ['does not start with', 'is not like', ''],
  ['contains', 'is like', '%'],
  ['does not contain', 'is not like', '%'],
];

const matcher = new TemplateMatcher(SQL_COMPARISONS, parseSqlValue);

/** Lists the comparisons of SQL that suit a type. */
export function sqlComparisonsFor(type: ValueType): Comparison[] {
  return SQL_COMPARISONS.filter(({ types }) => types.includes(type));
}

/** Gives the comparison of SQL that has this label, if there is one. */
export function sqlComparisonNamed(label: string): Comparison | undefined {
  return SQL_COMPARISONS.find((one) => one.label === label);
}

/** Writes one test. The term's left side is SQL of this type, and its values are xBase expressions in `scope`. */
export function writeSqlTerm({ left, comparison, values }: Term, type: ValueType, scope: Scope): string {
  const operand = (text: string): string =>
    precedenceOf(parseSqlValue(text)) <= PRECEDENCE['='] ? `(${text})` : text;
  const trees = values.map((value) => parse(value));
  const constant = trees[0] && spelledText(trees[0]);
  const [, like, before] =
    (constant !== undefined && AS_LIKE.find(([label]) => label === comparison.label)) || [];
  const { templates, pick, values: count } = sqlComparisonNamed(like ?? comparison.label)!;
  const texts = like
    ? [sqlText(`${before}${constant!.replace(/[%_\\]/g, '\\$&')}%`)]
    : trees.map((tree) => operand(plainSql(tree, scope)));
  const sides: Record<string, string | undefined> = {
    L: operand(left),
    V: count === 'list' ? texts.join(', ') : texts[0],
    W: texts[1],
  };
  const template = templates[pick?.({ type, isNullable: true, isValueConstant: true }) ?? 0]!;
  return template.replace(/\b[LVW]\b/g, (placeholder) => sides[placeholder]!);
}

/** Gives a value of SQL as the value line takes it. Only constants and parameters are spelt otherwise there. */
function valueOf(tree: Tree, text: string): string {
  const source = text.slice(tree.at, tree.end);
  if (tree.kind === 'text') return textLiteral(tree.value);
  if (tree.kind === 'logical') return tree.value ? '.T.' : '.F.';
  if (tree.kind === 'sql' && tree.operator === 'PARAMETER') return `m->${source.slice(1).toUpperCase()}`;
  const isDate = tree.kind === 'cast' && tree.operand.kind === 'text' && /^(DATE|TIMESTAMP)\b/i.test(source);
  return (isDate && plainValue(spelledText(tree.operand)!, 'T', DEFAULT_RULES)) || source;
}

/** Gives the comparison that a line of SQL makes, as `writeSqlTerm` takes it, or undefined if it fits none. */
export function readSqlTerm(text: string): Term | undefined {
  const tree = ifPossible(() => parseSqlValue(text));
  const match = tree && matcher.match(tree, text);
  if (!match) return undefined;
  const { comparison, values } = match;
  const left = text.slice(match.left.at, match.left.end);
  const [, start, middle] = /^(%?)([^%_\\]+)%$/.exec((values[0] && spelledText(values[0])) ?? '') ?? [];
  const [label] = AS_LIKE.find(([, like, before]) => like === comparison.label && before === start) ?? [];
  return label
    ? { left, comparison: sqlComparisonNamed(label)!, values: [textLiteral(middle!)] }
    : { left, comparison, values: values.map((value) => valueOf(value, text)) };
}
