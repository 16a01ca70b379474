// The names that the columns of a result get, in each dialect.
import { withoutRepeats } from '../../data/build-fields.ts';
import type { SqlDialect } from '../../query/sql/sql-dialects.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import { mapChildren, PRECEDENCE, precedenceOf, type Tree } from '../../query/syntax/tree.ts';
import { boundCallOf, type SourceColumn } from './bind-names.ts';
import { signatureOf } from './bound-trees.ts';
import type { Planning } from './planning.ts';

const LONGEST_NAME = 60;

/** Gives an expression in xBase's words, with each sign in parentheses and no table's name. */
function xbaseText(tree: Tree): string {
  const spelt = (node: Tree): Tree => {
    if (node.kind === 'name') return { ...node, alias: undefined };
    const call = boundCallOf(node);
    if (call && node.kind === 'sql')
      return {
        ...node,
        kind: 'call',
        name: call.name,
        args: node.parts.slice(0, call.argumentCount).map(argumentOf),
      };
    const inner = mapChildren(node, spelt);
    return precedenceOf(node) === PRECEDENCE.sign ? { ...node, kind: 'group', inner } : inner;
  };
  const argumentOf = (node: Tree): Tree =>
    spelt(node.kind === 'sql' && node.operator === 'CASE' ? node.parts[1]! : node);
  return printTree(spelt(tree)).replace(/^COUNT\(\.T\.\)$/, 'COUNT(*)');
}

/** Gives the name of a column that was given none. `written` is its tree before binding, and `place` counts from 0. */
export function nameOfColumn(
  planning: Planning,
  written: Tree,
  bound: Tree,
  place: number,
  columns: readonly SourceColumn[],
): string {
  const fieldOf = (tree: Tree): string | undefined => {
    const signature = signatureOf(tree);
    return columns.find((column) => !column.isRecno && signatureOf(column.tree) === signature)?.name;
  };
  const isName = written.kind === 'name' || written.kind === 'text';
  const field = isName
    ? (fieldOf(bound) ?? (written.kind === 'name' && bound.kind === 'name' ? written.name : undefined))
    : undefined;
  if (field !== undefined) return field;
  const { columnNames } = planning.names.dialect;
  if (columnNames === 'xbase') return xbaseText(bound);
  const call = boundCallOf(bound);
  if (columnNames === 'foxpro' && call && bound.kind === 'sql') {
    const [argument, word] = [
      bound.parts[0]!,
      call.name === 'COUNT' ? `${call.isDistinct ? 'D' : ''}CNT` : call.name,
    ];
    return argument.kind === 'logical' && word === 'CNT'
      ? word
      : `${word}_${fieldOf(argument) ?? `EXP_${place + 1}`}`;
  }
  if (columnNames === 'foxpro') return `EXP_${place + 1}`;
  const text = planning.text.slice(written.at, written.end).replace(/\s+/g, ' ');
  // Readers of JSON put a name of digits before all others.
  return /^\d*$/.test(text) || text.length > LONGEST_NAME ? `column${place + 1}` : text;
}

/** Tells the columns of a statement's result apart. FoxPro ends each of a clashing set in _A, _B and so on. */
export function namedApartIn({ columnNames }: SqlDialect, names: readonly string[]): string[] {
  if (columnNames !== 'foxpro') return withoutRepeats(names);
  const capitals = names.map((name) => name.toUpperCase());
  const lettered = capitals.map((name, place) => {
    const earlier = capitals.slice(0, place).filter((other) => other === name).length;
    return earlier > 0 || capitals.lastIndexOf(name) > place
      ? `${name}_${String.fromCharCode(65 + (earlier % 26))}`
      : name;
  });
  return withoutRepeats(lettered);
}
