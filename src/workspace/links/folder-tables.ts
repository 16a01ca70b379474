import { attempt, UserError } from '../../base/user-error.ts';
import type { Table } from '../../data/table.ts';
import { aliasOfFile, type Connection } from '../../engine/connection.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';

/** Each open table takes up to two file descriptors, and some systems allow a process only 256. */
const MOST_OPEN = 48;

/** Opens tables for the search for links, read-only and without warnings, and keeps a bounded number of them open. */
export class FolderTables {
  private readonly opened = new Map<string, Table | UserError>();

  constructor(readonly connection: Connection) {}

  /** Gives the table, or the error that opening it caused. It stays open at least until `trim` is called. */
  tryToOpen(path: string): Table | UserError {
    const table =
      this.opened.get(path) ?? attempt(() => this.connection.access.openTable(path, { isReadOnly: true }));
    this.opened.delete(path);
    this.opened.set(path, table);
    return table;
  }

  /** Gives the table, and throws if it cannot be opened. */
  open(path: string): Table {
    const table = this.tryToOpen(path);
    if (table instanceof UserError) throw table;
    return table;
  }

  /** Gives a scope in which an expression can name the fields of this table alone. */
  scopeOf(path: string): RowScope {
    return new RowScope(this.connection, this.connection.newArea(aliasOfFile(path), this.open(path)));
  }

  /** Closes the tables that were used longest ago, until only `most` are open. */
  trim(most = MOST_OPEN): void {
    for (const [path, table] of this.opened) {
      if (this.opened.size <= most) return;
      if (!(table instanceof UserError)) table.close();
      this.opened.delete(path);
    }
  }
}
