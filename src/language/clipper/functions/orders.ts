// Clipper calls an index's key an order, and its file a bag.
import { stemOf } from '../../../base/files/find-file.ts';
import { UserError } from '../../../base/user-error.ts';
import type { TagFacts } from '../../../engine/indexes/table-tags.ts';
import type { Pointer } from '../../../engine/navigation/pointer.ts';
import { NATURAL_ORDER } from '../../../engine/plans/order.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import type { Tagged } from '../../../query/operands.ts';
import { closeIndexFiles, orderOf, tagsInOrder } from '../../clauses/orders.ts';
import type { Steps } from '../../steps.ts';
import { asTagged, asText, asWhole, type Plain } from '../../values/datum.ts';
import { Callable } from '../../values/instance.ts';
import { blockText } from '../code-block.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { textOr, wholeOr, type Argument } from '../values.ts';
import { commanding } from './areas.ts';

/** The ending of each driver's index files. */
const ENDINGS: Readonly<Record<string, string>> = {
  DBFNDX: '.ndx',
  DBFMDX: '.mdx',
  DBFCDX: '.cdx',
  COMIX: '.cdx',
  SIXCDX: '.cdx',
};

function tagsHere({ machine }: Runtime): TagFacts[] {
  return machine.areas.current ? tagsInOrder(machine, machine.areas.current) : [];
}

/** Finds an order by its number or its name. NIL and 0 mean the one in use. */
function tagOf(runtime: Runtime, which: Argument): TagFacts | undefined {
  const tags = tagsHere(runtime);
  if (which?.type === 'N' && which.value !== 0) return tags[asWhole(which) - 1];
  const name = (textOr(which, '').trim() || runtime.machine.areas.current?.area.order.tag)?.toUpperCase();
  return tags.find((tag) => tag.name.toUpperCase() === name);
}

function ofTag(read: (tag: TagFacts) => Plain): ClipperBody['run'] {
  return (runtime, which) => {
    const tag = tagOf(runtime, which);
    return tag ? read(tag) : '';
  };
}

/** Limits the area to the keys that ORDSCOPE has set for the order now in use. */
function applyScope({ scopes }: Runtime, pointer: Pointer): void {
  const ends = scopes.get(pointer)?.get(pointer.area.order.tag ?? '');
  if (ends) limitTo(pointer, ends);
}

/** INDEX ON starts an order with no scope, so what is remembered under its name was that of an earlier index. */
function dropStaleScope({ scopes }: Runtime, pointer: Pointer): void {
  if (!pointer.keyRange) scopes.get(pointer)?.delete(pointer.area.order.tag ?? '');
}

function limitTo(pointer: Pointer, [low, high]: readonly (Tagged | undefined)[]): void {
  pointer.limitKeys((low ?? high) && { low, high, isExact: false, excludesEnds: false });
}

/** Gives one end of the scope of the order in use. If a value follows, even NIL, it becomes that end. */
function scope(runtime: Runtime, which: Argument, ...given: Argument[]): Plain {
  const pointer = runtime.machine.areas.here;
  const { tag } = pointer.area.order;
  if (tag === undefined) return null;
  dropStaleScope(runtime, pointer);
  const scopes = runtime.scopes.get(pointer) ?? new Map<string, readonly (Tagged | undefined)[]>();
  const ends = scopes.get(tag) ?? [undefined, undefined];
  const index = Number(wholeOr(which, 0) !== 0);
  if (given[0] instanceof Callable)
    throw new UserError(
      'ORDSCOPE cannot take a code block here. Give it the value of the key.',
      'unsupported',
    );
  if (given.length > 0) {
    const changed = ends.with(index, given[0] && asTagged(given[0]));
    limitTo(pointer, changed);
    runtime.scopes.set(pointer, scopes.set(tag, changed));
  }
  return ends[index];
}

/** An order that does not exist means that of the records in the file. */
function setFocus(runtime: Runtime, which: Argument): string {
  const { machine } = runtime;
  const pointer = machine.areas.here;
  dropStaleScope(runtime, pointer);
  const old = pointer.area.order.tag?.toUpperCase() ?? '';
  if (which)
    pointer.area.order = orderOf(
      machine,
      pointer,
      which.value && tagOf(runtime, which)?.name ? tagOf(runtime, which)!.name : '',
    );
  applyScope(runtime, pointer);
  return old;
}

