import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { RecordBuffer } from '../../engine/buffer/record-buffer.ts';
import { whyFixed } from '../../engine/changes/assignment.ts';
import type { PlanExpression } from '../../engine/plans/plan.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { contentOf, loadedContent, saveContent } from '../../exchange/field-files.ts';
import { compileExpression } from '../../query/compile.ts';
import { isEmptyValue } from '../../query/functions/tests.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import { outputPath } from '../clauses/destination.ts';
import { runNow, type Steps } from '../steps.ts';
import { fieldDatum, storableFor } from '../tables/field-values.ts';
import { asTagged, asText, datumOf, needs, plainText, type Datum } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';
import type { OwnTable } from './own-table.ts';
import type { SelectedColumn } from './select.ts';

/** What a field needs of its rowset. */
export interface FieldOwner {
  readonly own: OwnTable;
  readonly buffer: RecordBuffer;
  /** This is set while the fields take what is to be looked for, in place of a row's values. */
  readonly sought: Map<RowField, Datum> | undefined;
  /** Marks the row as modified, or throws if there is no row that can be changed. */
  touch(): Steps;
  setField(field: Field, value: Datum): void;
  lookupOf(source: Datum): Lookup | undefined;
}

/** Another table's rows, whose first column is the key and whose second is what people see. */
export interface Lookup {
  readonly choices: () => readonly { readonly key: Datum; readonly label: Datum }[];
  readonly labelOf: (key: Datum) => Datum | undefined;
  /** Gives its rowset, standing on the row of this key. */
  readonly rowsetAt: (key: Datum) => Instance;
}

/** Gives a value for comparing, in which trailing blanks do not count. */
export function bareValue(datum: Datum): unknown {
  return datum?.type === 'C' ? trimBlanks(asText(datum)) : datum?.value;
}

/** Tells whether two values are equal, apart from trailing blanks. */
export function isSameDatum(a: Datum, b: Datum): boolean {
  return bareValue(a) === bareValue(b);
}

/** A column of a rowset. One that a program makes has no column, and gets its value from beforeGetValue. */
export class RowField extends Instance {
  owner: FieldOwner | undefined;
  column: SelectedColumn | undefined;
  lookup: Lookup | undefined;
  private ownValue: Datum = null;
  private calculated:
    | {
        readonly table: Table;
        readonly expression: PlanExpression;
        readonly value: (record: RecordBytes) => Datum;
      }
    | undefined;
  private isBeingRead = false;

  constructor() {
    super('FIELD');
    this.put({ fieldName: '', readOnly: false, required: false, lookupSQL: '' });
    this.declare('beforeGetValue canChange onChange');
  }

  /** Gives the table's field, or undefined for a calculated one. */
  get field(): Field | undefined {
    return this.column?.fieldName ? this.owner?.own.table.fieldNamed(this.column.fieldName) : undefined;
  }

  get whyFixed(): string | undefined {
    const { field, column } = this;
    const isFixed = this.flag('readOnly') || (!field && (column ?? this.get('BEFOREGETVALUE')));
    return isFixed ? `${this.text('fieldName')} can only be read.` : field && whyFixed(field);
  }

  /** Gives the value as the table holds it. */
  get stored(): Datum {
    const { owner, field, column } = this;
    if (owner?.sought) return owner.sought.get(this) ?? null;
    if (!owner || !column) return this.ownValue;
    return field ? fieldDatum(field, owner.buffer) : this.calculate(owner, column);
  }

  /** Gives the value as people and programs see it. */
  get shown(): Datum {
    if (this.get('BEFOREGETVALUE') && !this.isBeingRead) {
      this.isBeingRead = true;
      try {
        return runNow(this.fire('beforeGetValue')) ?? null;
      } finally {
        this.isBeingRead = false;
      }
    }
    const { stored, lookup } = this;
    if (!lookup) return stored;
    return (
      lookup.labelOf(stored) ??
      datumOf(stored && isEmptyValue(asTagged(stored).value) ? '' : plainText(stored, DEFAULT_RULES))
    );
  }

