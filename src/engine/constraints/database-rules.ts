// This file sorts the rules, defaults and triggers of a database's table into those that can be run and those that cannot.
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import type { Database, DatabaseField, DatabaseTable, TriggerKind } from '../../data/database.ts';
import { fullName, type Field, type RecordBytes } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord, hasChanged } from '../../data/writing/records.ts';
import { compileCondition, compileExpression } from '../../query/compile.ts';
import { conjunctsOf } from '../../query/syntax/build-tree.ts';
import { parse } from '../../query/syntax/parser.ts';
import { assignmentOf, RefusedValue } from '../changes/assignment.ts';
import type { Validator } from '../changes/validator.ts';
import { recordScope, type RecordScope } from '../rows/record-scope.ts';
import { DatabaseSection } from './database-section.ts';
import { maskPicture } from './input-mask.ts';
import type { Omission } from './omissions.ts';

/** Matches a call of the code that Visual FoxPro generates from the relations, which are enforced here in its place. */
const GENERATED_TRIGGER = /^__RI_(INSERT|UPDATE|DELETE)_[^()]*\(\s*\)$/i;
const LONGEST_QUOTED = 60;

/** Gives the trigger that a change to a record fires. As in FoxPro, a recall counts as an insert. */
export function triggerFiredBy(old: RecordBytes | undefined, fresh: RecordBytes): TriggerKind | undefined {
  const wasLive = old !== undefined && old.bytes[old.at] !== DELETE_MARK;
  if (fresh.bytes[fresh.at] === DELETE_MARK) return wasLive ? 'delete' : undefined;
  return wasLive ? 'update' : 'insert';
}

/** Holds what a database asks of each record of one table. */
export class DatabaseRules {
  readonly sections: DatabaseSection[] = [];
  /** These check the triggers that are plain conditions. */
  readonly triggers: Validator['see'][] = [];
  readonly omissions: Omission[] = [];
  private readonly scope: RecordScope;

  constructor(
    private readonly database: Database,
    private readonly entry: DatabaseTable,
    private readonly table: Table,
  ) {
    // A program's function of the same name is not the stored procedure, so no program is in this scope.
    this.scope = { ...recordScope(table), program: undefined };
    for (const properties of entry.fields) {
      const field = table.fieldNamed(properties.name);
      if (field) this.addField(field, properties);
    }
    if (entry.rule !== undefined) this.addTableRule(entry.rule);
    for (const kind of ['insert', 'update', 'delete'] as const) this.addTrigger(kind);
  }

  private addField(field: Field, properties: DatabaseField): void {
    const { rule, message, default: standard } = properties;
    const name = fullName(field);
    const valid = rule && this.runnableCondition(rule);
    if (rule && !valid)
      this.omit(
        'rule',
        `the rule ${excerpt(rule, LONGEST_QUOTED)} for ${name}`,
        (old, fresh) => !old || hasChanged(field, old, fresh),
      );
    const value = standard && this.runnable(standard, (text) => assignmentOf(field, text, this.scope));
    if (standard && !value && !field.counter) {
      const blank = { bytes: blankRecord(this.table.header, this.table.fields), at: 0, recno: 0 };
      const isLeftEmpty: Omission['appliesTo'] = (old, fresh) =>
        !old && (field.isNull?.(fresh) === true || !hasChanged(field, blank, fresh));
      this.omit(
        'default',
        `the default ${excerpt(standard, LONGEST_QUOTED)} for ${name}`,
        isLeftEmpty,
        field,
      );
    }
    const values = { valid, default: value, mask: maskPicture(field, properties) };
    if (Object.values(values).some(Boolean))
      this.addSection('field', { name, ...values, says: valid && this.runnableMessage(message) });
  }

  private addTableRule(rule: string): void {
    const valid = this.runnableCondition(rule);
    if (valid) return this.addSection('check', { valid, says: this.runnableMessage(this.entry.message) });
    const isChecked: Omission['appliesTo'] = (old, fresh) =>
      !old || this.table.fields.some((field) => hasChanged(field, old, fresh));
    this.omit('rule', `the record rule ${excerpt(rule, LONGEST_QUOTED)}`, isChecked);
  }

  private addTrigger(kind: TriggerKind): void {
    const { table, scope, database } = this;
    const trigger = this.entry.triggers[kind];
    if (trigger === undefined) return;
    const tree = attempt(() => parse(trigger));
    const parts =
      tree instanceof UserError ? [trigger] : conjunctsOf(tree).map(({ at, end }) => trigger.slice(at, end));
    const fires: Omission['appliesTo'] = (old, fresh) => triggerFiredBy(old, fresh) === kind;
    for (const part of parts.filter((one) => !GENERATED_TRIGGER.test(one))) {
      const name = `the ${kind} trigger ${excerpt(part, LONGEST_QUOTED)}`;
      const condition = this.runnableCondition(part);
      if (!condition) {
        this.omit('trigger', name, fires);
        continue;
      }
      const { holds } = compileCondition(condition, scope);
      this.triggers.push((old, fresh) => {
        if (!fires(old, fresh)) return;
        scope.cursor.standOn(fresh);
        if (!holds())
          throw new RefusedValue(
            table,
            fresh.recno,
            undefined,
            `In ${database.fileName}, ${name} does not allow this.`,
          );
      });
    }
  }

  /** Gives an expression in a form that compiles, if there is one. It may name its table as the database does. */
  private runnable(text: string, compile: (text: string) => unknown): string | undefined {
    const name = this.entry.name.replace(/\W/g, '_');
    const bare = text.replace(new RegExp(`\\b${name}(\\.|->)`, 'gi'), '');
    return [text, bare].find((one) => !(attempt(() => compile(one)) instanceof UserError));
  }

  private runnableCondition(text: string): string | undefined {
    return this.runnable(text, (one) => compileCondition(one, this.scope));
  }

  private runnableMessage(text: string | undefined): string | undefined {
    return text && this.runnable(text, (one) => compileExpression(one, this.scope));
  }

  private addSection(name: string, values: Readonly<Record<string, string | undefined>>): void {
    this.sections.push(
      new DatabaseSection(`${this.database.fileName}, table ${this.entry.name}`, name, values),
    );
  }

  private omit(kind: Omission['kind'], what: string, appliesTo: Omission['appliesTo'], field?: Field): void {
    const outcome = field ? ', so that field stays empty' : '';
    const text = `${this.table.fileName}: dbfdesk cannot run ${what} of ${this.database.fileName}${outcome}.`;
    this.omissions.push({ kind, text, field, appliesTo });
  }
}
