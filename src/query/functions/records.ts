// These functions are about records and work areas. An area is named by its alias, in quotes, or by its number.
import { resolve } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Cursor } from '../../data/cursor.ts';
import { ownLongName } from '../../data/database-container.ts';
import type { Table } from '../../data/table.ts';
import { findArea, findOpenArea } from '../find-name.ts';
import type { OpenArea, Tagged } from '../operands.ts';
import {
  overloadAt,
  TYPED_ONLY,
  VOLATILE,
  WHOLE,
  type Overload,
  type Site,
  type Traits,
} from '../overload.ts';
import type { Scope } from '../scope.ts';
import { functionTable, type ProgramScope } from './entry.ts';

const WHOLE_VOLATILE: Traits = { ...WHOLE, ...VOLATILE };

/** Finds the area that an argument names, or with none the current one. Gives undefined if no table is open there. */
function areaOf(scope: ProgramScope, which: Tagged['value'] | undefined): OpenArea | undefined {
  if (which === undefined || which === 0) return scope.current;
  if (typeof which === 'boolean')
    throw new UserError('Name a work area by its alias, in quotes, or by its number.');
  if (scope.programArea) return scope.programArea(which);
  return typeof which === 'number' ? scope.open[which - 1] : findOpenArea(scope, which.trim());
}

/** An area that is named by a constant is found once, so that a wrong name is refused before any row is read. */
function ofRecord<T>(
  { scope, args: [named] }: Site,
  read: (cursor: Cursor) => T,
  none: T,
): (which?: Tagged['value']) => T {
  const readerOf = (which: Tagged['value'] | undefined): (() => T) => {
    const area = areaOf(scope, which);
    const locate = area && findArea(scope, area.alias).locate;
    return locate ? () => read(locate()) : () => none;
  };
  if (!named) return readerOf(undefined);
  return named.kind === 'constant' ? readerOf(named.value ?? undefined) : (which) => readerOf(which)();
}

function recordTest(holds: (cursor: Cursor) => boolean): Overload[] {
  return [overloadAt('X? -> L', (site) => ofRecord(site, holds, false), VOLATILE)];
}

/** Binds a function that reads a fact of the table in an area. `none` is its answer where no table is open. */
function ofTable<T>(read: (area: OpenArea) => T, none: T): (site: Site) => (which?: Tagged['value']) => T {
  return ({ scope }) =>
    (which) => {
      const area = areaOf(scope, which);
      return area ? read(area) : none;
    };
}

function tableNumber(read: (area: OpenArea) => number): Overload[] {
  return [overloadAt('X? -> N', ofTable(read, 0), WHOLE)];
}

function tableText(read: (area: OpenArea) => string): Overload[] {
  return [overloadAt('X? -> C', ofTable(read, ''))];
}

/** Gives the name of the field with this number or name, or empty text if the table has no such field. */
export function fieldNameAt(table: Table, which: number | string): string {
  const field =
    typeof which === 'string' ? table.fieldNamed(which.trim()) : table.fields[Math.trunc(which) - 1];
  return field ? (ownLongName(table, field) ?? field.name).toUpperCase() : '';
}

function fieldName({ scope }: Site): (field: number | string, which?: Tagged['value']) => string {
  return (field, which) => {
    const area = areaOf(scope, which);
    return area ? fieldNameAt(area.table, field) : '';
  };
}

function isUsed({ scope }: Site): (which?: Tagged['value']) => boolean {
  return (which) => {
    const area = attempt(() => areaOf(scope, which));
    return area !== undefined && !(area instanceof UserError);
  };
}

function areaNumber({ open, current }: Scope, which: Tagged['value'] | undefined): number {
  if (typeof which === 'number' && which > 0) return open[which - 1] ? which : 0;
  const alias = typeof which === 'string' ? which.trim().toUpperCase() : current?.alias;
  return open.findIndex((area) => area.alias === alias) + 1;
}

