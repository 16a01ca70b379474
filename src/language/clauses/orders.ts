// These functions open index files, choose among their tags, and seek in the chosen order.
import { dirname } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { INDEX_EXTENSIONS } from '../../data/indexes/formats/index.ts';
import { openIndex, openIndexes, tagsOf, type TagFacts } from '../../engine/indexes/table-tags.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { NATURAL_ORDER, type Order } from '../../engine/plans/order.ts';
import type { Machine } from '../machine.ts';
import { optionalName, type Named, type Reader } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { asTagged, type Datum } from '../values/datum.ts';

/** Lists an area's open tags as xBase numbers them, with those of single-tag files first. */
export function tagsInOrder({ workspace }: Machine, { table }: Pointer): TagFacts[] {
  return tagsOf(workspace, table).sort((a, b) => Number(b.isAlone) - Number(a.isAlone));
}

/** Gives the order of the tag with this name or number. Empty text or 0 gives the order of the records in the file. */
export function orderOf(machine: Machine, pointer: Pointer, which: string, isDescending?: boolean): Order {
  if (which === '' || which === '0') return NATURAL_ORDER;
  const tags = tagsInOrder(machine, pointer);
  const name = stemOf(which).toUpperCase();
  const tag = /^\d+$/.test(which)
    ? tags[Number(which) - 1]
    : tags.find((one) => one.name.toUpperCase() === name);
  if (tag)
    return {
      keys: [],
      tag: tag.name,
      isReversed: isDescending !== undefined && isDescending !== tag.isDescending,
    };
  throw new UserError(
    `There is no index or tag ${excerpt(which)} open for ${pointer.alias}.${suggestion(
      which,
      tags.map((one) => one.name),
      'Open it with SET INDEX.',
    )}`,
    'noTag',
  ).about(which);
}

/**
 * Reads what follows ORDER, and gives a function that sets that order. A bare word names a tag, or failing that a
 * variable.
 */
export function readOrder(reader: Reader): (pointer: Pointer) => Steps {
  const { machine } = reader;
  reader.match(/^TAG\s/i);
  const which = reader.isDone || /^IN\s/i.test(reader.ahead) ? undefined : reader.named();
  const file = reader.word('OF') && reader.named();
  const direction = reader.word('ASCENDING', 'DESCENDING');
  return function* (pointer) {
    if (file)
      openIndex(
        machine.workspace,
        pointer.area,
        machine.folders.existing(yield* file(), INDEX_EXTENSIONS, 'index', [dirname(pointer.table.path)]),
      );
    const name = (yield* optionalName(which)) ?? '';
    const held = machine.calls.variable(name.toUpperCase());
    const isVariable =
      held && held.type !== 'O' && attempt(() => orderOf(machine, pointer, name)) instanceof UserError;
    pointer.area.order = orderOf(
      machine,
      pointer,
      isVariable ? String(held.value).trim() : name,
      direction && direction === 'DESCENDING',
    );
  };
}

/** Closes the index files that were opened by name, and puts the area back in the order of its records. */
export function closeIndexFiles(pointer: Pointer): void {
  pointer.commit();
  pointer.table.indexPaths = [];
  pointer.area.order = NATURAL_ORDER;
}

/**
 * Opens index files. Every extension is tried, as a program may be written for another dialect than the one that
 * made them.
 */
export function* openIndexFiles(
  { workspace, folders }: Machine,
  pointer: Pointer,
  names: readonly Named[],
): Steps {
  const paths: string[] = [];
  for (const name of names)
    paths.push(folders.existing(yield* name(), INDEX_EXTENSIONS, 'index', [dirname(pointer.table.path)]));
  openIndexes(workspace, pointer.area, paths);
}

/** Seeks a key in an area's current order, by the rules of SET NEAR and SET EXACT. Tells whether it was found. */
export function seekIn({ switches, settings }: Machine, pointer: Pointer, sought: Datum): boolean {
  pointer.refresh();
  return pointer.seek(sought && asTagged(sought), switches.get('NEAR')!, settings.exact);
}