/** An index that is added leaves the order in use as it is. */
function* addIndex(runtime: Runtime, file: Argument): Steps {
  if (textOr(file, '').trim() === '') return;
  const pointer = runtime.machine.areas.here;
  const [{ order }, recno] = [pointer.area, pointer.recordNumber];
  yield* runtime.command('SET INDEX TO (_1) ADDITIVE', file);
  if (order.tag === undefined) return;
  pointer.area.order = order;
  pointer.goTo(recno);
}

function* createIndex(runtime: Runtime, ...[file, tag, key, block, isUnique]: Argument[]): Steps {
  const isCompound = tag !== undefined && runtime.driver !== 'DBFNTX';
  const place = isCompound ? `TAG (_2)${file ? ' OF (_1)' : ''}` : 'TO (_1)';
  yield* runtime.command(
    `INDEX ON ${textOr(key, '') || blockText(block)} ${place}${isUnique?.value ? ' UNIQUE' : ''}`,
    file ?? tag,
    tag,
  );
}

/** Removes a tag, or closes and erases a file that holds only one. Tells whether there was such an order. */
function* destroy(runtime: Runtime, which: Argument, file: Argument): Steps<boolean> {
  const pointer = runtime.machine.areas.here;
  const tag = which && tagOf(runtime, which);
  const bag = stemOf(textOr(file, '').trim()).toUpperCase();
  if (!tag || (bag !== '' && bag !== stemOf(tag.path).toUpperCase())) return false;
  runtime.scopes.get(pointer)?.delete(tag.name);
  if (!tag.isAlone) {
    yield* runtime.command('DELETE TAG (_1) OF (_2)', tag.name, tag.path);
    return true;
  }
  pointer.checkWritable();
  pointer.commit();
  const { table, area } = pointer;
  table.indexPaths = table.indexPaths.filter((path) => path !== tag.path);
  if (area.order.tag === tag.name) area.order = NATURAL_ORDER;
  yield* runtime.command('ERASE (_1)', tag.path);
  return true;
}

