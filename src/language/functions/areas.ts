// These functions are about work areas. In a program they follow its own record pointers and area numbers.
import { resolve, win32 } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { sleep } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { readHeader } from '../../data/header.ts';
import type { TagFacts } from '../../engine/indexes/table-tags.ts';
import { Pointer } from '../../engine/navigation/pointer.ts';
import type { Relation } from '../../engine/work-area.ts';
import { functionTable } from '../../query/functions/entry.ts';
import { matcher } from '../../query/values/compare.ts';
import { orderOf, seekIn, tagsInOrder } from '../clauses/orders.ts';
import { programDriver, tableDriver, type LanguageDriver } from '../language-drivers.ts';
import type { Machine, ProgramBody, ProgramFunction } from '../machine.ts';
import { asTagged, asText, asWhole, datumOf, type Datum, type Plain } from '../values/datum.ts';

/** Makes the body of a function whose one argument is an area. `none` is the answer for an area with no table. */
export function ofArea(read: (pointer: Pointer, machine: Machine) => Plain, none: Plain): ProgramBody['run'] {
  return (machine, area?: Datum) => {
    const pointer = area === undefined ? machine.areas.current : machine.areas.optional(area);
    return pointer ? read(pointer, machine) : none;
  };
}

function lastUpdate({ areas }: Machine, area?: Datum): Datum {
  const table = areas.optional(area)?.table;
  return { type: 'D', value: (table && readHeader(table.file).lastUpdate) ?? 0 };
}

function orderNumber(pointer: Pointer, machine: Machine): number {
  return tagsInOrder(machine, pointer).findIndex(({ name }) => name === pointer.area.order.tag) + 1;
}

/** Gives the open tags, or those of one index file. An empty name stands for all files. */
function tagsOfFile(machine: Machine, area: Datum | undefined, file = ''): TagFacts[] {
  const pointer = machine.areas.optional(area);
  const stem = win32.parse(file.trim()).name.toUpperCase();
  return (pointer ? tagsInOrder(machine, pointer) : []).filter(
    ({ path }) => stem === '' || stemOf(path).toUpperCase() === stem,
  );
}

function currentTag(machine: Machine, area: Datum | undefined): TagFacts | undefined {
  const order = machine.areas.optional(area)?.area.order;
  return tagsOfFile(machine, area).find(({ name }) => name === order?.tag);
}

/** Counts the open tags. A single text argument may name an area, as it does in dBASE, or else an index file. */
function tagCount(machine: Machine, first?: Datum, area?: Datum): number {
  const isFile =
    first?.type === 'C' && (area !== undefined || !machine.areas.named(asText(first).trim().toUpperCase()));
  return (isFile ? tagsOfFile(machine, area, asText(first)) : tagsOfFile(machine, first)).length;
}

/** Gives the path of an open file as SET FULLPATH wants it. */
export function openPath({ folders, switches }: Machine, path: string): string {
  return folders.reportedPath(path, switches.get('FULLPATH')!);
}

function ofTag(read: (tag: TagFacts, machine: Machine) => string): ProgramBody['run'] {
  return (machine, ...args) => {
    const file = args[0]?.type === 'C' && args[1]?.type === 'N' ? asText(args.shift()) : undefined;
    const [number, area] = args[0]?.type === 'C' ? [undefined, args[0]] : args;
    const tag = number?.value
      ? tagsOfFile(machine, area, file)[asWhole(number) - 1]
      : currentTag(machine, area);
    return tag ? read(tag, machine) : '';
  };
}

/** Makes the body of LDRIVER or CHARSET. An area with no table gives the program's own driver. */
function ofDriver(part: keyof LanguageDriver): ProgramBody['run'] {
  return (machine, area?: Datum) => {
    const table = machine.areas.optional(area)?.table;
    return (table ? tableDriver(machine, table) : programDriver(machine))[part];
  };
}

const NAP_SECONDS = 0.02;

/**
 * Makes the body of a locking function. A granted lock rereads the records. A refused one pauses, as programs try
 * again in a loop.
 */