  /** Sets the value from what people see, which for a lookup is not what is stored. */
  *change(value: Datum): Steps {
    const { owner } = this;
    if (owner?.sought) return void owner.sought.set(this, this.keyFor(value));
    if (this.whyFixed) throw new UserError(this.whyFixed);
    if (!(yield* this.allows('canChange', value))) return;
    yield* this.store(this.keyFor(value));
    yield* this.fire('onChange');
  }

  *store(value: Datum): Steps {
    const { owner, field } = this;
    if (!owner || !field) return void (this.ownValue = value);
    storableFor(owner.own.table, field, value);
    yield* owner.touch();
    owner.setField(field, value);
  }

  protected override members(): Members {
    const lookupSource =
      (name: string) =>
      (source: Datum): void => {
        this.lookup = this.owner?.lookupOf(source);
        this.properties.set(name, source);
      };
    return {
      ...super.members(),
      value: { get: () => this.shown, set: (value) => this.change(value) },
      length: {
        get: () => this.described?.length ?? this.properties.get('LENGTH') ?? 0,
        set: (length) => void this.put({ length }),
      },
      copyToFile: (name) => this.copyToFile(asText(name)),
      replaceFromFile: (name, isAdded) => this.replaceFromFile(asText(name), isAdded?.value === true),
      decimalLength: { get: () => this.described?.decimals ?? 0 },
      type: { get: () => this.described?.kind.title.toUpperCase() ?? 'CALCULATED' },
      lookupSQL: { get: () => this.properties.get('LOOKUPSQL'), set: lookupSource('LOOKUPSQL') },
      lookupRowset: { get: () => this.lookup?.rowsetAt(this.stored), set: lookupSource('LOOKUPROWSET') },
    };
  }

  /** Gives the field whose type and length this one reports. */
  private get described(): Field | undefined {
    return this.field ?? this.column?.origin;
  }

  private get place(): { owner: FieldOwner; field: Field } {
    const { owner, field } = this;
    if (owner && field) return { owner, field };
    throw new UserError(`${this.text('fieldName')} is calculated, so it holds no file.`);
  }

  private *copyToFile(name: string): Steps {
    const { owner, field } = this.place;
    const { machine, table } = owner.own;
    const content = contentOf(table, field, owner.buffer);
    yield* saveContent(machine.workspace, content, outputPath(machine, name, ''), true);
  }

  private *replaceFromFile(name: string, isAdded: boolean): Steps {
    if (this.whyFixed) throw new UserError(this.whyFixed);
    const { owner, field } = this.place;
    const { machine, table } = owner.own;
    const content = loadedContent(machine.workspace, field, machine.folders.existing(name, [], 'file'));
    const bytes = Buffer.concat([...(isAdded ? [contentOf(table, field, owner.buffer)] : []), content]);
    const value = field.kind.isBinary
      ? bytes.toString('latin1')
      : table.codePage.decode(bytes, 0, bytes.length);
    yield* this.store({ type: 'C', value, bytes });
  }

  private keyFor(value: Datum): Datum {
    const choices = this.lookup?.choices();
    if (!choices || value === null) return value;
    // Of two rows with one label, the key tells which is meant.
    const choice =
      choices.find(({ label }) => label === value) ??
      choices.find(({ label }) => isSameDatum(label, value)) ??
      choices.find(({ key }) => isSameDatum(key, value));
    if (choice || isEmptyValue(asTagged(value).value)) return choice?.key ?? null;
    throw new UserError(
      `"${excerpt(plainText(value, DEFAULT_RULES).trim())}" is not among the choices for ${this.text('fieldName')}.`,
    );
  }

  private calculate({ own: { table, machine }, buffer }: FieldOwner, { expression }: SelectedColumn): Datum {
    if (this.calculated?.table !== table || this.calculated.expression !== expression) {
      const scope = recordScope(table, machine.settings);
      const { type, value, decimals } = compileExpression(expression, { ...scope, ...expression.context });
      const valueOn = (record: RecordBytes): Datum => {
        scope.cursor.standOn(record);
        const found = value();
        return found === null ? null : { type, value: found, decimals };
      };
      this.calculated = { table, expression, value: valueOn };
    }
    return this.calculated.value(buffer);
  }
}

/** Gives the field that a value is, or throws. */
export function asRowField(datum: Datum): RowField {
  if (datum instanceof RowField) return datum;
  throw needs('A field', datum);
}