/** Clipper's functions for indexes. */
export const ORDER_FUNCTIONS = functionTable<ClipperBody>({
  'DBCREATEINDEX(file, key, [block], [unique])': {
    help: 'Makes an index',
    example: ['DBCREATEINDEX("i", "ITEM"); ? ITEM', 'Fins'],
    steps: (runtime, file, ...more) => createIndex(runtime, file, undefined, ...more),
  },
  'ORDCREATE(file, [tag], key, [block], [unique])': {
    help: 'The same, with a name for the order',
    example: ['ORDCREATE("i",, "ITEM"); ? ITEM', 'Fins'],
    steps: createIndex,
  },
  'ORDLISTADD(file)': {
    synonyms: ['DBSETINDEX'],
    help: 'Opens one more index',
    example: ['INDEX ON ITEM TO i; USE stock; ORDLISTADD("i"); ? ITEM', 'Fins'],
    steps: addIndex,
  },
  '__USEINDEX(file)': {
    help: 'The same for USE, unless the table could not be opened',
    example: ['INDEX ON ITEM TO i; USE stock; __USEINDEX("i"); ? ITEM', 'Fins'],
    steps: (runtime, file) => addIndex(runtime, runtime.hasNetError ? undefined : file),
  },
  'ORDLISTCLEAR()': {
    synonyms: ['DBCLEARINDEX'],
    help: "Closes the area's indexes",
    example: ['INDEX ON ITEM TO i; ORDLISTCLEAR(); ? INDEXORD()', '0'],
    run({ machine: { areas }, scopes }) {
      if (!areas.current) return;
      scopes.delete(areas.current);
      closeIndexFiles(areas.current);
    },
  },
  'ORDLISTREBUILD()': {
    synonyms: ['DBREINDEX'],
    help: 'Builds them anew',
    example: ['INDEX ON ITEM TO i; SKIP; ORDLISTREBUILD(); ? ITEM', 'Fins'],
    steps: commanding('REINDEX'),
  },
  'ORDDESTROY(order, [file])': {
    help: 'Removes an order for good, and with it a file that can hold no other',
    example: ['INDEX ON ITEM TO i; ? ORDDESTROY("i"), INDEXORD(), FILE("i.ntx")', '.T. 0 .F.'],
    steps: destroy,
  },
  'ORDSETFOCUS([order])': {
    synonyms: ['DBSETORDER'],
    help: "Chooses an order, and gives the last one's name",
    example: ['INDEX ON ITEM TO i; ? ORDSETFOCUS(0), INDEXORD()', 'I 0'],
    run: setFocus,
  },
  'ORDSCOPE(end, [key])': {
    help: 'Limits the order in use to a first key (end 0) or a last one (end 1), and gives the one before. NIL takes it away',
    example: ['INDEX ON ITEM TO i; ORDSCOPE(0, "G"); GO TOP; ? ITEM, ORDSCOPE(0)', 'Mask G'],
    run: scope,
  },
  'ORDNAME([order])': {
    help: "An order's name",
    example: ['INDEX ON ITEM TO i; ? ORDNAME(1)', 'I'],
    run: ofTag(({ name }) => name.toUpperCase()),
  },
  'ORDKEY([order])': {
    synonyms: ['INDEXKEY'],
    help: 'Its key',
    example: ['INDEX ON ITEM TO i; ? ORDKEY(0)', 'ITEM'],
    run: ofTag(({ key }) => key),
  },
  'ORDFOR([order])': {
    help: 'Its condition',
    example: ['INDEX ON ITEM TO i FOR QTY > 5; ? ORDFOR(1)', 'QTY > 5'],
    run: ofTag(({ condition }) => condition ?? ''),
  },
  'ORDBAGNAME([order])': {
    help: 'The name of its file',
    example: ['INDEX ON ITEM TO i; ? ORDBAGNAME(1)', 'i'],
    run: ofTag(({ path }) => stemOf(path)),
  },
  'ORDNUMBER(name)': {
    help: 'Its number, or 0',
    example: ['INDEX ON ITEM TO i; ? ORDNUMBER("i")', '1'],
    run: (runtime, name) => 1 + tagsHere(runtime).findIndex((tag) => tag.name === tagOf(runtime, name)?.name),
  },
  '__FIND(text)': {
    help: 'Does the work of FIND, which takes the text as a number if the keys are numbers',
    example: ['INDEX ON QTY TO i; ? __FIND("10"), ITEM', '.T. Fins'],
    *steps(runtime, text) {
      const key = text?.type === 'C' ? yield* runtime.callByName('ORDKEYVAL', []) : null;
      const sought = key?.type === 'N' ? yield* runtime.callByName('VAL', [text!]) : (text ?? null);
      return yield* runtime.callByName('DBSEEK', [sought]);
    },
  },
  'ORDCOUNT()': {
    help: 'The number of open orders',
    example: ['INDEX ON ITEM TO i; ? ORDCOUNT() - TAGCOUNT()', '0'],
    run: (runtime) => tagsHere(runtime).length,
  },
  'ORDKEYVAL()': {
    help: "The current record's key in the order in use",
    example: ['INDEX ON UPPER(ITEM) TO i; ? ORDKEYVAL()', 'FINS'],
    *steps(runtime) {
      const tag = tagOf(runtime, undefined);
      return tag ? yield* runtime.evaluate(tag.key) : null;
    },
  },
  'ORDBAGEXT()': {
    synonyms: ['INDEXEXT'],
    help: "The ending of the driver's index files",
    example: ['? ORDBAGEXT()', '.ntx'],
    run: ({ driver }) => ENDINGS[driver] ?? '.ntx',
  },
  'RDDSETDEFAULT([driver])': {
    synonyms: ['DBSETDRIVER', 'RDDNAME'],
    help: "The driver's name, before it sets another. Any kind of index opens under any driver",
    example: ['? RDDSETDEFAULT("DBFCDX"), ORDBAGEXT()', 'DBFNTX .cdx'],
    run: (runtime, driver) => [runtime.driver, driver && (runtime.driver = asText(driver).toUpperCase())][0],
  },
});
