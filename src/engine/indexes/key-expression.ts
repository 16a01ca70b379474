// This file compiles a tag's key and condition with the ordinary expression compiler, under one set of key
// rules.
import { attempt, UserError } from '../../base/user-error.ts';
import type { RecordBytes } from '../../data/field.ts';
import type { KeyFacts, KeyValue } from '../../data/indexes/key-encodings.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord } from '../../data/writing/records.ts';
import { compileCondition, compileExpression, type Condition, type Expression } from '../../query/compile.ts';
import type { DialectRules } from '../../query/dialects.ts';
import { bytesOfText, fieldAsBytes } from '../../query/text-as-bytes.ts';
import { keyOf } from '../keys/keys.ts';
import { recordScope, type RecordScope } from '../rows/record-scope.ts';
import { evaluationRules, type KeyRules } from './key-rules.ts';
import { ownText } from './key-text.ts';

/** The values of these functions change by themselves, so no key that uses one can be found again. */
export const NONDETERMINISTIC = /\b(DATE|DATETIME|TIME|SECONDS|RAND|RECCOUNT|LASTREC)\s*\(\s*\)/i;

/** These bytes, repeated, fill a field of each type with as long a value as it can have. */
const FULL_VALUES: Readonly<Record<string, string>> = { N: '1', F: '1', D: '19990915' };

/** The name of one rule of a dialect. */
export type RuleName = keyof DialectRules;

/** A tag's key expression, compiled so that it can be evaluated on the bytes of any record. */
export class KeyExpression {
  readonly expression: Expression;
  readonly facts: KeyFacts;
  /** The length of the key's text on a blank record. `facts.width` is greater where the text is trimmed. */
  readonly leastWidth: number;
  /**
   * The rules of the dialect that the key or its condition consulted. No other rule can alter their values.
   */
  readonly rulesUsed = new Set<RuleName>();
  private readonly scope: RecordScope;
  private readonly read: () => KeyValue | null;

  constructor(
    readonly table: Table,
    text: string,
    private readonly rules: KeyRules,
  ) {
    if (NONDETERMINISTIC.test(text))
      throw new UserError(`${text} does not always give the same value for a record.`);
    const dialect = new Proxy(rules.dialect, {
      get: (all, name: RuleName) => (this.rulesUsed.add(name), all[name]),
    });
    this.scope = { ...recordScope(table, evaluationRules(rules)), dialect };
    this.expression = compileExpression(ownText(table, text), this.scope);
    // A bare field gives its bytes in every dialect.
    if (this.expression.source) this.rulesUsed.clear();
    this.read = this.reader();
    const { type, source, decimals } = this.expression;
    const field = source?.field;
    const widths = field && !field.kind.isMemo ? [field.length] : type === 'C' ? this.measure() : [0];
    this.leastWidth = Math.min(...widths);
    this.facts = { type, field, decimals, width: Math.max(...widths) };
  }

  /** Compiles the tag's condition, which then holds or not for the record that `standOn` was given. */
  conditionOf(text: string): Condition {
    return compileCondition(text, this.scope);
  }

  /** Makes this the record on which the key and the condition are evaluated. */
  standOn(record: RecordBytes): void {
    this.scope.cursor.standOn(record);
  }

  /** Gives the key's value for the record that `standOn` was given. Text comes as its bytes. */
  value(): KeyValue | null {
    return this.read();
  }

  /** Measures the key's text on a blank record and on a full one, since TRIM makes its length vary. */
  private measure(): number[] {
    const { header, fields } = this.table;
    return [false, true].map((isFull) => {
      const record = { bytes: blankRecord(header, fields), at: 0, recno: isFull ? 9_999_999 : 1 };
      for (const { kind, type, offset, length } of isFull ? fields : []) {
        const filler = kind.isPlainText ? 'x' : FULL_VALUES[type];
        if (filler) record.bytes.fill(filler, offset, offset + length);
      }
      this.standOn(record);
      const value = attempt(this.read);
      return typeof value === 'string' ? value.length : 0;
    });
  }

  private reader(): () => KeyValue | null {
    const { expression, table, scope } = this;
    if (expression.type !== 'C') return () => keyOf(expression);
    const { name } = expression.source?.field ?? {};
    if (name !== undefined) {
      const { value } = fieldAsBytes(table.fieldNamed(name)!, table.codePage).reader;
      return () => value(scope.cursor);
    }
    if (this.rules.dialect.textUnit === 'bytes') return expression.value;
    return () => {
      const text = expression.value() as string | null;
      return text && bytesOfText(text, table.codePage);
    };
  }
}
