// This file spells names, constants and plain expressions as standard SQL.
import { BLANK_DATE, clockTime, dayOf, isoDate } from '../../base/calendar.ts';
import { compileExpression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { KEYWORDS, sqlText } from '../../query/sql/sql-tokens.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import { mapChildren, type Name, type Tree } from '../../query/syntax/tree.ts';

const RESERVED = /^(AND|OR|NOT|INTO|TO|SET|WHER|ORDE|GROU|HAVIN?|DESCE\w*|ASCE\w*|NOCONSOLE|PLAIN|NOWAIT)$/i;
/** These functions of xBase go by another name in SQL, where their own means something else. */
const RENAMED: Readonly<Record<string, string>> = { TRIM: 'RTRIM', LOG: 'LN' };
const OPERATORS: Readonly<Record<string, string>> = { '.AND.': 'AND', '.OR.': 'OR', '.NOT.': 'NOT ' };

/** Writes the name of a table, a field or a column, in quotes if it needs them. */
export function sqlName(name: string): string {
  const isPlain =
    /^[A-Z_]\w*$/i.test(name) && !Object.hasOwn(KEYWORDS, name.toUpperCase()) && !RESERVED.test(name);
  return isPlain ? name : `"${name.replaceAll('"', '""')}"`;
}

/** Writes a field with its table, in small letters. */
export function sqlField(alias: string, name: string): string {
  const small = (word: string): string => sqlName(word.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
  return `${small(alias)}.${small(name)}`;
}

function dateSql(tree: Tree, scope: Scope): string {
  const { type, value } = compileExpression({ text: '', tree }, scope);
  const moment = Number(value());
  if (moment === BLANK_DATE) return type === 'D' ? '{}' : '{/:}';
  return type === 'D'
    ? `DATE '${isoDate(moment)}'`
    : `TIMESTAMP '${isoDate(dayOf(moment))} ${clockTime(moment)}'`;
}

/** Writes one node of an xBase expression as SQL. `inner` writes the nodes under it. */
export function nodeSql(tree: Tree, scope: Scope, inner: (child: Tree) => string): string {
  switch (tree.kind) {
    case 'text':
      return sqlText(tree.value);
    case 'number':
      return tree.digits;
    case 'date':
      return dateSql(tree, scope);
    case 'logical':
      return tree.value ? 'TRUE' : 'FALSE';
    case 'null':
      return 'NULL';
    case 'prefix':
      // Two hyphens would start a comment.
      return `${OPERATORS[tree.operator] ?? tree.operator}${inner(tree.operand)}`.replace(/^--/, '- -');
    case 'chain':
      return (
        inner(tree.first) +
        tree.links
          .map(({ operator, operand }) => ` ${OPERATORS[operator] ?? operator} ${inner(operand)}`)
          .join('')
      );
    case 'call':
      return `${RENAMED[tree.name] ?? tree.name}(${tree.args.map(inner).join(', ')})`;
    default:
      return printTree(
        mapChildren(tree, (child) => ({ ...child, kind: 'name', alias: undefined, name: inner(child) })),
      );
  }
}

/** Writes an xBase expression as SQL word for word, so its fields have SQL's blanks. A variable becomes a parameter. */
export function plainSql(tree: Tree, scope: Scope): string {
  const nameSql = ({ alias, name }: Name): string =>
    alias?.toUpperCase() === 'M' ? `:${name.toLowerCase()}` : sqlField(alias ?? scope.current!.alias, name);
  return tree.kind === 'name' ? nameSql(tree) : nodeSql(tree, scope, (child) => plainSql(child, scope));
}
