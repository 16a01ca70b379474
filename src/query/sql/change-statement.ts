// The statements of SQL that change records or tables, as they were written.
import type { Tree } from '../syntax/tree.ts';
import type { Named, Query } from './query.ts';

/** A value for a column. It is undefined where the word DEFAULT stands. */
export type ColumnValue = Tree | undefined;

/** INSERT. Without `columns`, the values are for all the fields in their order. */
export interface Insert {
  readonly kind: 'insert';
  readonly table: Named;
  readonly columns: readonly Named[] | undefined;
  readonly source: { readonly rows: readonly (readonly ColumnValue[])[] } | { readonly query: Query };
}

/** UPDATE or DELETE. Only an update has assignments. */
export interface RowEdit {
  readonly kind: 'update' | 'delete';
  readonly table: Named;
  readonly alias: string | undefined;
  readonly assignments: readonly { readonly column: Named; readonly value: ColumnValue }[];
  readonly where: Tree | undefined;
}

/** A column's type, such as NUMERIC(10, 2). Its name is in capitals, with one blank between its words. */
export interface ColumnType extends Named {
  readonly sizes: readonly number[];
}

/** One column of CREATE TABLE or ALTER TABLE. `isNullable` is undefined if neither NULL nor NOT NULL is written. */
export interface ColumnDefinition extends Named {
  readonly type: ColumnType;
  readonly isNullable?: boolean | undefined;
  readonly isCounter?: boolean | undefined;
  readonly defaultValue?: Tree | undefined;
}

/** REFERENCES. An action is in lower case, such as `cascade` or `set null`. */
export interface Reference {
  readonly kind: 'references';
  readonly columns: readonly Named[];
  readonly parent: Named;
  readonly parentColumns: readonly Named[] | undefined;
  readonly onDelete: string | undefined;
  readonly onUpdate: string | undefined;
}

/** A constraint, whether it was written beside a column or by itself. */
export type Constraint =
  | { readonly kind: 'primary' | 'unique'; readonly columns: readonly Named[] }
  | { readonly kind: 'check'; readonly condition: Tree; readonly message: string | undefined }
  | Reference;

/** Columns and constraints, as CREATE TABLE lists them and ALTER TABLE adds them. */
export interface Definitions {
  readonly columns: ColumnDefinition[];
  readonly constraints: Constraint[];
}

/** CREATE TABLE, from a list of columns or from the rows of a query. */
export interface CreateTable extends Definitions {
  readonly kind: 'createTable';
  readonly table: Named;
  readonly mayExist: boolean;
  readonly query: Query | undefined;
}

/** What ALTER COLUMN changes. Whatever is undefined stays, and a default of `null` is dropped. */
export interface ColumnAlteration {
  readonly kind: 'alter';
  readonly column: Named;
  readonly type?: ColumnType | undefined;
  readonly isNullable?: boolean | undefined;
  readonly defaultValue?: Tree | null | undefined;
}

/** One action of ALTER TABLE. */
export type Alteration =
  | (Definitions & { readonly kind: 'add'; readonly mayExist: boolean })
  | { readonly kind: 'drop'; readonly column: Named; readonly mayBeMissing: boolean }
  | { readonly kind: 'rename'; readonly column: Named; readonly to: Named }
  | ColumnAlteration;

/** ALTER TABLE, for the fields and the constraints. */
export interface AlterTable {
  readonly kind: 'alterTable';
  readonly table: Named;
  readonly alterations: readonly Alteration[];
}

/** ALTER TABLE ... RENAME TO. */
export interface RenameTable {
  readonly kind: 'renameTable';
  readonly table: Named;
  readonly to: Named;
}

/** CREATE INDEX. */
export interface CreateIndex {
  readonly kind: 'createIndex';
  readonly index: Named;
  readonly table: Named;
  readonly keys: readonly { readonly tree: Tree; readonly isDescending: boolean }[];
  readonly isUnique: boolean;
  readonly mayExist: boolean;
}

/** DROP TABLE. */
export interface DropTable {
  readonly kind: 'dropTable';
  readonly table: Named;
  readonly mayBeMissing: boolean;
}

/** DROP INDEX. Without a table, the index is looked for in the whole folder. */
export interface DropIndex {
  readonly kind: 'dropIndex';
  readonly index: Named;
  readonly table: Named | undefined;
  readonly mayBeMissing: boolean;
}

/** A statement that creates, alters or removes a table or an index. */
export type StructureStatement = CreateTable | AlterTable | RenameTable | CreateIndex | DropTable | DropIndex;

/** BEGIN, COMMIT or ROLLBACK. */
export interface TransactionStatement {
  readonly kind: 'begin' | 'commit' | 'rollback';
}

/** Any statement but a query. `at` is where it starts in the text. */
export type ChangeStatement = (Insert | RowEdit | StructureStatement | TransactionStatement) & {
  readonly at: number;
};
