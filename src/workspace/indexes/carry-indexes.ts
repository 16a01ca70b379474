// Through a pack, a zap or a new design, every open index is built again from the records as they are written.
import { basename } from 'node:path';
import type { RecordBytes } from '../../data/field.ts';
import { openIndexesOf, type IndexFile } from '../../data/indexes/index-file.ts';
import type { Tag } from '../../data/indexes/index-format.ts';
import { stage, type Job } from '../../data/job.ts';
import type { Table } from '../../data/table.ts';
import { attempt, UserError } from '../../data/user-error.ts';
import { refusal } from '../../data/writing/check-writable.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Settings } from '../settings.ts';
import { TagBuild } from './build-tags.ts';
import { lockIndex, unknownTag } from './index-upkeep.ts';
import { ownText, readsOf, textOfExpression } from './key-text.ts';
import { isInByteOrder } from './make-index.ts';
import { planTag } from './plan-tag.ts';
import { keysOf, TagKeys } from './tag-keys.ts';

/** The table as it will be, where its fields change. */
export interface Redesign {
  readonly planned: Table;
  /** Gives an expression with its fields under their new names. */
  readonly rename: (text: string) => string;
}

function redesigned(
  table: Table,
  { planned, rename }: Redesign,
  { format }: IndexFile,
  tag: Tag,
  settings: Settings,
): TagKeys {
  const isSame = readsOf(table, tag).fields.every((old) => {
    const field = planned.fieldNamed(old.name);
    return (
      rename(old.name) === old.name &&
      field?.type === old.type &&
      field.length === old.length &&
      field.decimals === old.decimals &&
      !field.isNull === !old.isNull
    );
  });
  if (isSame) return new TagKeys(planned, format, tag, settings);
  const [key, condition] = [tag.key, tag.condition]
    .map((bytes) => textOfExpression(table, bytes))
    .map((text) => text && rename(ownText(table, text)));
  return planTag(planned, format, { ...tag, key: key!, condition }, settings);
}

function buildOf(
  table: Table,
  index: IndexFile,
  tag: Tag,
  settings: Settings,
  redesign: Redesign | undefined,
): TagBuild {
  const { path } = index.file;
  const keys = keysOf(table, index, tag, settings);
  if (typeof keys === 'string') throw unknownTag(table, path, tag, keys, 'That would mean building');
  if (!isInByteOrder(keys, index, tag))
    throw unknownTag(table, path, tag, 'seems to use a national collation', 'That would mean building');
  const planned = redesign ? attempt(() => redesigned(table, redesign, index, tag, settings)) : keys;
  if (!(planned instanceof UserError)) return new TagBuild(planned);
  throw refusal(
    table,
    `The tag ${tag.name} of ${basename(path)} does not go with the new fields. Remove it first, with Order, Index, Delete. ${reasonOf(planned)}`,
  );
}

export function carryIndexes(
  writer: TableWriter,
  settings: Settings,
  redesign?: Redesign,
): { add: (record: RecordBytes) => void; write: () => Job } {
  const { table } = writer;
  const files = openIndexesOf(table).map((path) => {
    const { changed, index } = lockIndex(writer, path, settings);
    return {
      path,
      changed,
      index,
      builds: index.tags.map((tag) => buildOf(table, index, tag, settings, redesign)),
    };
  });
  const all = files.flatMap(({ builds }) => builds);
  return {
    add(record) {
      for (const build of all) build.add(record);
    },
    *write() {
      for (const { path, changed, index, builds } of files) {
        const editor = index.format.edit({ sink: changed, file: index.file, isAfresh: true, path, table });
        for (const build of builds) yield* stage(1, 1, build.write(editor, changed));
        changed.endAt(editor.finish());
      }
    },
  };
}
