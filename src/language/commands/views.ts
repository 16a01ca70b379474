// SET FIELDS narrows the fields that commands work on, and SET VIEW opens the tables of one of dBASE IV's queries.
import { basename, extname } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { isLike } from '../../query/values/text.ts';
import { findNamedField, readFieldName, type FieldList } from '../clauses/field-list.ts';
import { commandTable, withoutClauses } from '../command.ts';
import { CalculatedValue } from '../expressions/listed-names.ts';
import { call } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { ListedField } from '../tables/fields-list.ts';
import { asText } from '../values/datum.ts';

function entryOf(machine: Machine, pointer: Pointer, field: Field, isReadOnly: boolean): ListedField {
  const text = `${pointer.alias}->${field.name}`;
  return { title: field.name, text, value: machine.formula(text), pointer, field, isReadOnly };
}

function readEntry(reader: Reader): () => ListedField {
  const { machine } = reader;
  const title = reader
    .match(/^\w+\s*=/)
    ?.replace(/\s*=/, '')
    .toUpperCase();
  if (title !== undefined) {
    const value = reader.formula();
    return () => ({
      title,
      text: value.text,
      value: new CalculatedValue(value),
      pointer: machine.areas.here,
      field: undefined,
      isReadOnly: true,
    });
  }
  const name = readFieldName(reader);
  const isReadOnly = reader.match(/^\/R\b/i) !== undefined;
  return () => {
    const { pointer, field } = findNamedField(machine, name);
    return entryOf(machine, pointer, field, isReadOnly);
  };
}

function readEntries(reader: Reader): () => ListedField[] {
  const { machine } = reader;
  if (reader.ahead.startsWith('(')) {
    // FoxPro takes the list from an expression, so that a program can put back what SET("FIELDS", 1) gave it.
    const list = reader.formula();
    return () => {
      const inner = new Reader(machine, reader.line, asText(list.now()).trim());
      const entries = inner.isDone ? () => [] : readEntries(inner);
      inner.end();
      return entries();
    };
  }
  if (!reader.match(/^ALL\b(?!\s*(,|->|=))/i)) {
    const entries = reader.list(readEntry);
    return () => entries.map((entry) => entry());
  }
  const sense = reader.word('LIKE', 'EXCEPT');
  const pattern = sense ? reader.rest().toUpperCase() : '*';
  return () => {
    const pointer = machine.areas.here;
    return pointer.table.fields
      .filter(({ name }) => isLike(pattern, name.toUpperCase()) !== (sense === 'EXCEPT'))
      .map((field) => entryOf(machine, pointer, field, false));
  };
}

/** Changes the list. Expressions are then read again, since their names may have other meanings. */
function setFields({ fieldsList, areas }: Machine, isOn: boolean, entries = fieldsList.entries): void {
  if (isOn || fieldsList.isOn) areas.generation++;
  [fieldsList.isOn, fieldsList.entries] = [isOn, entries];
}

function clearFields(machine: Machine): void {
  setFields(machine, false, []);
}

/** Reads SET FIELDS. As in dBASE, each TO adds to the list and turns it on. */
function readSetFields(reader: Reader, machine: Machine): Statement {
  const { fieldsList } = machine;
  const word = reader.expect('ON', 'OFF', 'TO');
  if (word !== 'TO') return () => setFields(machine, word === 'ON');
  if (reader.isDone) return () => clearFields(machine);
  const entries = readEntries(reader);
  return () => {
    fieldsList.isOn = true;
    const kept = fieldsList.shown ?? [];
    const isNew = ({ title, text }: ListedField): boolean =>
      !kept.some((old) => old.title === title && old.text === text);
    const added = entries();
    if (added.length === 0) clearFields(machine);
    else setFields(machine, true, [...kept, ...added.filter(isNew)]);
  };
}

/** Gives the fields of SET FIELDS to a command that copies the selected table, or undefined if there is no list. */
export function listedForCopy({ fieldsList: { shown }, areas }: Machine): FieldList | undefined {
  const other = shown?.find(({ pointer, field }) => !field || pointer !== areas.current);
  if (other)
    throw new UserError(
      `SET FIELDS lists ${other.title}, and only the fields of ${areas.here.alias} can be copied. Add a FIELDS clause.`,
      'unsupported',
    );
  return shown && (() => shown.map(({ field }) => field!));
}

function refuseUnreadView(path: string): void {
  if (extname(path).toLowerCase() !== '.qbe')
    throw new UserError(
      `The view ${basename(path)} is not supported, since only .qbe views are read. Open its tables with USE and SET RELATION.`,
      'unsupported',
    );
}

/** A .qbe file starts with the program that opens its tables. The design follows a Ctrl+Z, and is not needed. */
function readSetView(reader: Reader, machine: Machine): Statement {
  reader.expect('TO');
  const name = reader.named();
  const find = (typed: string): string => {
    if (/\.vue$/i.test(typed)) refuseUnreadView(typed);
    const path = machine.folders.existing(typed, ['.qbe', '.vue'], 'view');
    refuseUnreadView(path);
    return path;
  };
  if (name.written) reader.checks.push(() => void find(name.written!));
  return function* () {
    const path = find(yield* name());
    clearFields(machine);
    yield* call(machine, machine.loader.sources.read(path).entry, []);
  };
}

/** The commands for lists of fields and for views. */
export const VIEWS = commandTable({
  'SET FIELDS': {
    usage: 'TO [field | name = value, ... | ALL [LIKE | EXCEPT pattern]] | ON | OFF',
    help: 'Adds to the fields that LIST, DISPLAY, BROWSE, EDIT and COPY take when they name none',
    example: ['SET FIELDS TO ITEM, TWICE = QTY * 2; DISPLAY OFF', 'ITEM TWICE Mask 4'],
    read: readSetFields,
  },
  'CLEAR FIELDS': {
    help: 'Empties that list',
    example: ['SET FIELDS TO ITEM; CLEAR FIELDS; SET FIELDS TO QTY; DISPLAY OFF', 'QTY 2'],
    read: withoutClauses(clearFields),
  },
  'SET VIEW': {
    usage: 'TO file',
    help: "Opens the tables, filter and fields of one of dBASE IV's .qbe queries",
    example: ['=STRTOFILE("USE bins", "b.qbe"); SET VIEW TO b; ? ALIAS()', 'BINS'],
    read: readSetView,
  },
});
