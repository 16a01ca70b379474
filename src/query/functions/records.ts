// Functions about records, work areas and files. An area is named by its alias, in quotes, or by its number.
import { resolve } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import type { Cursor } from '../../data/cursor.ts';
import { findArea, findOpenArea } from '../find-name.ts';
import type { OpenArea, Tagged } from '../operands.ts';
import { overloadAt, VOLATILE, WHOLE, type Overload, type Site, type Traits } from '../overload.ts';
import type { Scope } from '../scope.ts';
import type { FunctionEntry } from './entry.ts';

const WHOLE_VOLATILE: Traits = { ...WHOLE, ...VOLATILE };

/** Undefined for the current area when no table is open, and for a number that no area has. */
function areaOf(scope: Scope, which: Tagged['value'] | undefined): OpenArea | undefined {
  if (which === undefined || which === 0) return scope.current;
  if (typeof which === 'boolean')
    throw new UserError('Name a work area by its alias, in quotes, or by its number.');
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

function tableNumber(read: (area: OpenArea) => number): Overload[] {
  return [
    overloadAt(
      'X? -> N',
      ({ scope }) =>
        (which) => {
          const area = areaOf(scope, which);
          return area ? read(area) : 0;
        },
      WHOLE,
    ),
  ];
}

function tableText(read: (area: OpenArea) => string): Overload[] {
  return [
    overloadAt('X? -> C', ({ scope }) => (which) => {
      const area = areaOf(scope, which);
      return area ? read(area) : '';
    }),
  ];
}

function areaNumber({ open, current }: Scope, which: Tagged['value'] | undefined): number {
  if (typeof which === 'number' && which > 0) return open[which - 1] ? which : 0;
  const alias = typeof which === 'string' ? which.trim().toUpperCase() : current?.alias;
  return open.findIndex((area) => area.alias === alias) + 1;
}

export const RECORDS: readonly FunctionEntry[] = [
  {
    usage: 'RECNO([area])',
    help: "The record's number",
    example: ['RECNO()', '1'],
    overloads: [overloadAt('X? -> N', (site) => ofRecord(site, (cursor) => cursor.recno, 0), WHOLE_VOLATILE)],
  },
  {
    usage: 'DELETED([area])',
    help: 'Whether the record is marked as deleted',
    example: ['DELETED()', '.F.'],
    overloads: recordTest((cursor) => cursor.isDeleted),
  },
  {
    usage: 'EOF([area])',
    help: 'Whether there is no record, as when a relation finds none',
    example: ['EOF("customer")', '.F.'],
    overloads: recordTest((cursor) => cursor.isPastEnd),
  },
  {
    usage: 'FOUND([area])',
    help: 'Whether a relation found a record',
    example: ['FOUND("customer")', '.T.'],
    overloads: recordTest((cursor) => !cursor.isPastEnd),
  },
  {
    usage: 'BOF([area])',
    help: 'Whether the table has no first record to stand on',
    example: ['BOF()', '.F.'],
    overloads: recordTest((cursor) => cursor.table.recordCount === 0),
  },
  {
    usage: 'RECCOUNT([area])',
    synonyms: ['LASTREC'],
    help: 'The number of records, deleted ones included',
    example: ['RECCOUNT()', '2000'],
    overloads: tableNumber(({ table }) => table.recordCount),
  },
  {
    usage: 'RECSIZE([area])',
    help: 'The bytes in a record',
    example: ['RECSIZE("rep")', '39'],
    overloads: tableNumber(({ table }) => table.header.recordLength),
  },
  {
    usage: 'HEADER([area])',
    help: 'The bytes in the header',
    example: ['HEADER("rep")', '162'],
    overloads: tableNumber(({ table }) => table.header.headerLength),
  },
  {
    usage: 'FCOUNT([area])',
    synonyms: ['FLDCOUNT'],
    help: 'The number of fields',
    example: ['FCOUNT()', '10'],
    overloads: tableNumber(({ table }) => table.fields.length),
  },
  {
    usage: 'FIELD(number, [area])',
    synonyms: ['FIELDNAME'],
    help: "A field's name",
    example: ['FIELD(2)', '"CUSTNO"'],
    overloads: [
      overloadAt(
        'N X? -> C',
        ({ scope }) =>
          (number, which) =>
            areaOf(scope, which)?.table.fields[number - 1]?.name.toUpperCase() ?? '',
      ),
    ],
  },
  {
    usage: 'FIELDPOS(name)',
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
  {
    usage: 'FSIZE(name, [area])',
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
  {
    usage: 'LUPDATE([area])',
    help: 'The day on which the table was last changed',
    example: ['EMPTY(LUPDATE())', '.F.'],
    overloads: [
      overloadAt(
        'X? -> D',
        ({ scope }) =>
          (which) =>
            areaOf(scope, which)?.table.header.lastUpdate ?? 0,
      ),
    ],
  },
  {
    usage: 'CPDBF([area])',
    help: "The number of the table's code page, or 0 if it has none",
    example: ['CPDBF()', '1252'],
    overloads: tableNumber(({ table }) =>
      Number(/^cp(\d+)$/.exec(table.encoding.nameSoFar() ?? '')?.[1] ?? 0),
    ),
  },
  {
    usage: 'ALIAS([area])',
    help: "A work area's alias",
    example: ['ALIAS()', '"ORDERS"'],
    overloads: tableText(({ alias }) => alias),
  },
  {
    usage: 'DBF([area])',
    help: "The table's path",
    example: ['JUSTFNAME(DBF())', '"orders.dbf"'],
    overloads: tableText(({ table }) => resolve(table.path)),
  },
  {
    usage: 'SELECT([alias])',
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
  {
    usage: 'USED([alias])',
    help: 'Whether a table is open',
    example: ['USED("customer")', '.T.'],
    overloads: [
      overloadAt(
        'X? -> L',
        ({ scope }) =>
          (which) =>
            areaNumber(scope, which) > 0,
      ),
    ],
  },
];
