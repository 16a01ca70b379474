// The DB functions do on the selected area what the commands do.
import { stepless } from '../../../base/job.ts';
import { isOfKind } from '../../../base/user-error.ts';
import { fullName } from '../../../data/field.ts';
import type { Pointer } from '../../../engine/navigation/pointer.ts';
import { TagSequence } from '../../../engine/navigation/tag-sequence.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import type { Steps } from '../../steps.ts';
import { asTagged, asText, asWhole, datumOf, isTrue, type Datum, type Plain } from '../../values/datum.ts';
import { Callable } from '../../values/instance.ts';
import { asList, List } from '../../values/list.ts';
import { blockText } from '../code-block.ts';
import { raise } from '../error-objects.ts';
import { fieldHolder, fieldIn, fieldPlace, placeBlock } from '../places.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { itemsOf, listOf, textOr, wholeOr, type Argument } from '../values.ts';

/** Makes the body of a function that runs a command. */
export function commanding(text: string): ClipperBody['steps'] {
  return (runtime, ...args) => runtime.command(text, ...args);
}

function onPointer(work: (pointer: Pointer, ...args: Argument[]) => Plain): ClipperBody['run'] {
  return ({ machine }, ...args) => work(machine.areas.here, ...args);
}

/** A table that another program keeps for itself is no error, but makes NETERR() true. */
function* use(runtime: Runtime, ...[isNew, , table, alias, isShared, isFixed]: Argument[]): Steps {
  const { areas } = runtime.machine;
  if (isNew?.value === true) areas.select(areas.freeNumber);
  const clauses = [
    textOr(alias, '').trim() && 'ALIAS (_2)',
    isShared?.value === false && 'EXCLUSIVE',
    isFixed?.value === true && 'NOUPDATE',
  ];
  runtime.hasNetError = false;
  try {
    yield* runtime.command(`USE (_1) ${clauses.filter(Boolean).join(' ')}`, textOr(table, ''), alias);
    if (isShared?.value === true && areas.current) runtime.sharedAreas.add(areas.current);
  } catch (error) {
    if (!isOfKind(error, 'fileInUse', 'recordInUse')) throw error;
    runtime.hasNetError = true;
  }
}

function* evaluateEach(runtime: Runtime, ...[block, taken, going, next, record, isRest]: Argument[]): Steps {
  const pointer = runtime.machine.areas.here;
  if (record) goTo(pointer, record);
  else if (!going && !next && isRest?.value !== true) pointer.goToEdge(1);
  for (let left = record ? 1 : wholeOr(next, Infinity), count = 1; left > 0 && !pointer.isAtEnd; count++) {
    if (going && !isTrue(yield* runtime.invoke(going))) return;
    if (!taken || isTrue(yield* runtime.invoke(taken))) yield* runtime.invoke(block);
    if (--left > 0) pointer.skip(1);
    if (count % 512 === 0) yield 0;
  }
}

/** A number that no record has makes both EOF() and BOF() true. */
function goTo(pointer: Pointer, record: Argument): void {
  const recno = asWhole(record);
  if (recno > pointer.recordCount) pointer.reread();
  if (recno < 1 || recno > pointer.recordCount) pointer.goOutside();
  else pointer.goTo(recno);
}

/** Makes the body of a function that rewrites the table. Clipper refuses that for a table that was opened with SHARED. */
function rewriting(command: string): ClipperBody['steps'] {
  return function* (runtime) {
    const pointer = runtime.machine.areas.here;
    if (runtime.sharedAreas.has(pointer))
      raise(
        runtime,
        { kind: 'shared', subCode: 1023, facts: { subSystem: 'DBFNTX' } },
        `${command} needs the table alone, but ${pointer.alias} is open with SHARED. Open it with EXCLUSIVE.`,
      );
    yield* runtime.command(command);
  };
}

/** As in Harbour, text is cut to the length of the keys, and a value of another type than theirs is not found. */
function seek({ machine }: Runtime, key: Argument, isSoft: Argument, wantsLast: Argument): boolean {
  const pointer = machine.areas.here;
  pointer.refresh();
  const { sequence } = pointer;
  const length = sequence instanceof TagSequence ? sequence.keys.tag.keyLength : Infinity;
  const isLong = key?.type === 'C' && asText(key).length > length;
  const sought = asTagged(isLong ? datumOf(asText(key).slice(0, length)) : key);
  try {
    if (!pointer.seek(sought, isSoft ? isTrue(isSoft) : machine.switches.get('NEAR')!, false)) return false;
  } catch (error) {
    if (!isOfKind(error, 'mixedTypes')) throw error;
    machine.workspace.warn(`${error.message} So it is not found.`);
    return pointer.seek(null, false, false);
  }
  if (wantsLast?.value !== true) return true;
  while (pointer.skipWithinSeek());
  pointer.skip(-1);
  return (pointer.isFound = true);
}

