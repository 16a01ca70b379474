// These commands change records. A change to one record is buffered; a range of them is changed whole or not at all.
import { dirname, join, resolve } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted, excerpt } from '../../base/wording.ts';
import { fullName, type Field, type Storable } from '../../data/field.ts';
import { makeChange, type Change } from '../../engine/changes/change.ts';
import { editorOf, type Edit } from '../../engine/changes/edit-rows.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { pack, packText, zap, type Packed } from '../../engine/structure/copy-records.ts';
import type { Rewritten } from '../../engine/structure/rewrite.ts';
import { findField } from '../../query/find-name.ts';
import { joined } from '../../query/values/text.ts';
import { confirmed } from '../clauses/destination.ts';
import { fieldNameIn, findNamedField, readFieldName, type FieldName } from '../clauses/field-list.ts';
import { eachRecord, isOneRecord, RANGE, type Range } from '../clauses/walker.ts';
import { commandTable, withoutClauses, type Command } from '../command.ts';
import { valuesOf, type Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { NAMES, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { insertsRows } from '../sql/statement-text.ts';
import { asJob, type Steps } from '../steps.ts';
import { fieldDatum, storableFor } from '../tables/field-values.ts';
import { asText, datumOf, type Datum } from '../values/datum.ts';
import { List } from '../values/list.ts';
import { readTableName } from './creating.ts';
import { runTableJob } from './indexes.ts';
import { pointerIn, readArea } from './opening.ts';
import { arrayNamed, storing } from './scatter.ts';
import { readSqlCommand } from './sql.ts';

interface Replacement {
  /** The field to change, or an expression that gives its name. */
  readonly field: FieldName | Formula;
  readonly value: Formula;
  readonly isAdditive: boolean;
}

/** Reads one `field WITH value [ADDITIVE]`. */
export function readReplacement(reader: Reader): Replacement {
  const field = reader.ahead.startsWith('(') ? reader.formula() : readFieldName(reader);
  reader.expect('WITH');
  return { field, value: reader.formula(), isAdditive: reader.word('ADDITIVE') !== undefined };
}

function targetOf(machine: Machine, { field }: Replacement): { pointer: Pointer; field: Field } {
  return findNamedField(machine, 'tree' in field ? fieldNameIn(asText(field.now())) : field);
}

function storableOfReplacement(
  { dialect }: Machine,
  pointer: Pointer,
  field: Field,
  { isAdditive }: Replacement,
  value: Datum,
): Storable {
  const whole =
    isAdditive && field.kind.isMemo
      ? datumOf(joined(asText(fieldDatum(field, pointer.locate())), asText(value)))
      : value;
  // dBASE drops decimals to make a number fit, and Clipper refuses it.
  return storableFor(pointer.table, field, whole, !dialect.isClipper || whole?.type !== 'N');
}

/**
 * Changes the current record, and gives 0 if there is none, or else 1. It is locked and read again first, so that
 * QTY WITH QTY + 1 loses no other user's change.
 */
export function* replaceHere(machine: Machine, replacements: readonly Replacement[]): Steps<number> {
  let count = 0;
  for (const replacement of replacements) {
    const { pointer, field } = targetOf(machine, replacement);
    if (!pointer.beginChange()) continue;
    const value = yield* replacement.value.steps();
    pointer.replace(field, storableOfReplacement(machine, pointer, field, replacement, value));
    count = 1;
  }
  return count;
}

/** Applies an edit to every record of a range as one change, and gives the number of records. */
function* editRange(machine: Machine, range: Range, edit: Edit): Steps<number> {
  const { areas, workspace } = machine;
  const pointer = areas.here;
  const { table } = pointer;
  pointer.checkWritable();
  areas.commit();
  const start = pointer.isAtEnd ? 0 : pointer.recordNumber;
  // The record is changed in a copy, which stays put even if a user's function moves the pointer.
  const copy = { bytes: Buffer.alloc(table.header.recordLength), at: 0, recno: 0 };
  function* work(change: Change): Job<number> {
    const part = change.of(table);
    const editCopy = editorOf(part, copy, edit);
    part.writer.lockFile();
    pointer.refresh(true);
    pointer.goTo(start);
    const visit = (): void => {
      const { bytes, at, recno } = pointer.locate();
      bytes.copy(copy.bytes, 0, at, at + copy.bytes.length);
      copy.recno = recno;
      pointer.whileOn(copy, editCopy);
    };
    return yield* asJob(eachRecord(machine, range, visit));
  }
  try {
    return yield* makeChange(workspace, { title: excerpt(machine.calls.frame.line?.text ?? '', 60) }, work);
  } finally {
    for (const one of [pointer, ...pointer.othersOnFile]) one.refresh(true);
  }
}

/** Runs `work` with the area of an IN clause selected. */
function* selecting<T>(machine: Machine, area: (() => Steps<number>) | undefined, work: Steps<T>): Steps<T> {
  const { areas } = machine;
  const { selected } = areas;
  if (area) areas.select(yield* area());
  try {
    return yield* work;
  } finally {
    if (area) areas.select(selected);
  }
}

function* replaceRange(machine: Machine, range: Range, replacements: readonly Replacement[]): Steps<number> {
  const targets = replacements.map((replacement) => targetOf(machine, replacement));
  if (isOneRecord(range) || targets.some(({ pointer }) => pointer !== machine.areas.current))
    return yield* eachRecord(
      machine,
      range,
      function* () {
        yield* replaceHere(machine, replacements);
      },
      'one',
    );
  const assignments = targets.map(({ pointer, field }, index) => {
    const replacement = replacements[index]!;
    return {
      field,
      value: () => storableOfReplacement(machine, pointer, field, replacement, replacement.value.now()),
    };
  });
  return yield* editRange(machine, range, assignments);
}

function readReplace(reader: Reader, machine: Machine): Statement {
  // A field may be named like a clause.
  const leading = /^\w+\s+WITH\b/i.test(reader.ahead) ? reader.list(readReplacement) : undefined;
  const {
    operand = leading,
    IN,
    ...range
  } = reader.clauses({
    ...RANGE,
    IN: readArea,
    operand: () => (leading && reader.end(), reader.list(readReplacement)),
  });
  if (!operand) throw reader.missing('A field, WITH and a value');
  const isPlain = !IN && isOneRecord(range) && !range.RECORD;
  return function* () {
    if (isPlain && !machine.calls.isAtPrompt) return machine.tally(yield* replaceHere(machine, operand));
    const count = yield* selecting(machine, IN, replaceRange(machine, range, operand));
    machine.tally(count, 'replaced');
  };
}

function marking(kind: 'delete' | 'recall'): Command['read'] {
  return (reader, machine) => {
    const { IN, ...range } = reader.clauses({ ...RANGE, IN: readArea });
    function* mark(): Steps<number> {
      const pointer = machine.areas.here;
      if (isOneRecord(range))
        return yield* eachRecord(machine, range, () => pointer.mark(kind === 'delete'), 'one');
      pointer.showsDeleted = kind === 'recall';
      try {
        return yield* editRange(machine, range, kind);
      } finally {
        pointer.showsDeleted = false;
      }
    }
    return function* () {
      const count = yield* selecting(machine, IN, mark());
      machine.tally(count, kind === 'delete' ? 'deleted' : 'recalled');
    };
  };
}

/** Runs PACK or ZAP. A program may pack after every deletion, so only its first backup of each table is kept. */
export function* rewriting(
  machine: Machine,
  make: (pointer: Pointer) => Job<Rewritten>,
  pointer = machine.areas.here,
): Steps<Rewritten> {
  pointer.checkWritable();
  const { path, recordCount } = pointer.table;
  const outcome = yield* runTableJob(machine, pointer, make(pointer));
  const { backedUpTables } = machine;
  if (outcome.recordCount < recordCount) machine.areas.renumbered.push(path);
  pointer.goToEdge(1);
  if (!outcome.backup || machine.calls.isAtPrompt || !machine.workspace.access.allows('changeTables'))
    return outcome;
  const spare = backedUpTables.has(resolve(path))
    ? machine.folders.files.namesIn(dirname(path)).filter((name) => stemOf(name) === stemOf(outcome.backup!))
    : [];
  for (const name of spare) machine.folders.files.remove(join(dirname(path), name));
  backedUpTables.add(resolve(path));
  return outcome;
}

function* packTable(machine: Machine): Steps {
  const outcome = yield* rewriting(machine, ({ area }) => pack(machine.workspace, area));
  machine.tally(outcome.recordCount);
  machine.talk(packText(outcome as Packed));
}

function* zapTable(machine: Machine): Steps {
  const { alias } = machine.areas.here;
  if (!(yield* confirmed(machine, `Empty ${alias}?`, `ZAP removes every record of ${alias}.`))) return;
  const { backup } = yield* rewriting(machine, ({ area }) => zap(machine.workspace, area));
  machine.talk(`${alias} is empty.${backup ? ` The backup is ${backup}.` : ''}`);
}

function readAppendBlank(reader: Reader, machine: Machine): Statement {
  const { IN } = reader.clauses({ IN: readArea });
  return function* () {
    (yield* pointerIn(machine, IN)).append();
  };
}

/** Adds a record for each row of an array, whose columns are the table's fields in their order. */
function appendRowsOf({ items, columns }: List, pointer: Pointer): void {
  const width = columns || items.length;
  for (let start = 0; start < items.length; start += width) {
    const store = storing(pointer, pointer.table.fields, ({ counter }, index) =>
      index < width && !counter ? items[start + index] : undefined,
    );
    pointer.append();
    store();
  }
}

/** As in FoxPro, the table is opened if it is not open, and its pointer stays on the new record. */
function readInsert(reader: Reader, machine: Machine): Statement {
  if (insertsRows(reader.ahead)) return readSqlCommand(reader, 'INSERT INTO');
  const named = readTableName(reader);
  const inParentheses = <T>(read: () => T): T => {
    reader.expectSign('(');
    const inner = read();
    reader.expectSign(')');
    return inner;
  };
  const names = reader.ahead.startsWith('(') ? inParentheses(() => NAMES(reader)) : undefined;
  const values =
    reader.expect('VALUES', 'FROM') === 'VALUES' ? inParentheses(() => reader.formulas()) : undefined;
  const array = !values && reader.expect('MEMVAR', 'ARRAY') === 'ARRAY' ? reader.name() : undefined;
  return function* () {
    const { areas, workspace, folders } = machine;
    const table = yield* named();
    const pointer =
      areas.named(stemOf(table).toUpperCase()) ??
      areas.add(workspace.open(folders.existing(table, ['.dbf'], 'table')), areas.freeNumber);
    if (array !== undefined) return appendRowsOf(arrayNamed(machine, array), pointer);
    const given = values && (yield* valuesOf(values));
    const fields =
      names?.map((name) => findField(machine.scope, pointer, name)) ??
      pointer.table.fields.filter(({ counter }) => !counter);
    if (given && given.length !== fields.length)
      throw new UserError(
        `There are ${counted(given.length, 'value')} for ${counted(fields.length, 'field')}.`,
      );
    const store = storing(pointer, fields, (field, index) =>
      given ? given[index] : machine.calls.variable(fullName(field).toUpperCase()),
    );
    pointer.append();
    store();
  };
}

/** The commands that change, add and remove records. */
export const CHANGING = commandTable({
  REPLACE: {
    usage: 'field WITH value [ADDITIVE], ... [rows]',
    help: 'Changes fields. Text is cut to fit, and numbers are rounded',
    example: ['REPLACE QTY WITH QTY * 2 FOR BIN = "A"; LIST OFF QTY', 'QTY 4 10 6'],
    read: readReplace,
  },
  DELETE: {
    usage: '[rows]',
    help: 'Marks records as deleted',
    example: ['DELETE FOR BIN = "A"; LIST OFF ITEM; ? RECCOUNT()', 'ITEM Fins 3'],
    read: marking('delete'),
  },
  RECALL: {
    usage: '[rows]',
    help: 'Takes the mark away',
    example: ['DELETE ALL; RECALL FOR QTY > 2; LIST OFF ITEM', 'ITEM Fins Tank'],
    read: marking('recall'),
  },
  'APPEND BLANK': {
    usage: '[IN area]',
    help: 'Adds an empty record, and goes to it',
    example: ['APPEND BLANK; ? RECNO(), EMPTY(ITEM)', '4 .T.'],
    read: readAppendBlank,
  },
  'INSERT INTO': {
    usage: 'table [(field, ...)] VALUES (value, ...), ... | SELECT ... | FROM MEMVAR | FROM ARRAY array',
    help: 'Adds records with these values, or the rows of a query',
    example: ['INSERT INTO stock (ITEM, QTY) VALUES ("Rope", 7); ? RECNO(), ITEM, QTY', '4 Rope 7'],
    read: readInsert,
  },
  PACK: {
    help: 'Removes the deleted records for good, and keeps a backup',
    example: ['DELETE; PACK; ? RECCOUNT(), ITEM', '2 Fins'],
    read: withoutClauses(packTable),
  },
  ZAP: {
    help: 'Removes every record, and keeps a backup',
    example: ['SET SAFETY OFF; ZAP; ? RECCOUNT()', '0'],
    read: withoutClauses(zapTable),
  },
});