/** The functions for records, tables and work areas. */
export const RECORDS = functionTable({
  'RECNO([area])': {
    help: "The record's number",
    example: ['RECNO()', '1'],
    overloads: [overloadAt('X? -> N', (site) => ofRecord(site, (cursor) => cursor.recno, 0), WHOLE_VOLATILE)],
  },
  'DELETED([area])': {
    help: 'Whether the record is marked as deleted',
    example: ['DELETED()', '.F.'],
    overloads: recordTest((cursor) => cursor.isDeleted),
  },
  'EOF([area])': {
    help: 'Whether there is no record, as when a relation finds none',
    example: ['EOF("customer")', '.F.'],
    overloads: recordTest((cursor) => cursor.isPastEnd),
  },
  'FOUND([area])': {
    help: 'Whether a relation found a record',
    example: ['FOUND("customer")', '.T.'],
    overloads: recordTest((cursor) => !cursor.isPastEnd),
  },
  'BOF([area])': {
    help: 'Whether the table has no first record to stand on',
    example: ['BOF()', '.F.'],
    overloads: recordTest((cursor) => cursor.table.recordCount === 0),
  },
  'RECCOUNT([area])': {
    synonyms: ['LASTREC'],
    help: 'The number of records, deleted ones included',
    example: ['RECCOUNT()', '2000'],
    overloads: tableNumber(({ table }) => table.recordCount),
  },
  'RECSIZE([area])': {
    help: 'The bytes in a record',
    example: ['RECSIZE("rep")', '39'],
    overloads: tableNumber(({ table }) => table.header.recordLength),
  },
  'HEADER([area])': {
    help: 'The bytes in the header',
    example: ['HEADER("rep")', '162'],
    overloads: tableNumber(({ table }) => table.header.headerLength),
  },
  'FCOUNT([area])': {
    synonyms: ['FLDCOUNT'],
    help: 'The number of fields',
    example: ['FCOUNT()', '10'],
    overloads: tableNumber(({ table }) => table.fields.length),
  },
  'FIELD(number, [area])': {
    synonyms: ['FIELDNAME'],
    help: "A field's name",
    example: ['FIELD(2)', '"CUSTNO"'],
    overloads: [overloadAt('N X? -> C', fieldName), overloadAt('C X? -> C', fieldName, TYPED_ONLY)],
  },
  'FIELDPOS(name)': {
    help: "A field's number, or 0 if there is no such field",
    example: ['FIELDPOS("CUSTNO")', '2'],
    overloads: [
      overloadAt(
        'C -> N',
        ({ scope: { current } }) =>
          (name) =>
            (current?.table.fields.findIndex((field) => field === current.table.fieldNamed(name.trim())) ??
              -1) + 1,
        WHOLE,
      ),
    ],
  },
  'FSIZE(name, [area])': {
    help: "A field's length, or 0 if there is no such field",
    example: ['FSIZE("CUSTNO")', '7'],
    overloads: [
      overloadAt(
        'C X? -> N',
        ({ scope }) =>
          (name, which) =>
            areaOf(scope, which)?.table.fieldNamed(name.trim())?.length ?? 0,
        WHOLE,
      ),
    ],
  },
  'LUPDATE([area])': {
    help: 'The day on which the table was last changed',
    example: ['EMPTY(LUPDATE())', '.F.'],
    overloads: [
      overloadAt(
        'X? -> D',
        ofTable(({ table }) => table.header.lastUpdate ?? 0, 0),
      ),
    ],
  },
  'CPDBF([area])': {
    help: "The number of the table's code page, or 0 if it has none",
    example: ['CPDBF()', '1252'],
    overloads: tableNumber(({ table }) =>
      Number(/^cp(\d+)$/.exec(table.encoding.nameSoFar() ?? '')?.[1] ?? 0),
    ),
  },
  'ALIAS([area])': {
    help: "A work area's alias",
    example: ['ALIAS()', '"ORDERS"'],
    overloads: tableText(({ alias }) => alias),
  },
  'DBF([area])': {
    help: "The table's path",
    example: ['JUSTFNAME(DBF())', '"orders.dbf"'],
    overloads: tableText(({ table }) => resolve(table.path)),
  },
  'SELECT([alias])': {
    help: "A work area's number, or 0 if it is not open",
    example: ['SELECT("customer")', '2'],
    overloads: [
      overloadAt(
        'X? -> N',
        ({ scope }) =>
          (which) =>
            areaNumber(scope, which),
        WHOLE,
      ),
    ],
  },
  'USED([area])': {
    help: 'Whether a table is open',
    example: ['USED("customer")', '.T.'],
    overloads: [overloadAt('X? -> L', isUsed)],
  },
});
