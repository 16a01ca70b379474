// This file gives the popups of the SQL designer the fields and the values of a design's tables.
import type { Job } from '../../../base/job.ts';
import type { ValueType } from '../../../base/value.ts';
import { Cursor } from '../../../data/cursor.ts';
import type { Table } from '../../../data/table.ts';
import { aliasOfFile } from '../../../engine/connection.ts';
import type { AreaAccess } from '../../../query/operands.ts';
import { rulesOf } from '../../../query/rules.ts';
import { scopeWithoutTables, type Scope, type Variables } from '../../../query/scope.ts';
import { parseSql } from '../../../query/sql/sql-parser.ts';
import { tableSql, type TableName } from '../../../sql/design/design.ts';
import { SqlRows } from '../../../sql/sql-rows.ts';
import { SqlSession } from '../../../sql/sql-session.ts';
import { parseSqlValue } from '../../../sql/writing/sql-terms.ts';
import type { Page } from '../../../widgets/list-popup.ts';
import type { Workspace } from '../../../workspace/workspace.ts';
import { fieldItems, type FieldPage } from '../../choosers/field-pages.ts';
import { valuesPageOf } from '../../choosers/own-values.ts';
import { openTableNamed } from '../table-names.ts';

/** Gives the name by which a statement refers to a table, in capitals. */
export function aliasOf({ name, alias }: TableName): string {
  return alias?.toUpperCase() ?? aliasOfFile(name);
}

/** Keeps a design's tables open, and checks SQL against them without reading their rows. */
export class DesignTables {
  private readonly session: SqlSession;
  private readonly opened = new Map<string, Table>();

  constructor(
    private readonly workspace: Workspace,
    folder: string,
  ) {
    const openTable = (name: string): Table | undefined => openTableNamed(workspace, folder, name);
    this.session = new SqlSession(workspace, {
      folder,
      dialect: 'standard',
      parameter: () => null,
      openTable,
    });
  }

  /** Checks a query, in which every parameter is NULL, and gives the types of its columns. */
  *typesOf(text: string): Job<ValueType[]> {
    const rows = yield* this.rowsOf(text);
    this.session.release(rows);
    return rows.columns.map(({ type }) => type);
  }

  /** Runs a query, and tells whether it gives any row. */
  *hasRows(text: string): Job<boolean> {
    const rows = yield* this.rowsOf(text);
    try {
      return (yield* rows.selection.count()) > 0;
    } finally {
      this.session.release(rows);
    }
  }

  /** Opens a table, which for a CSV file or a workbook means reading it. */
  *open(table: TableName): Job {
    if (this.opened.has(table.name)) return;
    yield* this.typesOf(`SELECT 1 FROM ${tableSql(table)}`);
    this.opened.set(table.name, this.session.tableNamed(table.name));
  }

  /** Gives a table if it could be opened. */
  tableOf({ name }: TableName): Table | undefined {
    return this.opened.get(name);
  }

  /** Gives a scope in which each table stands on its first record. */
  scopeOf(tables: readonly TableName[], variables: Variables = new Map()): Scope {
    const reachable = tables.flatMap((named): AreaAccess[] => {
      const table = this.tableOf(named);
      if (!table) return [];
      const cursor = new Cursor(table);
      cursor.goTo(1);
      return [{ alias: aliasOf(named), table, locate: () => cursor }];
    });
    return {
      ...scopeWithoutTables(rulesOf(this.workspace.settings)),
      current: reachable[0],
      reachable,
      open: reachable,
      variables,
    };
  }

  fieldPages(scope: Scope): FieldPage[] {
    return scope.reachable.map((area) => ({
      title: area.alias,
      items: fieldItems(this.workspace, scope, area, scope),
      isMany: false,
      isUnderMany: false,
      aliasOnceRelated: () => Promise.resolve(area.alias),
    }));
  }

  /** Lists the values of a field in its own table. Any other expression has no such list. */
  *valuesPage(tables: readonly TableName[], left: string): Job<Page<string> | undefined> {
    const tree = parseSqlValue(left);
    if (tree.kind !== 'name') return undefined;
    const holds = (one: TableName): boolean =>
      tree.alias
        ? aliasOf(one) === tree.alias.toUpperCase()
        : this.tableOf(one)?.fieldNamed(tree.name) !== undefined;
    const named = tables.findLast(holds);
    const table = named && this.tableOf(named);
    const field = table?.fieldNamed(tree.name);
    if (!table || !field || field.kind.isMemo) return undefined;
    return yield* valuesPageOf(
      this.workspace,
      this.workspace.newArea(aliasOf(named), table),
      { key: field.name, title: left },
      this.scopeOf([]),
    );
  }

  close(): void {
    this.session.close();
  }

  private rowsOf(text: string): Job<SqlRows> {
    const [statement] = parseSql(text, 'standard');
    if (statement?.kind !== 'query') throw new Error('A design is always a query.');
    return this.session.select(text, statement.query);
  }
}