/** Makes the body of RLOCK or FLOCK. In Clipper the lock of another area on the same table is in the way, as another user's is. */
function locking(name: string, isInTheWay: (other: Pointer, own: Pointer) => boolean): ClipperBody['run'] {
  return ({ machine }) => {
    const own = machine.areas.here;
    if (own.othersOnFile.some((other) => isInTheWay(other, own))) return false;
    return machine.language.functions.required(name).run!(machine);
  };
}

function lockAnother({ locks, othersOnFile }: Pointer, recno: number): boolean {
  return !othersOnFile.some((other) => other.locks.holds(recno)) && locks.lockRecord(recno, true);
}

function* setFilter(runtime: Runtime, block: Argument, text: Argument): Steps {
  const { area } = runtime.machine.areas.here;
  yield* runtime.command(block instanceof Callable ? 'SET FILTER TO .T.' : 'SET FILTER TO');
  const { filter } = area;
  if (!filter || !(block instanceof Callable)) return;
  area.filter = { ...filter, query: { ...filter.query, condition: textOr(text, '') } };
  runtime.filters.set(area.filter, block);
}

/** Only text and numbers have a width of their own, and only numbers have decimals. */
function* create(runtime: Runtime, name: Argument, structure: Argument): Steps {
  const { areas } = runtime.machine;
  const rows = asList(structure).items.flatMap((row) => {
    const [field, type, width, decimals] = asList(row).items;
    const letter = asText(type).charAt(0).toUpperCase();
    const length =
      { D: 8, L: 1, M: 10 }[letter] ?? asWhole(width) + (letter === 'C' ? 256 * wholeOr(decimals, 0) : 0);
    return [asText(field).trim().slice(0, 10), letter, length, letter === 'N' ? wholeOr(decimals, 0) : 0];
  });
  const { selected } = areas;
  areas.select(areas.freeNumber);
  try {
    yield* runtime.command(
      'CREATE TABLE (_1) FROM ARRAY _2',
      name,
      Object.assign(listOf(rows), { columns: 4 }),
    );
    yield* runtime.command('USE');
  } finally {
    areas.select(selected);
  }
}

function structureOf({ machine }: Runtime): Plain[][] {
  return (machine.areas.current?.table.fields ?? []).map((field) => [
    fullName(field).toUpperCase(),
    field.type,
    field.length,
    field.decimals,
  ]);
}

/** Fills the arrays that a function of Summer '87 is given, each with one column of the rows. Gives the count. */
export function fillColumns(arrays: readonly Argument[], rows: readonly (readonly Plain[])[]): number {
  for (const [column, items] of arrays.map(itemsOf).entries())
    for (const [index, row] of rows.slice(0, items.length).entries()) items[index] = datumOf(row[column]);
  const first = arrays.find((array) => array instanceof List);
  return Math.min(rows.length, first?.items.length ?? Infinity);
}

function fieldAt(
  { machine: { areas } }: Runtime,
  number: Argument,
): ReturnType<typeof fieldHolder> | undefined {
  const field = areas.current?.table.fields[wholeOr(number, 0) - 1];
  return field && fieldHolder(areas.here, field);
}

function relationAt(
  { machine: { workspace, areas } }: Runtime,
  number: Argument,
): (typeof workspace.relations)[number] | undefined {
  return workspace.relations.filter(({ parent }) => parent === areas.current?.area)[asWhole(number) - 1];
}

