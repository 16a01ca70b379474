import { Cursor } from '../../data/cursor.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { AreaAccess } from '../../query/operands.ts';
import { DEFAULT_RULES, type Rules } from '../../query/rules.ts';
import { scopeWithoutTables, type Scope } from '../../query/scope.ts';
import { parse } from '../../query/syntax/parser.ts';
import { childrenOf, namesIn, type Tree } from '../../query/syntax/tree.ts';
import { aliasOfFile, programOf } from '../connection.ts';

export interface RecordScope extends Scope {
  readonly current: AreaAccess;
  /** Stand it on any record, in the file or in memory. */
  readonly cursor: Cursor;
}

/** One table alone, by default under the settings that are the same for everyone. */
export function recordScope(table: Table, rules: Rules = DEFAULT_RULES): RecordScope {
  const cursor = new Cursor(table);
  const current = { alias: aliasOfFile(table.path), table, locate: () => cursor };
  return {
    ...scopeWithoutTables(rules),
    current,
    reachable: [current],
    open: [current],
    cursor,
    program: programOf(table),
  };
}

function evaluatesText(tree: Tree): boolean {
  return (tree.kind === 'call' && /^EVAL/i.test(tree.name)) || childrenOf(tree).some(evaluatesText);
}

/** The table's fields on which an expression's value can depend. */
export function fieldsIn(text: string, table: Table): readonly Field[] {
  const tree = parse(text);
  return evaluatesText(tree)
    ? table.fields
    : namesIn(tree).flatMap(({ name }) => table.fieldNamed(name) ?? []);
}
