// Opening index files, and choosing among their tags.
import { dirname } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { INDEX_EXTENSIONS } from '../../data/indexes/formats/index.ts';
import { openIndex, openIndexes, tagsOf, type TagFacts } from '../../engine/indexes/table-tags.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { NATURAL_ORDER, type Order } from '../../engine/work-area.ts';
import type { Machine } from '../machine.ts';
import { optionalName, type Named, type Reader } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { asTagged, type Datum } from '../values/datum.ts';

/** Those of single files first, as xBase numbers them. */
export function tagsInOrder({ workspace }: Machine, { table }: Pointer): TagFacts[] {
  return tagsOf(workspace, table).sort((a, b) => Number(b.isAlone) - Number(a.isAlone));
}

/** `which` is a name or a number. Nothing, or 0, is the order of the file. */
export function orderOf(machine: Machine, pointer: Pointer, which: string, isDescending?: boolean): Order {
  if (which === '' || which === '0') return NATURAL_ORDER;
  const tags = tagsInOrder(machine, pointer);
  const name = stemOf(which).toUpperCase();
  const tag = /^\d+$/.test(which)
    ? tags[Number(which) - 1]
    : tags.find((one) => one.name.toUpperCase() === name);
  if (tag)
    return { tag: tag.name, isDescending: isDescending !== undefined && isDescending !== tag.isDescending };
  throw new UserError(
    `There is no index or tag ${excerpt(which)} open for ${pointer.alias}.${suggestion(
      which,
      tags.map((one) => one.name),
      'Open it with SET INDEX.',
    )}`,
  );
}

/** A bare word is a tag's name, unless only a variable has that name. */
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

export function closeIndexFiles(pointer: Pointer): void {
  pointer.commit();
  pointer.table.indexPaths = [];
  pointer.area.order = NATURAL_ORDER;
}

/** A program may name its indexes for another dialect than the one that made them. */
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

export function seekIn({ switches, settings }: Machine, pointer: Pointer, sought: Datum): boolean {
  pointer.refresh();
  return pointer.seek(sought && asTagged(sought), switches.get('NEAR')!, settings.exact);
}