function locking(lock: (pointer: Pointer, machine: Machine) => boolean): NonNullable<ProgramFunction['run']> {
  return (machine, area) => {
    const pointer = machine.areas.required(area);
    pointer.checkWritable();
    if (!pointer.isOnNewRecord) pointer.commit();
    const isGranted = lock(pointer, machine);
    if (isGranted) pointer.refresh(true);
    else sleep(1000 * NAP_SECONDS);
    return isGranted;
  };
}

const lockCurrent = locking(
  (pointer, { switches }) =>
    pointer.isOnNewRecord ||
    pointer.isAtEnd ||
    pointer.locks.lockRecord(pointer.recordNumber, switches.get('MULTILOCKS')!),
);

function lockListed(machine: Machine, list: string, area: Datum): Plain {
  const recnos = list.split(',').map(Number);
  const keepsOthers = machine.switches.get('MULTILOCKS')!;
  if (!recnos.every((recno) => Number.isInteger(recno) && recno >= 1))
    throw new UserError(`RLOCK cannot lock "${excerpt(list)}". List record numbers from 1, as in "1,5".`);
  if (recnos.length > 1 && !keepsOthers)
    throw new UserError('RLOCK can lock several records only after SET MULTILOCKS ON.');
  const lock = ({ locks, recordCount }: Pointer): boolean =>
    recnos.every((recno) => recno <= recordCount) &&
    (keepsOthers ? locks.lockRecords(recnos) : locks.lockRecord(recnos[0]!, false));
  return locking(lock)(machine, area);
}

function selectedNumber({ calls, areas }: Machine, which: Datum | undefined): number {
  if (which?.type === 'C') return areas.named(asText(which).trim().toUpperCase())?.number ?? 0;
  return which?.value === 1 || (which === undefined && calls.file.isModern)
    ? areas.freeNumber
    : areas.selected;
}

function inOrder<T>(machine: Machine, pointer: Pointer, tag: Datum | undefined, work: () => T): T {
  const { area } = pointer;
  const { order } = area;
  if (tag !== undefined) area.order = orderOf(machine, pointer, String(asTagged(tag).value).trim());
  try {
    return work();
  } finally {
    area.order = order;
  }
}

/** Runs LOOKUP. It seeks in a tag if one is named, and else searches record by record. */
function lookUp(machine: Machine, result: Datum, sought: Datum, searched: Datum, tag?: Datum): Datum {
  const { areas } = machine;
  const alias = /^(\w+)\s*(->|\.)/.exec(asText(searched))?.[1];
  const pointer = areas.required(alias === undefined ? undefined : datumOf(alias));
  const { type, value } = asTagged(sought);
  const matches = matcher(type, machine.scope);
  if (tag !== undefined) inOrder(machine, pointer, tag, () => seekIn(machine, pointer, sought));
  else {
    const field = machine.formula(asText(searched));
    for (pointer.goToEdge(1); !pointer.isAtEnd && !matches(asTagged(field.now()).value, value);)
      pointer.skip(1);
    pointer.isFound = !pointer.isAtEnd;
  }
  return machine.formula(asText(result)).now();
}

function relationAt({ areas, workspace }: Machine, number: Datum, area?: Datum): Relation | undefined {
  return workspace.relations.filter(({ parent }) => parent === areas.optional(area)?.area)[
    asWhole(number) - 1
  ];
}

