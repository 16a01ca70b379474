// Writes SQL's constraints as sections of a table's .rules file.
import { dirname, resolve } from 'node:path';
import { findFile, stemOf } from '../../base/files/find-file.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { readConstraints } from '../../engine/constraints/constraints-file.ts';
import { withSection } from '../../engine/constraints/edit-constraints.ts';
import type {
  ColumnDefinition,
  Constraint,
  Definitions,
  Reference,
} from '../../query/sql/change-statement.ts';
import type { Named } from '../../query/sql/query.ts';
import { existingPath, faultAt, fieldOf, type ChangeContext } from './change-context.ts';
import { RuleWriter } from './rule-text.ts';

/** A section that is to be added to a .rules file. */
export type NewSection = readonly [name: string, values: Readonly<Record<string, string | undefined>>];

function isPrimary({ name }: Named, constraints: readonly Constraint[]): boolean {
  const isIt = (column: Named): boolean => column.name.toUpperCase() === name.toUpperCase();
  return constraints.some((constraint) => constraint.kind === 'primary' && constraint.columns.some(isIt));
}

/** Tells whether a column may hold NULL. In standard SQL it may unless it says otherwise, and in FoxPro's it may not. */
export function takesNull(
  { isFoxPro }: ChangeContext,
  column: ColumnDefinition,
  constraints: readonly Constraint[],
): boolean {
  return !column.isCounter && !isPrimary(column, constraints) && (column.isNullable ?? !isFoxPro);
}

/**
 * Tells whether NOT NULL needs the rule `required`. That also refuses empty text, so it is left out where the text field
 * refuses NULL by itself.
 */
export function needsRequired({ isFoxPro }: ChangeContext, field: Field, { header }: Table): boolean {
  return !isFoxPro && !field.counter && !(field.kind.valueType === 'C' && header.dialect.isVisualFoxPro);
}

/** Turns the definitions of one statement into sections. */
export class TableRules {
  /** `table` has the fields as they will be, and need not be in the file at `path` yet. */
  constructor(
    private readonly context: ChangeContext,
    private readonly table: Table,
    private readonly path: string,
  ) {}

  /** Gives the sections. The primary key is the first [unique], which is where REFERENCES looks for it. */
  sectionsOf({ columns, constraints }: Definitions): NewSection[] {
    const primary = constraints.filter((constraint) => constraint.kind === 'primary') as (Constraint & {
      readonly columns: readonly Named[];
    })[];
    if (primary[1]) throw faultAt(this.context, primary[1].columns[0]!, 'A table has only one primary key.');
    const older = (primary[0]?.columns ?? [])
      .map((column) => fieldOf(this.context, this.table, column))
      .filter((field) => !columns.some(({ name }) => this.table.fieldNamed(name) === field));
    const ordered = [...primary, ...constraints.filter(({ kind }) => kind !== 'primary')];
    return [
      ...columns.flatMap((column) => this.fieldSections(column, constraints)),
      ...older.map(({ name }): NewSection => ['field', { name, required: 'on' }]),
      ...ordered.map((constraint) => this.sectionOf(constraint, primary[0]?.columns)),
    ];
  }

  private fieldSections(column: ColumnDefinition, constraints: readonly Constraint[]): NewSection[] {
    const { context, table } = this;
    const field = fieldOf(context, table, column);
    const isRequired =
      (isPrimary(column, constraints) && !context.isFoxPro && !field.counter) ||
      (!takesNull(context, column, constraints) && needsRequired(context, field, table));
    const value = column.defaultValue && new RuleWriter(context, table).defaultOf(field, column.defaultValue);
    if (!isRequired && value === undefined) return [];
    return [['field', { name: field.name, required: isRequired ? 'on' : undefined, default: value }]];
  }

  private keyOf(columns: readonly Named[]): string {
    return columns.map((column) => fieldOf(this.context, this.table, column).name).join(', ');
  }

  private sectionOf(constraint: Constraint, ownKey: readonly Named[] | undefined): NewSection {
    if (constraint.kind === 'references') return this.parentSection(constraint, ownKey);
    if (constraint.kind !== 'check') return ['unique', { key: this.keyOf(constraint.columns) }];
    const { condition, message } = constraint;
    const valid = new RuleWriter(this.context, this.table, !this.context.isFoxPro).condition(condition);
    return ['check', { valid, message }];
  }

  private parentSection(reference: Reference, ownKey: readonly Named[] | undefined): NewSection {
    const { context, path } = this;
    const { parent, parentColumns, columns } = reference;
    const isOwn = stemOf(parent.name).toUpperCase() === stemOf(path).toUpperCase();
    const parentPath = isOwn ? path : existingPath(context, parent);
    if (resolve(dirname(parentPath)) !== resolve(dirname(path)))
      throw faultAt(context, parent, 'A parent table must lie in the same folder.');
    const storedKey = (): string | undefined =>
      findFile(parentPath) &&
      readConstraints(parentPath)
        .find(({ name }) => name === 'unique')
        ?.text('key');
    const on =
      parentColumns?.map(({ name }) => name.toUpperCase()).join(', ') ??
      (isOwn && ownKey ? this.keyOf(ownKey) : storedKey());
    if (on === undefined)
      throw faultAt(context, parent, `${parent.name} has no primary key. Name its columns in parentheses.`);
    const action = (written: string | undefined): string | undefined => {
      if (written?.startsWith('set'))
        context.workspace.warn(
          `A rule cannot ${written.toUpperCase()}, so a record of ${parent.name} that has children cannot be deleted or given another key.`,
        );
      return written === 'cascade' ? written : undefined;
    };
    const [onDelete, change] = [action(reference.onDelete), action(reference.onUpdate)];
    return ['parent', { table: stemOf(parentPath), key: this.keyOf(columns), on, delete: onDelete, change }];
  }
}

/** Gives the text of a .rules file with more sections. */
export function withSections(text: string, sections: readonly NewSection[]): string {
  return sections.reduce((done, [name, values]) => withSection(done, name, values), text);
}
