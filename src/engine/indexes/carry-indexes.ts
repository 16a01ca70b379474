// During a pack, a zap or a change of structure, every open index is rebuilt from the records as they are
// written.
import { basename } from 'node:path';
import { stage, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { RecordBytes } from '../../data/field.ts';
import { openIndexesOf, type IndexFile } from '../../data/indexes/index-file.ts';
import type { TagSpec } from '../../data/indexes/index-format.ts';
import type { ChangedFile } from '../../data/journal/changed-file.ts';
import type { Table } from '../../data/table.ts';
import { refusal } from '../../data/writing/check-writable.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Connection } from '../connection.ts';
import { TagBuild } from './build-tags.ts';
import { Candidates } from './candidates.ts';
import { lockIndex, unknownTag } from './index-upkeep.ts';
import type { KeyChoice } from './key-choice.ts';
import { ownText, readsOf, textOfExpression } from './key-text.ts';
import { planTag } from './plan-tag.ts';
import { verifyTag, type TagVerifier } from './tag-verifier.ts';

/** A change of a table's structure, as its indexes need to know it. `planned` is the table as it will be. */
export interface Redesign {
  readonly planned: Table;
  /** Gives an expression with its fields under their new names. */
  readonly rename: (text: string) => string;
}

/**
 * Returns a tag's header for the new structure. It stays as it is unless a field that the tag reads has
 * changed.
 */
function redesignedTag({ candidates, choice }: TagVerifier, { planned, rename }: Redesign): TagSpec {
  const { table, format, tag } = candidates.place;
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
  if (isSame) return tag;
  const [key, condition] = [tag.key, tag.condition]
    .map((bytes) => textOfExpression(table, bytes))
    .map((text) => text && rename(ownText(table, text)));
  const spec = planTag(planned, format, { ...tag, key: key!, condition }, choice.rules).tag;
  return { ...spec, isByHarbour: tag.isByHarbour };
}

function choiceFor(verifier: TagVerifier, redesign: Redesign | undefined): KeyChoice {
  if (!redesign) return verifier.choice;
  const { place, settings } = verifier.candidates;
  const choice = attempt(() => {
    const planned = { ...place, table: redesign.planned, tag: redesignedTag(verifier, redesign) };
    return verifier.choice.carriedTo(new Candidates(planned, settings, verifier.candidates.blankDate));
  });
  if (!(choice instanceof UserError)) return choice;
  throw refusal(
    place.table,
    `The tag ${place.tag.name} of ${basename(verifier.path)} does not go with the new fields. Remove it first, with Order, Index, Delete. ${reasonOf(choice)}`,
  );
}

/** The rebuilding of a table's open indexes, while the table's records are being rewritten. */
export interface CarriedIndexes {
  /** Takes each record as it is written, under its new number. */
  readonly add: (record: RecordBytes) => void;
  /** Writes the indexes, once every record was added. */
  readonly write: () => Job;
}

/** Locks the open indexes and verifies the key rules of each tag. Throws if a tag cannot be rebuilt. */
export function* carryIndexes(
  connection: Connection,
  writer: TableWriter,
  redesign?: Redesign,
): Job<CarriedIndexes> {
  const { table } = writer;
  const { settings, warn } = connection;
  const files: { path: string; changed: ChangedFile; index: IndexFile; builds: TagBuild[] }[] = [];
  const verifiers: TagVerifier[] = [];
  const staleTags: string[] = [];
  for (const path of openIndexesOf(table)) {
    const { changed, index } = lockIndex(writer, path, settings);
    const builds: TagBuild[] = [];
    for (const tag of index.tags) {
      const verifier = verifyTag(table, index, tag, settings, 'none');
      if (typeof verifier === 'string')
        throw unknownTag(table, path, tag, verifier, 'That would mean building');
      yield* stage(0, 0, verifier.readAll(index, tag));
      verifiers.push(verifier);
      if (verifier.isStale) staleTags.push(`The tag ${tag.name} of ${basename(path)}`);
      builds.push(new TagBuild(choiceFor(verifier, redesign), warn));
    }
    files.push({ path, changed, index, builds });
  }
  const all = files.flatMap(({ builds }) => builds);
  const oldCount = table.recordCount;
  let count = 0;
  return {
    add(record) {
      // An empty tag is right under any key rules, so a zap does not need to know them.
      if (count++ === 0) for (const verifier of verifiers) verifier.checkKnown();
      for (const build of all) build.add(record);
    },
    *write() {
      // A pack that only compacts the memos moves no record, so it leaves the indexes alone.
      const isUnmoved = !redesign && count === oldCount && count > 0;
      const outcome = isUnmoved
        ? 'is stale. "dbfdesk reindex" builds it again'
        : 'was stale, and is built again';
      for (const tag of staleTags) warn(`${tag} ${outcome}.`);
      for (const { path, changed, index, builds } of isUnmoved ? [] : files) {
        const editor = index.format.edit({ sink: changed, file: index.file, isAfresh: true, path, table });
        for (const build of builds) yield* stage(1, 1, build.write(editor, changed));
        changed.endAt(editor.finish());
      }
    },
  };
}
