import { Cursor } from '../../data/cursor.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { AreaAccess } from '../../query/operands.ts';
import { DEFAULT_RULES, type Rules } from '../../query/rules.ts';
import { scopeWithoutTables, type Scope } from '../../query/scope.ts';
import { parsed, type Parsed } from '../../query/syntax/parsed.ts';
import { childrenOf, namesIn, type Tree } from '../../query/syntax/tree.ts';
import { aliasOfFile, programOf } from '../connection.ts';

/** A scope with one table and no relations. */
export interface RecordScope extends Scope {
  readonly current: AreaAccess;
  /** Expressions read the record that this cursor stands on, which may be in the file or in memory. */
  readonly cursor: Cursor;
}

/** Gives a scope for one table alone, by default under the settings that are the same for everyone. */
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

/** Gives the table's fields on which an expression's value can depend. */
export function fieldsIn(expression: string | Parsed, table: Table): readonly Field[] {
  const { tree } = parsed(expression);
  return evaluatesText(tree)
    ? table.fields
    : namesIn(tree).flatMap(({ name }) => table.fieldNamed(name) ?? []);
}
