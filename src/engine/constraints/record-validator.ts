import { BLANK_DATE } from '../../base/calendar.ts';
import { IniSection, unquoted } from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';
import { fieldProperties } from '../../data/field-properties.ts';
import { fullName, type Field, type RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { hasChanged } from '../../data/writing/records.ts';
import { compileCondition, compileExpression } from '../../query/compile.ts';
import { plainValue } from '../../query/conditions/plain-value.ts';
import { findField } from '../../query/find-name.ts';
import { DEFAULT_RULES, type Rules } from '../../query/rules.ts';
import { literalOf } from '../../query/syntax/print-tree.ts';
import { pictured } from '../../query/values/picture.ts';
import { Template } from '../../query/values/template.ts';
import { assignmentOf, RefusedValue, type Assignment } from '../changes/assignment.ts';
import { keyComparer, keyOf } from '../keys/keys.ts';
import { cellOf, columnOf, fieldColumn, headingOf, shownCell } from '../rows/columns.ts';
import { fieldsIn, recordScope, type RecordScope } from '../rows/record-scope.ts';
import { fitsMask } from './input-mask.ts';

interface Test {
  readonly field: Field | undefined;
  /** The test is run again when one of these fields changes. */
  readonly reads: readonly Field[];
  /** Returns the reason why the scope's current record fails the test, if it does. */
  readonly fault: () => string | undefined;
}

const LIMITS = { minimum: { sign: -1, words: 'at least' }, maximum: { sign: 1, words: 'at most' } };

/** Returns the field properties of a dBASE 7 header as sections of a .rules file. */
function headerSections(table: Table): IniSection[] {
  const byField = new Map<Field, IniSection>();
  for (const { field: index, kind, data } of fieldProperties(table.header)) {
    const field = table.fields[index];
    if (!field || !kind || (kind !== 'required' && (field.kind.isMemo || data.length < field.length)))
      continue;
    const section = byField.get(field) ?? new IniSection(table.path, 'field', 0);
    byField.set(field, section);
    const stored = (): string =>
      literalOf(field.kind.valueType, field.reader.value({ bytes: data, at: -field.offset, recno: 0 }));
    const value = kind === 'required' ? 'on' : stored();
    section.entries.push({ name: 'name', value: field.name, line: 0 });
    if (value !== literalOf(field.kind.valueType === 'T' ? 'T' : 'D', BLANK_DATE))
      section.entries.push({ name: kind, value, line: 0 });
  }
  return [...byField.values()];
}

/**
 * Returns the expression for a limit or default. Numbers, yes and no, and dates as YYYY-MM-DD may be written
 * plainly.
 */
function expressionFor({ kind: { valueType } }: Field, text: string): string {
  const isPlain =
    valueType === 'N' || valueType === 'L' || (valueType !== 'C' && /^(\d{4}-|today$)/i.test(text));
  return (isPlain && plainValue(text, valueType, DEFAULT_RULES)) || text;
}

/**
 * Checks the constraints that concern one record alone, and supplies the defaults of new records. They come
 * from the .rules file, from a database and from a dBASE 7 header.
 */
export class RecordValidator {
  readonly defaults: Assignment[] = [];
  readonly templates = new Map<Field, Template>();
  readonly required = new Set<Field>();
  /** True if a test calls a user's function or reads a variable, so that it may answer differently a moment later. */
  usesProgram = false;
  private readonly tests: Test[] = [];
  /** A database's input masks bind only what is typed, as in Visual FoxPro, so they are kept apart from the tests. */
  private readonly masks: Test[] = [];
  private readonly scope: RecordScope;

  /** `shown` formats dates and numbers in messages. The meaning of a constraint never depends on it. */
  constructor(
    private readonly table: Table,
    sections: readonly IniSection[],
    private readonly shown: Rules,
  ) {
    this.scope = recordScope(table);
    for (const section of [...headerSections(table), ...sections]) {
      if (section.name === 'field') this.addField(section);
      if (section.name === 'check') this.addCondition(section, undefined, section.required('valid'));
    }
  }

  /**
   * Throws for the first constraint that a record breaks, skipping those whose fields are unchanged. If
   * `only` is given, just the constraints that read that field alone are checked, and its input mask with them.
   */
  check(old: RecordBytes | undefined, fresh: RecordBytes, only?: Field): void {
    for (const { field, reads, fault } of only ? [...this.masks, ...this.tests] : this.tests) {
      if (only && (field !== only || reads.some((one) => one !== only))) continue;
      if (old && !reads.some((one) => hasChanged(one, old, fresh))) continue;
      this.scope.cursor.standOn(fresh);
      const reason = fault();
      if (reason !== undefined) throw new RefusedValue(this.table, fresh.recno, field, reason);
    }
  }

  /** Returns a sentence on the first changed value that does not fit its input mask, if there is one. */
  maskFault(old: RecordBytes | undefined, fresh: RecordBytes): string | undefined {
    for (const { field, fault } of this.masks) {
      if (old && !hasChanged(field!, old, fresh)) continue;
      this.scope.cursor.standOn(fresh);
      if (fault() !== undefined)
        return `A new value of ${fullName(field!)} does not fit its input mask, ${this.templates.get(field!)!.picture}.`;
    }
    return undefined;
  }

  /** Makes `defaults` read this record, since one may be worked out from other fields. */
  standOn(record: RecordBytes): void {
    this.scope.cursor.standOn(record);
  }

  private addField(section: IniSection): void {
    const name = unquoted(section.required('name'));
    const field = section.at(section.lineOf('name'), () => findField(this.scope, this.scope.current, name));
    const { cell } = fieldColumn(this.scope.current, field);
    const isFilled = (): boolean => Boolean(cell());
    const add = (key: string, make: (text: string) => Test['fault'], tests = this.tests): void => {
      const text = section.text(key);
      if (text === undefined) return;
      const fault = section.at(section.lineOf(key), () => make(text));
      tests.push({ field, reads: [field], fault: () => (isFilled() ? fault() : undefined) });
    };
    if (section.flag('required')) {
      this.required.add(field);
      this.tests.push({
        field,
        reads: [field],
        fault: () => (isFilled() ? undefined : 'A value is required.'),
      });
    }
    add('minimum', (text) => this.limitTest(field, text, LIMITS.minimum));
    add('maximum', (text) => this.limitTest(field, text, LIMITS.maximum));
    add('picture', (text) => this.pictureTest(field, unquoted(text)));
    add('mask', (text) => this.pictureTest(field, text, fitsMask), this.masks);
    const [standard, valid] = [section.text('default'), section.text('valid')];
    if (standard !== undefined && !field.counter)
      this.defaults.push(
        section.at(section.lineOf('default'), () =>
          assignmentOf(field, expressionFor(field, standard), this.scope),
        ),
      );
    if (valid !== undefined) this.addCondition(section, field, valid);
  }

  private addCondition(section: IniSection, field: Field | undefined, valid: string): void {
    const { holds } = section.at(section.lineOf('valid'), () => compileCondition(valid, this.scope));
    // As in SQL, a condition that is NULL has not failed.
    const { value, usesProgram } = compileExpression(valid, this.scope);
    this.usesProgram ||= Boolean(usesProgram);
    const says = section.text('says');
    const own =
      says === undefined ? () => section.text('message') : compileExpression(says, this.scope).value;
    const message = (): string =>
      String(own() ?? '')
        .trim()
        .replace(/(?<=[^.!?])$/, '.') || `The rule ${valid} does not hold.`;
    const reads = [...(field ? [field] : []), ...fieldsIn(valid, this.table)];
    this.tests.push({ field, reads, fault: () => (holds() || value() === null ? undefined : message()) });
  }

  private limitTest(field: Field, text: string, { sign, words }: typeof LIMITS.minimum): Test['fault'] {
    const own = compileExpression(field.name, this.scope);
    const given = assignmentOf(field, expressionFor(field, text), this.scope).expression!;
    const conversion = given.type === own.type ? '' : own.type === 'T' ? 'DTOT' : 'TTOD';
    const limit = conversion ? compileExpression(`${conversion}(${given.text})`, this.scope) : given;
    this.usesProgram ||= Boolean(limit.usesProgram);
    const compare = keyComparer(own, this.scope);
    const heading = headingOf(own);
    return () => {
      const [value, bound] = [keyOf(own), keyOf(limit)];
      if (bound === null || Math.sign(compare(value, bound)) !== sign) return undefined;
      const [has, wants] = [value, bound].map((key) => shownCell(cellOf(key, heading), heading, this.shown));
      return `It must be ${words} ${wants}, and ${has} is not.`;
    };
  }

  private pictureTest(
    field: Field,
    picture: string,
    fits = (template: Template, text: string): boolean => template.fits(text),
  ): Test['fault'] {
    const { cell, type, expression } = columnOf(compileExpression(field.name, this.scope));
    const template = new Template(picture);
    if (type !== 'C' && type !== 'N')
      throw new UserError('A picture is for text or a number. Remove the line.');
    this.templates.set(field, template);
    const fitsNumber = (): boolean => {
      const text = pictured(
        { type, value: Math.abs(Number(cell())) },
        template.places,
        DEFAULT_RULES,
        expression,
      );
      return /\d/.test(text) && Number(text.replace(/[^\d.]/g, '')) === Math.abs(Number(cell()));
    };
    return () =>
      (type === 'C' ? fits(template, cell()!) : fitsNumber())
        ? undefined
        : `It must have the form ${picture}, and "${cell()}" does not.`;
  }
}
