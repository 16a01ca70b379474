// These commands copy between records and variables or arrays.
import { Cursor } from '../../data/cursor.ts';
import { fullName, type Field, type Storable } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { fieldsOfClause, readFieldList } from '../clauses/field-list.ts';
import { RANGE, Walker } from '../clauses/walker.ts';
import { commandTable } from '../command.ts';
import { unknownName } from '../expressions/variables.ts';
import type { Machine } from '../machine.ts';
import { FLAG, type Read, type Reader } from '../reader.ts';
import type { CallStack } from '../runtime/call-stack.ts';
import type { Statement } from '../source/blocks.ts';
import { fieldDatum, storableFor } from '../tables/field-values.ts';
import type { Datum } from '../values/datum.ts';
import { asList, declaredList, ELEMENT_LIMIT, List } from '../values/list.ts';

const CLAUSES = { FIELDS: readFieldList, MEMVAR: FLAG, MEMO: FLAG, BLANK: FLAG };

/** Gives the fields to copy. Memos are left out unless the MEMO clause asks for them. */
function fieldsFor({ table }: Pointer, { FIELDS, MEMO }: Read<typeof CLAUSES>): Field[] {
  return fieldsOfClause(FIELDS, table).filter(({ kind }) => !kind.isMemo || (MEMO && !kind.isBinary));
}

/** Gives the array in a variable. It is made or resized, unless one dimension is asked for and it is long enough. */
export function listNamed(calls: CallStack, name: string, shape: readonly number[]): List {
  const box = calls.boxNamed(name);
  const isLargeEnough =
    box.value instanceof List && shape.length === 1 && box.value.items.length >= shape[0]!;
  return isLargeEnough ? (box.value as List) : (box.value = declaredList(box.value, shape));
}

function readScatter(reader: Reader, machine: Machine): Statement {
  const clauses = reader.clauses({ ...CLAUSES, TO: () => reader.word('MEMVAR') ?? reader.name() });
  const { TO = clauses.MEMVAR && 'MEMVAR', BLANK } = clauses;
  if (!TO) throw reader.missing('MEMVAR, or TO and an array,');
  return () => {
    const pointer = machine.areas.here;
    const fields = fieldsFor(pointer, clauses);
    const list = TO === 'MEMVAR' ? undefined : listNamed(machine.calls, TO, [fields.length]);
    const record = BLANK ? new Cursor(pointer.table) : pointer.locate();
    for (const [index, field] of fields.entries()) {
      if (list) list.items[index] = fieldDatum(field, record);
      else machine.calls.boxNamed(fullName(field).toUpperCase()).value = fieldDatum(field, record);
    }
  };
}

type ValueOf = (field: Field, index: number) => Datum | undefined;

/** Checks a value for each field that has one, and gives a function that stores them all in the current record. */
export function storing(pointer: Pointer, fields: readonly Field[], valueOf: ValueOf): () => void {
  const storables: { field: Field; value: Storable }[] = fields.flatMap((field, index) => {
    const value = valueOf(field, index);
    return value === undefined ? [] : { field, value: storableFor(pointer.table, field, value) };
  });
  return () => storables.forEach(({ field, value }) => pointer.replace(field, value));
}

/** Stores values in the current record, apart from its auto-increment fields. */
function gather(pointer: Pointer, fields: readonly Field[], valueOf: ValueOf): void {
  storing(pointer, fields, (field, index) => (field.counter ? undefined : valueOf(field, index)))();
}

/** Gives the array in a variable, or throws if there is none. */
export function arrayNamed(machine: Machine, name: string): List {
  const list = machine.calls.variable(name);
  if (list === undefined) throw unknownName(machine, name);
  return asList(list);
}

function readGather(reader: Reader, machine: Machine): Statement {
  const clauses = reader.clauses({ ...CLAUSES, FROM: () => reader.word('MEMVAR') ?? reader.name() });
  const { FROM = clauses.MEMVAR && 'MEMVAR' } = clauses;
  if (!FROM) throw reader.missing('MEMVAR, or FROM and an array,');
  return () => {
    const pointer = machine.areas.here;
    const list = FROM === 'MEMVAR' ? undefined : arrayNamed(machine, FROM);
    gather(pointer, fieldsFor(pointer, clauses), (field, index) =>
      list ? list.items[index] : machine.calls.variable(fullName(field).toUpperCase()),
    );
  };
}

