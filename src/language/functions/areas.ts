// Functions about work areas, which in a program follow its own pointers and numbers.
import { resolve, win32 } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { sleep } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { readHeader } from '../../data/header.ts';
import type { TagFacts } from '../../engine/indexes/table-tags.ts';
import { Pointer } from '../../engine/navigation/pointer.ts';
import type { Relation } from '../../engine/work-area.ts';
import { matcher } from '../../query/values/compare.ts';
import { orderOf, seekIn, tagsInOrder } from '../clauses/orders.ts';
import { programDriver, tableDriver, type LanguageDriver } from '../language-drivers.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import { asTagged, asText, asWhole, datumOf, type Datum, type Plain } from '../values/datum.ts';

/** `none` is the answer for an area with no table. */
function ofArea(
  usage: string,
  help: string,
  read: (pointer: Pointer, machine: Machine) => Plain,
  none: Plain,
  synonyms?: string[],
): ProgramFunction {
  const run = (machine: Machine, area?: Datum): Plain => {
    const pointer = area === undefined ? machine.areas.current : machine.areas.optional(area);
    return pointer ? read(pointer, machine) : none;
  };
  return { usage: `${usage}([area])`, help, synonyms, run };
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

/** One piece of text alone may name an area, as it does in dBASE, or else an index file. */
function tagCount(machine: Machine, first?: Datum, area?: Datum): number {
  const isFile =
    first?.type === 'C' && (area !== undefined || !machine.areas.named(asText(first).trim().toUpperCase()));
  return (isFile ? tagsOfFile(machine, area, asText(first)) : tagsOfFile(machine, first)).length;
}

function ofTag(
  usage: string,
  help: string,
  read: (tag: TagFacts) => string,
  synonyms?: string[],
): ProgramFunction {
  const run = (machine: Machine, ...args: Datum[]): string => {
    const file = args[0]?.type === 'C' && args[1]?.type === 'N' ? asText(args.shift()) : undefined;
    const [number, area] = args[0]?.type === 'C' ? [undefined, args[0]] : args;
    const tag = number?.value
      ? tagsOfFile(machine, area, file)[asWhole(number) - 1]
      : currentTag(machine, area);
    return tag ? read(tag) : '';
  };
  return { usage: `${usage}([file], [number], [area])`, help, synonyms, run };
}

/** An area with no table gives the program's own driver. */
function ofDriver(usage: string, help: string, part: keyof LanguageDriver): ProgramFunction {
  const run = (machine: Machine, area?: Datum): string => {
    const table = machine.areas.optional(area)?.table;
    return (table ? tableDriver(machine, table) : programDriver(machine))[part];
  };
  return { usage: `${usage}([area])`, help, run };
}

const NAP_SECONDS = 0.02;

/** A lock that is granted shows the records as they are now. One that is refused pauses, as programs try in a loop. */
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

/** By a tag on the field if one is named, and else record by record. */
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

export const AREA_FUNCTIONS: readonly ProgramFunction[] = [
  {
    usage: 'RECNO([area])',
    help: "The record's number. After a failed SEEK, RECNO(0) is that of the record with the next key, or 0",
    run({ areas }, area) {
      const pointer = areas.optional(area);
      return (area?.value === 0 ? pointer?.nearestToMiss() : undefined) ?? pointer?.recordNumber ?? 0;
    },
  },
  ofArea('EOF', 'Whether the pointer is past the last record', (pointer) => pointer.isAtEnd, false),
  ofArea('BOF', 'Whether it has tried to go before the first', (pointer) => pointer.isAtStart, false),
  ofArea(
    'FOUND',
    'Whether the last SEEK, LOCATE or relation found a record',
    (pointer) => pointer.isFound,
    false,
  ),
  ofArea(
    'DELETED',
    'Whether the record is marked as deleted',
    (pointer) => pointer.locate().isDeleted,
    false,
  ),
  ofArea('RECCOUNT', 'The number of records', (pointer) => (pointer.refresh(), pointer.recordCount), 0, [
    'LASTREC',
  ]),
  ofArea('RECSIZE', 'The bytes in a record', ({ table }) => table.header.recordLength, 0),
  ofArea('HEADER', 'The bytes in the header', ({ table }) => table.header.headerLength, 0),
  ofArea('FCOUNT', 'The number of fields', ({ table }) => table.fields.length, 0, ['FLDCOUNT']),
  ofArea(
    'LUPDATE',
    'The day of the last change',
    ({ table }) => ({ type: 'D', value: readHeader(table.file).lastUpdate ?? 0 }),
    { type: 'D', value: 0 },
  ),
  ofArea('ALIAS', "The area's alias", ({ alias }) => alias, ''),
  ofArea('DBF', "The table's path", ({ table }) => resolve(table.path), ''),
  ofDriver('LDRIVER', "The table's language driver, such as DB437DE0", 'name'),
  ofDriver('CHARSET', "The table's code page, such as DOS:437", 'characterSet'),
  {
    usage: 'ORDER([area], [path])',
    help: 'The name of the tag that gives the order, or with a second argument the path of its file',
    run(machine, area, wantsPath) {
      if (wantsPath === undefined) return machine.areas.optional(area)?.area.order.tag ?? '';
      const tag = currentTag(machine, area);
      return tag ? resolve(tag.path) : '';
    },
  },
  ofArea(
    'INDEXORD',
    'Its number',
    (pointer, machine) =>
      tagsInOrder(machine, pointer).findIndex(({ name }) => name === pointer.area.order.tag) + 1,
    0,
  ),
  { usage: 'TAGCOUNT([file], [area])', help: 'The number of open tags', run: tagCount },
  {
    usage: 'TAGNO([tag], [file], [area])',
    help: "An open tag's number, or 0",
    yieldsToPrograms: true,
    run(machine, tag, file, area) {
      const wanted = (tag ? asText(tag).trim() : currentTag(machine, area)?.name)?.toUpperCase();
      const tags = tagsOfFile(machine, area, file ? asText(file) : '');
      return tags.findIndex(({ name }) => name.toUpperCase() === wanted) + 1;
    },
  },
  {
    usage: 'CDX(number, [area])',
    synonyms: ['MDX'],
    help: 'The path of an open index file that holds several tags',
    yieldsToPrograms: true,
    run(machine, number, area) {
      const paths = tagsOfFile(machine, area).flatMap(({ isAlone, path }) => (isAlone ? [] : resolve(path)));
      return [...new Set(paths)][asWhole(number) - 1] ?? '';
    },
  },
  ofArea('FILTER', "The filter's condition", ({ area }) => area.filter?.query.condition ?? '', '', [
    'DBFILTER',
  ]),
  {
    usage: 'FIELD(number, [area])',
    synonyms: ['FIELDNAME'],
    help: "A field's name. Given a name, it gives nothing if there is no such field",
    run({ areas }, which, area) {
      const table = areas.optional(area)?.table;
      const field =
        which?.type === 'C' ? table?.fieldNamed(asText(which).trim()) : table?.fields[asWhole(which) - 1];
      return field?.name.toUpperCase() ?? '';
    },
  },
  ofTag('TAG', "An open tag's name", ({ name }) => name),
  ofTag('KEY', 'Its key', ({ key }) => key, ['INDEXKEY']),
  ofTag('NDX', 'Its file', ({ path }) => resolve(path)),
  {
    usage: 'RELATION(number, [area])',
    help: "A relation's key",
    run: (machine, number, area) => relationAt(machine, number, area)?.key ?? '',
  },
  {
    usage: 'TARGET(number, [area])',
    help: 'The alias that it leads to',
    run: (machine, number, area) => relationAt(machine, number, area)?.child.alias ?? '',
  },
  { usage: 'SELECT([alias])', help: "An area's number, or with 1 that of a free one", run: selectedNumber },
  { usage: 'WORKAREA()', help: "The selected area's number", run: ({ areas }) => areas.selected },
  {
    usage: 'USED([area])',
    help: 'Whether a table is open there',
    run: ({ areas }, area) => attempt(() => areas.optional(area)) instanceof Pointer,
  },
  {
    usage: 'SEEK(value, [area], [tag])',
    synonyms: ['DBSEEK'],
    help: 'Seeks, and tells whether the key was found',
    run: (machine, sought, area, tag) => {
      const pointer = machine.areas.required(area);
      return inOrder(machine, pointer, tag, () => seekIn(machine, pointer, sought));
    },
  },
  {
    usage: 'LOOKUP(@result, value, @field, [tag])',
    help: 'Finds a value in a field, and gives another field of that record',
    run: lookUp,
  },
  {
    usage: 'RLOCK([records], [area])',
    synonyms: ['LOCK'],
    help: 'Locks the record until UNLOCK, if nobody else has. Before an area may stand a list of records, such as "1,5"',
    run: (machine, ...args) =>
      args.length < 2 ? lockCurrent(machine, ...args) : lockListed(machine, asText(args[0]), args[1]!),
  },
  {
    usage: 'FLOCK([area])',
    help: 'Locks the whole table until UNLOCK, if nobody else has a lock in it',
    run: locking(({ locks }) => locks.lockFile()),
  },
  {
    usage: 'ISRLOCKED([record], [area])',
    help: 'Whether this program has locked the record',
    run({ areas }, ...args) {
      const [record, area] = args[0]?.type === 'C' ? [undefined, args[0]] : args;
      const pointer = areas.optional(area);
      return pointer?.locks.holds(record ? asWhole(record) : pointer.recordNumber) ?? false;
    },
  },
  ofArea('ISFLOCKED', 'Whether it has locked the table', ({ locks }) => locks.isWhole, false),
];
