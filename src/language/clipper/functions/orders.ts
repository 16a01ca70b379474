// Clipper calls an index's key an order, and its file a bag.
import { stemOf } from '../../../base/files/find-file.ts';
import type { TagFacts } from '../../../engine/indexes/table-tags.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import { closeIndexFiles, orderOf, tagsInOrder } from '../../clauses/orders.ts';
import type { Steps } from '../../steps.ts';
import { asText, asWhole, type Plain } from '../../values/datum.ts';
import { blockText } from '../code-block.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { textOr, type Argument } from '../values.ts';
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

/** An order that does not exist means that of the records in the file. */
function setFocus(runtime: Runtime, which: Argument): string {
  const { machine } = runtime;
  const pointer = machine.areas.here;
  const old = pointer.area.order.tag?.toUpperCase() ?? '';
  if (which)
    pointer.area.order = orderOf(
      machine,
      pointer,
      which.value && tagOf(runtime, which)?.name ? tagOf(runtime, which)!.name : '',
    );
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
    run: ({ machine: { areas } }) => areas.current && closeIndexFiles(areas.current),
  },
  'ORDLISTREBUILD()': {
    synonyms: ['DBREINDEX'],
    help: 'Builds them anew',
    example: ['INDEX ON ITEM TO i; SKIP; ORDLISTREBUILD(); ? ITEM', 'Fins'],
    steps: commanding('REINDEX'),
  },
  'ORDSETFOCUS([order])': {
    synonyms: ['DBSETORDER'],
    help: "Chooses an order, and gives the last one's name",
    example: ['INDEX ON ITEM TO i; ? ORDSETFOCUS(0), INDEXORD()', 'I 0'],
    run: setFocus,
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