/** Reads COPY TO ARRAY. An existing array takes as many records as it has rows. Otherwise one is made to fit. */
function readCopyToArray(reader: Reader, machine: Machine): Statement {
  const name = reader.name();
  const { FIELDS, ...range } = reader.clauses({ ...RANGE, FIELDS: readFieldList });
  return function* () {
    const pointer = machine.areas.here;
    const fields = fieldsFor(pointer, { FIELDS });
    const old = machine.calls.variable(name);
    const most =
      old instanceof List ? (old.columns > 0 ? old.rows : 1) : Math.floor(ELEMENT_LIMIT / fields.length) + 1;
    const walker = yield* Walker.begin(machine, range, 'all');
    const rows: Datum[][] = [];
    for (let goesOn = true; goesOn && (yield* walker.find()); goesOn = rows.length < most && walker.advance())
      rows.push(fields.map((field) => fieldDatum(field, pointer.locate())));
    machine.tally(rows.length);
    if (rows.length === 0) return;
    const list = old instanceof List ? old : listNamed(machine.calls, name, [rows.length, fields.length]);
    const width = list.columns || list.items.length;
    for (const [row, values] of rows.entries())
      for (const [column, value] of values.slice(0, width).entries())
        list.items[row * width + column] = value;
  };
}

function readAppendFromArray(reader: Reader, machine: Machine): Statement {
  const name = reader.name();
  const { FIELDS } = reader.clauses({ FIELDS: readFieldList });
  return () => {
    const pointer = machine.areas.here;
    const { items, columns } = arrayNamed(machine, name);
    const width = columns || items.length;
    for (let start = 0; start < items.length; start += width) {
      pointer.append();
      gather(pointer, fieldsFor(pointer, { FIELDS }), (_, index) =>
        index < width ? items[start + index] : undefined,
      );
    }
  };
}

/** Reads REPLACE FROM ARRAY. Each record takes the next row, until the rows or the records run out. */
function readReplaceFromArray(reader: Reader, machine: Machine): Statement {
  const name = reader.name();
  const { FIELDS, ...range } = reader.clauses({ ...RANGE, FIELDS: readFieldList, REINDEX: FLAG });
  return function* () {
    const pointer = machine.areas.here;
    const { items, columns } = arrayNamed(machine, name);
    const width = columns || items.length;
    const walker = yield* Walker.begin(machine, range, 'one');
    let start = 0;
    for (
      let goesOn = true;
      goesOn && (yield* walker.find());
      goesOn = start < items.length && walker.advance()
    ) {
      const row = items.slice(start, (start += width));
      gather(pointer, fieldsFor(pointer, { FIELDS }), (_, index) => row[index]);
    }
    machine.tally(start / width);
  };
}

/** The commands that copy between records and variables. */
export const SCATTER = commandTable({
  SCATTER: {
    usage: '[FIELDS field, ...] [MEMO] MEMVAR | TO array [BLANK]',
    help: "Copies the record's fields to variables or an array",
    example: ['SCATTER MEMVAR; SKIP; ? m->ITEM, ITEM', 'Mask Fins'],
    read: readScatter,
  },
  GATHER: {
    usage: 'MEMVAR | FROM array [FIELDS field, ...] [MEMO]',
    help: 'Copies them back to the record',
    example: ['SCATTER TO a; SKIP; GATHER FROM a; ? RECNO(), ITEM, QTY', '2 Mask 2'],
    read: readGather,
  },
  'COPY TO ARRAY': {
    usage: 'array [FIELDS field, ...] [rows]',
    help: 'Copies records to the rows of an array',
    example: ['COPY TO ARRAY a FIELDS ITEM, QTY; ? ALEN(a, 1), a[2, 2]', '3 10'],
    read: readCopyToArray,
  },
  'REPLACE FROM ARRAY': {
    usage: 'array [FIELDS field, ...] [rows]',
    help: 'Stores the rows of an array in the current record, or in those that are named',
    example: ['a = {"Rope", 7}; REPLACE FROM ARRAY a; ? RECNO(), ITEM, QTY', '1 Rope 7'],
    read: readReplaceFromArray,
  },
  'APPEND FROM ARRAY': {
    usage: 'array [FIELDS field, ...]',
    help: 'Adds a record for each row of an array',
    example: ['a = {"Rope", 7}; APPEND FROM ARRAY a; ? RECNO(), ITEM, QTY', '4 Rope 7'],
    read: readAppendFromArray,
  },
});