/** The functions for work areas, indexes and locks. */
export const AREA_FUNCTIONS = functionTable<ProgramBody>({
  'RECNO([area])': {
    help: "The record's number. After a failed SEEK, RECNO(0) is that of the record with the next key, or 0",
    example: ['GO BOTTOM; ? RECNO(); SKIP; ? RECNO()', '3 4'],
    run({ areas }, area) {
      const pointer = areas.optional(area);
      return (area?.value === 0 ? pointer?.nearestToMiss() : undefined) ?? pointer?.recordNumber ?? 0;
    },
  },
  'EOF([area])': {
    help: 'Whether the pointer is past the last record',
    example: ['GO BOTTOM; ? EOF(); SKIP; ? EOF()', '.F. .T.'],
    run: ofArea((pointer) => pointer.isAtEnd, false),
  },
  'BOF([area])': {
    help: 'Whether the pointer has tried to go before the first record',
    example: ['? BOF(); SKIP -1; ? BOF()', '.F. .T.'],
    run: ofArea((pointer) => pointer.isAtStart, false),
  },
  'FOUND([area])': {
    help: 'Whether the last SEEK, LOCATE or relation found a record',
    example: ['LOCATE FOR QTY = 3; ? FOUND(); CONTINUE; ? FOUND()', '.T. .F.'],
    run: ofArea((pointer) => pointer.isFound, false),
  },
  'DELETED([area])': {
    help: 'Whether the record is marked as deleted',
    example: ['? DELETED(); DELETE; ? DELETED()', '.F. .T.'],
    run: ofArea((pointer) => pointer.locate().isDeleted, false),
  },
  'RECCOUNT([area])': {
    synonyms: ['LASTREC'],
    help: 'The number of records',
    example: ['APPEND BLANK; ? RECCOUNT()', '4'],
    run: ofArea((pointer) => (pointer.refresh(), pointer.recordCount), 0),
  },
  'LUPDATE([area])': {
    help: 'The day of the last change',
    example: ['? BETWEEN(DATE() - LUPDATE(), 0, 1), EMPTY(LUPDATE(2))', '.T. .T.'],
    run: lastUpdate,
  },
  'LDRIVER([area])': {
    help: "The table's language driver, such as DB437DE0",
    example: ['? LDRIVER()', 'DB437US0'],
    run: ofDriver('name'),
  },
  'CHARSET([area])': {
    help: "The table's code page, such as DOS:437",
    example: ['? CHARSET()', 'DOS:437'],
    run: ofDriver('characterSet'),
  },
  'ORDER([area], [path])': {
    help: 'The name of the tag that gives the order, or with a second argument the path of its file',
    example: ['SET ORDER TO 1; ? ORDER()', 'ITEM'],
    run(machine, area, wantsPath) {
      if (wantsPath === undefined) return machine.areas.optional(area)?.area.order.tag ?? '';
      const tag = currentTag(machine, area);
      return tag ? resolve(tag.path) : '';
    },
  },
  'INDEXORD([area])': {
    help: 'Its number',
    example: ['? INDEXORD(); SET ORDER TO ITEM; ? INDEXORD()', '0 1'],
    run: ofArea(orderNumber, 0),
  },
  'TAGCOUNT([file], [area])': {
    help: 'The number of open tags',
    example: ['INDEX ON QTY TAG QTY; ? TAGCOUNT()', '2'],
    run: tagCount,
  },
  'TAGNO([tag], [file], [area])': {
    help: "An open tag's number, or 0",
    example: ['INDEX ON QTY TAG QTY; ? TAGNO("QTY"), TAGNO("BIN")', '2 0'],
    isOverridable: true,
    run(machine, tag, file, area) {
      const wanted = (tag ? asText(tag).trim() : currentTag(machine, area)?.name)?.toUpperCase();
      const tags = tagsOfFile(machine, area, file ? asText(file) : '');
      return tags.findIndex(({ name }) => name.toUpperCase() === wanted) + 1;
    },
  },
  'CDX(number, [area])': {
    synonyms: ['MDX'],
    help: 'The path of an open index file that holds several tags',
    example: ['? JUSTSTEM(CDX(1)), EMPTY(CDX(2))', 'stock .T.'],
    isOverridable: true,
    run(machine, number, area) {
      const paths = tagsOfFile(machine, area).flatMap(({ isAlone, path }) =>
        isAlone ? [] : openPath(machine, path),
      );
      return [...new Set(paths)][asWhole(number) - 1] ?? '';
    },
  },
  'FILTER([area])': {
    synonyms: ['DBFILTER'],
    help: "The filter's condition",
    example: ['SET FILTER TO QTY > 2; ? FILTER()', 'QTY > 2'],
    run: ofArea(({ area }) => area.filter?.query.condition ?? '', ''),
  },
  'TAG([file], [number], [area])': {
    help: "An open tag's name",
    example: ['? TAG(1)', 'ITEM'],
    run: ofTag(({ name }) => name),
  },
  'KEY([file], [number], [area])': {
    synonyms: ['INDEXKEY'],
    help: 'Its key',
    example: ['INDEX ON BIN + ITEM TAG PLACE; ? KEY()', 'BIN + ITEM'],
    run: ofTag(({ key }) => key),
  },
  'NDX([file], [number], [area])': {
    help: 'Its file',
    example: ['INDEX ON QTY TO q.ndx; ? JUSTFNAME(NDX(1))', 'q.ndx'],
    run: ofTag(({ path }, machine) => openPath(machine, path)),
  },
  'RELATION(number, [area])': {
    help: "A relation's key",
    example: ['USE bins IN 2 ORDER BIN; SET RELATION TO BIN INTO bins; ? RELATION(1)', 'BIN'],
    run: (machine, number, area) => relationAt(machine, number, area)?.key ?? '',
  },
  'TARGET(number, [area])': {
    help: 'The alias that it leads to',
    example: ['USE bins IN 2 ORDER BIN; SET RELATION TO BIN INTO bins; ? TARGET(1)', 'BINS'],
    run: (machine, number, area) => relationAt(machine, number, area)?.child.alias ?? '',
  },
  'SELECT([alias])': {
    help: "An area's number, or with 1 that of a free one",
    example: ['USE bins IN 5; ? SELECT("bins"), SELECT(1)', '5 2'],
    run: selectedNumber,
  },
  'WORKAREA()': {
    help: "The selected area's number",
    example: ['SELECT 3; ? WORKAREA()', '3'],
    run: ({ areas }) => areas.selected,
  },
  'SEEK(value, [area], [tag])': {
    synonyms: ['DBSEEK'],
    help: 'Seeks, and tells whether the key was found',
    example: ['? SEEK("Tank", "stock", "ITEM"), QTY', '.T. 3'],
    run: (machine, sought, area, tag) => {
      const pointer = machine.areas.required(area);
      return inOrder(machine, pointer, tag, () => seekIn(machine, pointer, sought));
    },
  },
  'LOOKUP(@result, value, @field, [tag])': {
    help: 'Finds a value in a field, and gives another field of that record',
    example: ['? LOOKUP(QTY, "Fins", ITEM)', '10'],
    run: lookUp,
  },
  'RLOCK([records], [area])': {
    synonyms: ['LOCK'],
    help: 'Locks the record until UNLOCK, if nobody else has. Before an area may stand a list of records, such as "1,5"',
    example: ['? RLOCK(), ISRLOCKED()', '.T. .T.'],
    run: (machine, ...args) =>
      args.length < 2 ? lockCurrent(machine, ...args) : lockListed(machine, asText(args[0]), args[1]!),
  },
  'FLOCK([area])': {
    help: 'Locks the whole table until UNLOCK, if nobody else has a lock in it',
    example: ['? FLOCK(), ISFLOCKED()', '.T. .T.'],
    run: locking(({ locks }) => locks.lockFile()),
  },
  'ISRLOCKED([record], [area])': {
    help: 'Whether this program has locked the record',
    example: ['=RLOCK(); ? ISRLOCKED(1), ISRLOCKED(2)', '.T. .F.'],
    run({ areas }, ...args) {
      const [record, area] = args[0]?.type === 'C' ? [undefined, args[0]] : args;
      const pointer = areas.optional(area);
      return pointer?.locks.holds(record ? asWhole(record) : pointer.recordNumber) ?? false;
    },
  },
  'TXNLEVEL()': {
    help: 'How many transactions are open inside one another, or 0',
    example: ['? TXNLEVEL(); BEGIN TRANSACTION; ? TXNLEVEL(); ROLLBACK', '0 1'],
    isOverridable: true,
    run: ({ transactions }) => transactions.level,
  },
  'ISFLOCKED([area])': {
    help: 'Whether it has locked the table',
    example: ['? ISFLOCKED(); =FLOCK(); ? ISFLOCKED()', '.F. .T.'],
    run: ofArea(({ locks }) => locks.isWhole, false),
  },
});
