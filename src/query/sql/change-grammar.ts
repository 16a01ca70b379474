// The grammar of INSERT, UPDATE and DELETE, and of the statements that begin and end a transaction.
import type {
  ChangeStatement,
  ColumnValue,
  Insert,
  RowEdit,
  StructureStatement,
  TransactionStatement,
} from './change-statement.ts';
import type { Named } from './query.ts';
import { StructureGrammar } from './structure-grammar.ts';

/** Reads every statement but a query. */
export abstract class ChangeGrammar extends StructureGrammar {
  /** Reads a statement that changes something, or gives undefined if none starts here. */
  protected change(): ChangeStatement | undefined {
    const at = this.LA(1).startOffset;
    const statement = this.maybeOneOf<Insert | RowEdit | StructureStatement | TransactionStatement>({
      INSERT: () => this.insert(),
      UPDATE: () => this.update(),
      DELETE: () => (this.expect('FROM'), this.rowEdit('delete', () => [])),
      CREATE: () => this.create(),
      ALTER: () => this.alter(),
      DROP: () => this.drop(),
      BEGIN: () => this.transaction('begin'),
      'START TRANSACTION': () => ({ kind: 'begin' }),
      COMMIT: () => this.transaction('commit'),
      END: () => this.transaction('commit'),
      ROLLBACK: () => this.transaction('rollback'),
    });
    return statement && { ...statement, at };
  }

  private transaction(kind: TransactionStatement['kind']): TransactionStatement {
    this.accept('TRANSACTION', 'WORK');
    return { kind };
  }

  private columnValue(): ColumnValue {
    return this.accept('DEFAULT') ? undefined : this.value();
  }

  private insert(): Insert {
    this.expect('INTO');
    const table = this.targetTable();
    if (this.accept('DEFAULT VALUES')) return { kind: 'insert', table, columns: [], source: { rows: [[]] } };
    const seesQuery = (): boolean =>
      ['SELECT', 'WITH', '( SELECT', '( WITH', '( ('].some((start) => this.sees(start));
    const columns = this.sees('(') && !seesQuery() ? this.columnList() : undefined;
    if (seesQuery()) return { kind: 'insert', table, columns, source: { query: this.part(this.query) } };
    if (!this.accept('VALUES')) this.missing('VALUES or SELECT');
    const rows = this.commaList(() => this.listInParentheses(() => this.columnValue()));
    return { kind: 'insert', table, columns, source: { rows } };
  }

  private update(): RowEdit {
    const column = (): Named => {
      const first = this.nameOf('a column');
      return this.accept('.') ? this.nameOf('a column') : first;
    };
    return this.rowEdit('update', () => {
      this.expect('SET');
      return this.commaList(() => ({ column: column(), value: (this.expect('='), this.columnValue()) }));
    });
  }

  private rowEdit(kind: RowEdit['kind'], readAssignments: () => RowEdit['assignments']): RowEdit {
    const table = this.targetTable();
    // A last word is never taken for an alias, or "DELETE FROM t WERE" would delete every row.
    const seesAlias = this.seesName && /^(SET|WHERE)$/i.test(this.LA(2).image) && !this.sees('SET');
    const alias = this.accept('AS') || seesAlias ? this.nameOf('an alias').name : undefined;
    const assignments = readAssignments();
    return { kind, table, alias, assignments, where: this.accept('WHERE') ? this.value() : undefined };
  }
}