/** Clipper's functions for work areas, records and fields. */
export const AREA_FUNCTIONS = functionTable<ClipperBody>({
  'DBUSEAREA([new], [driver], table, [alias], [shared], [read-only])': {
    help: 'Opens a table',
    example: ['DBUSEAREA(,, "stock", "s"); ? ALIAS()', 'S'],
    steps: use,
  },
  'NETERR([state])': {
    help: 'Whether the last table could not be opened because it is in use',
    example: ['? NETERR()', '.F.'],
    run: (runtime, state) => [runtime.hasNetError, state && (runtime.hasNetError = isTrue(state))][0],
  },
  'DBCLOSEAREA()': {
    help: 'Closes the table',
    example: ['DBCLOSEAREA(); ? USED()', '.F.'],
    steps: commanding('USE'),
  },
  'DBCLOSEALL()': {
    help: 'Closes every table',
    example: ['DBCLOSEALL(); ? USED()', '.F.'],
    steps: commanding('CLOSE DATABASES'),
  },
  'DBSELECTAREA(area)': {
    help: 'Selects an area',
    example: ['DBSELECTAREA(0); ? SELECT()', '2'],
    run: ({ machine: { areas } }, area) => areas.select(areas.numberOf(area ?? null)),
  },
  'SELECT([alias])': {
    help: "The number of the selected area, or of an alias's",
    example: ['? SELECT("stock"), SELECT("none")', '1 0'],
    run: ({ machine: { areas } }, alias) =>
      alias?.type === 'C'
        ? (areas.named(asText(alias).trim().toUpperCase())?.number ?? 0)
        : wholeOr(alias, areas.selected) || areas.selected,
  },
  'DBCREATE(table, structure)': {
    help: 'Makes a table',
    example: ['DBCREATE("t", {{"N", "N", 3, 0}}); USE t; ? FIELDNAME(1)', 'N'],
    steps: create,
  },
  'DBSTRUCT()': {
    help: "Each field's name, type, width and decimals",
    example: ['? DBSTRUCT()[2, 1]', 'QTY'],
    run: (runtime) => listOf(structureOf(runtime).map(listOf)),
  },
  'AFIELDS([names], [types], [widths], [decimals])': {
    help: 'Puts the same into arrays',
    example: ['a := ARRAY(2); ? AFIELDS(a), a[2]', '2 QTY'],
    run: (runtime, ...arrays) => fillColumns(arrays, structureOf(runtime)),
  },
  'DBGOTOP()': {
    help: 'Goes to the first record',
    example: ['SKIP; DBGOTOP(); ? RECNO()', '1'],
    run: onPointer((pointer) => pointer.goToEdge(1)),
  },
  'DBGOBOTTOM()': {
    help: 'Goes to the last',
    example: ['DBGOBOTTOM(); ? RECNO()', '3'],
    run: onPointer((pointer) => pointer.goToEdge(-1)),
  },
  'DBGOTO(record)': {
    help: 'Goes to a record, or past the end if there is none',
    example: ['DBGOTO(99); ? EOF()', '.T.'],
    run: onPointer(goTo),
  },
  'DBSKIP([count])': {
    help: 'Moves on or back',
    example: ['DBSKIP(2); ? RECNO()', '3'],
    run({ machine: { areas, entries } }, count) {
      entries.idleLooks = 0;
      areas.here.skip(wholeOr(count, 1));
    },
  },
  'DBSEEK(key, [soft], [last])': {
    help: 'Finds a key that starts so in the current index, whatever SET EXACT says',
    example: ['INDEX ON ITEM TO i; ? DBSEEK("G", .T.), ITEM', '.F. Mask'],
    run: seek,
  },
  'EOF()': {
    help: 'Whether the area stands past its end, or has no table',
    example: ['USE; ? EOF()', '.T.'],
    run: ({ machine }) => machine.areas.current?.isAtEnd ?? true,
  },
  'BOF()': {
    help: 'Whether it was moved back from its first record',
    example: ['SKIP -1; ? BOF()', '.T.'],
    run: ({ machine }) => machine.areas.current?.isAtStart ?? true,
  },
  'DBAPPEND()': {
    help: 'Adds a blank record',
    example: ['DBAPPEND(); ? LASTREC()', '4'],
    run(runtime) {
      const { areas } = runtime.machine;
      runtime.hasNetError = false;
      areas.here.append();
      areas.moved(areas.here);
    },
  },
  'DBDELETE()': {
    help: 'Marks the record as deleted',
    example: ['DBDELETE(); ? DELETED()', '.T.'],
    run: onPointer((pointer) => pointer.mark(true)),
  },
  'DBRECALL()': {
    help: 'Takes that mark away',
    example: ['DELETE; DBRECALL(); ? DELETED()', '.F.'],
    run: onPointer((pointer) => pointer.mark(false)),
  },
  '__DBPACK()': {
    help: 'Runs PACK',
    example: ['DELETE; __DBPACK(); ? LASTREC()', '2'],
    steps: rewriting('PACK'),
  },
  '__DBZAP()': { help: 'Runs ZAP', example: ['__DBZAP(); ? LASTREC()', '0'], steps: rewriting('ZAP') },
  'DBCOMMIT()': {
    synonyms: ['DBCOMMITALL'],
    help: 'Writes all changes to the disk',
    example: ['FIELD->QTY := 7; DBCOMMIT(); ? QTY', '7'],
    run: ({ machine }) => machine.areas.commit(),
  },
  'RLOCK()': {
    synonyms: ['LOCK'],
    help: 'Locks the record, unless another user or another area has',
    example: ['? RLOCK()', '.T.'],
    run: locking('RLOCK', ({ locks }, own) => !own.isOnNewRecord && locks.holds(own.recordNumber)),
  },
  'FLOCK()': {
    help: 'Locks the whole table, unless another user or another area has a lock in it',
    example: ['? FLOCK()', '.T.'],
    run: locking('FLOCK', ({ locks }) => locks.isHolding),
  },
  'DBRLOCK([record])': {
    help: 'Locks the record, or one more by its number',
    example: ['? DBRLOCK()', '.T.'],
    steps: (runtime, record) =>
      record
        ? stepless(() => lockAnother(runtime.machine.areas.here, asWhole(record)))
        : runtime.evaluate('RLOCK()'),
  },
  'DBUNLOCK()': {
    synonyms: ['DBRUNLOCK'],
    help: "Frees the area's locks",
    example: ['RLOCK(); ? DBUNLOCK()', 'NIL'],
    run({ machine: { areas } }) {
      areas.current?.commit();
      areas.current?.locks.unlock();
    },
  },
  'DBUNLOCKALL()': {
    help: 'Frees those of every area',
    example: ['RLOCK(); ? DBUNLOCKALL()', 'NIL'],
    steps: commanding('UNLOCK ALL'),
  },
  'DBEVAL(block, [for], [while], [next], [record], [rest])': {
    help: 'Calls a block for each record',
    example: ['DBEVAL({|| QOUT(ITEM)}, {|| QTY < 5})', 'Mask Tank'],
    steps: evaluateEach,
  },
  'DBSETFILTER(block, [text])': {
    synonyms: ['__SETFILTER'],
    help: 'Hides the records that a block does not accept',
    example: ['DBSETFILTER({|| QTY > 5}); GO TOP; ? ITEM', 'Fins'],
    steps: setFilter,
  },
  'DBCLEARFILTER()': {
    help: 'Shows them again',
    example: ['SET FILTER TO .F.; DBCLEARFILTER(); GO TOP; ? ITEM', 'Mask'],
    steps: commanding('SET FILTER TO'),
  },
  'DBSETRELATION(area, block, text)': {
    help: "Relates another area, by the text of the key's expression",
    example: [
      'DBCREATE("t", {{"N", "N", 3, 0}}); USE t NEW; DBSETRELATION("stock", {|| 2}, "2"); APPEND BLANK; ? stock->ITEM',
      'Fins',
    ],
    steps: (runtime, area, block, text) =>
      runtime.command(`SET RELATION TO ${textOr(text, '') || blockText(block)} INTO (_1) ADDITIVE`, area),
  },
  'DBCLEARRELATION()': {
    help: "Ends the area's relations",
    example: ['DBCLEARRELATION(); ? DBRSELECT(1)', '0'],
    steps: commanding('SET RELATION TO'),
  },
  'DBRELATION(number)': {
    help: "A relation's key",
    example: ['? EMPTY(DBRELATION(1))', '.T.'],
    run: (runtime, number) => relationAt(runtime, number)?.key ?? '',
  },
  'DBRSELECT(number)': {
    help: "The number of a relation's child area",
    example: ['? DBRSELECT(1)', '0'],
    run: (runtime, number) =>
      runtime.machine.areas.open.find(({ area }) => area === relationAt(runtime, number)?.child)?.number ?? 0,
  },
  'FIELDGET(number)': {
    help: "A field's value",
    example: ['? FIELDGET(1), FIELDGET(99)', 'Mask NIL'],
    run: (runtime, number) => fieldAt(runtime, number)?.get(),
  },
  'FIELDPUT(number, value)': {
    help: 'Gives a field a value',
    example: ['FIELDPUT(2, 7); ? QTY', '7'],
    run(runtime, number, value) {
      const holder = fieldAt(runtime, number);
      void holder?.set(value ?? null);
      return holder && value;
    },
  },
  'FIELDPOS(name)': {
    help: "A field's number, or 0",
    example: ['? FIELDPOS("qty")', '2'],
    run: ({ machine: { areas } }, name) =>
      1 +
      (areas.current?.table.fields.indexOf(fieldIn(areas.current, asText(name).trim().toUpperCase())!) ?? -1),
  },
  'FIELDBLOCK(name)': {
    help: 'A block that gives a field, or stores to it',
    example: ['? EVAL(FIELDBLOCK("qty"), 7)', '7'],
    run: (runtime, name) =>
      placeBlock(() => fieldPlace(runtime, datumOf(0), asText(name).trim().toUpperCase())),
  },
  'FIELDWBLOCK(name, area)': {
    help: 'The same for a field of one area',
    example: ['SELECT 2; ? EVAL(FIELDWBLOCK("qty", 1))', '2'],
    run: (runtime, name, area) =>
      placeBlock(() => fieldPlace(runtime, area as Datum, asText(name).trim().toUpperCase())),
  },
});
