// This file keeps every open index of a table up to date during a change, within the same transaction.
import { basename } from 'node:path';
import { stage, type Job } from '../../base/job.ts';
import type { RecordBytes } from '../../data/field.ts';
import { formatOfFile } from '../../data/indexes/formats/index.ts';
import {
  indexIn,
  indexInUse,
  openIndexesOf,
  readIndex,
  type IndexFile,
} from '../../data/indexes/index-file.ts';
import type { Tag } from '../../data/indexes/index-format.ts';
import type { ChangedFile } from '../../data/journal/changed-file.ts';
import { InUse } from '../../data/locks/retry.ts';
import { canLock, lockWithin } from '../../data/locks/system-locks.ts';
import type { Table } from '../../data/table.ts';
import { refusal } from '../../data/writing/check-writable.ts';
import { differsIn, hasChanged, MARK_SPAN } from '../../data/writing/records.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import type { Validator } from '../changes/validator.ts';
import type { Connection, EngineSettings } from '../connection.ts';
import { readsOf } from './key-text.ts';
import { dropsDeleted } from './tag-keys.ts';
import { TagUpkeep } from './tag-upkeep.ts';
import { definitionOf, TagVerifier, verifyTag, type TagAccess } from './tag-verifier.ts';

/** Opens an index for writing, locks it, and reads its headers. Throws if another program holds the lock. */
export function lockIndex(
  { transaction, changed: owner }: TableWriter,
  path: string,
  settings: EngineSettings,
): { changed: ChangedFile; index: IndexFile } {
  const changed = transaction.open(path);
  changed.owner = owner;
  const { file } = changed;
  if (!transaction.isTrial && changed.lock(formatOfFile(file).locks(file, settings.locks)))
    throw indexInUse(path);
  return { changed, index: indexIn(file) };
}

/** Returns the error that refuses a change because a tag's keys cannot be computed here. */
export function unknownTag(
  table: Table,
  path: string,
  { name }: Tag,
  reason: string,
  doing = 'This could alter',
): Error {
  return refusal(
    table,
    `${doing} the tag ${name} of ${basename(path)}, which ${reason}. Do it in the application that owns the table.`,
  );
}

function definitionsIn({ tags }: IndexFile): string {
  return tags.map(definitionOf).join();
}

/** Returns the connection's earlier verifier of a tag if it is still valid, or else starts a new one. */
function verifierFor(
  { settings, tagVerifiers }: Connection,
  table: Table,
  index: IndexFile,
  tag: Tag,
): TagVerifier | string {
  const name = `${index.file.path} ${tag.name}`;
  const earlier = tagVerifiers.get(name);
  if (earlier instanceof TagVerifier && earlier.resume(table, tag, settings)) return earlier;
  const verifier = verifyTag(table, index, tag, settings, 'none');
  if (typeof verifier !== 'string') tagVerifiers.set(name, verifier);
  return verifier;
}

function validatorOf(writer: TableWriter, path: string, connection: Connection): Validator {
  const { settings, warn } = connection;
  const { table } = writer;
  // A busy index is not waited for here. The whole change is retried instead, and holds no lock meanwhile.
  const locking = { ...settings, reprocess: 0 };
  const checkUnaltered = (index: IndexFile): void => {
    if (definitionsIn(index) !== definition)
      throw new InUse(`Another program is changing the tags of ${basename(path)}. Try again.`);
  };
  const accessTo =
    (number: number): TagAccess =>
    (use) =>
      readIndex(path, locking, (index) => {
        checkUnaltered(index);
        return use(index, index.tags[number]!);
      });
  const isLockedByOther = (recno: number): boolean =>
    canLock() &&
    !writer.changed.isWholeLocked &&
    writer.locks.record(recno).some((range) => lockWithin(writer.changed.file, range) !== undefined);
  const { definition, parts } = readIndex(path, locking, (index) => ({
    definition: definitionsIn(index),
    parts: index.tags.map((tag, number) => {
      const verifier = verifierFor(connection, table, index, tag);
      return {
        tag,
        ...(typeof verifier !== 'string' && verifier.keys.usesProgram
          ? { fields: table.fields, readsMark: true }
          : readsOf(table, tag)),
        ...(dropsDeleted(index.format, tag) && { readsMark: true }),
        upkeep:
          typeof verifier === 'string'
            ? verifier
            : new TagUpkeep(verifier, { access: accessTo(number), isLockedByOther, warn }),
      };
    }),
  }));
  const see = (old: RecordBytes | undefined, fresh: RecordBytes): void => {
    for (const { tag, fields, readsMark, upkeep } of parts) {
      if (
        old &&
        !(readsMark && differsIn(MARK_SPAN, old, fresh)) &&
        !fields.some((field) => hasChanged(field, old, fresh))
      )
        continue;
      if (typeof upkeep === 'string') throw unknownTag(table, path, tag, upkeep);
      upkeep.see(old, fresh);
    }
  };
  function* finish(): Job {
    if (!parts.some(({ upkeep }) => typeof upkeep !== 'string' && upkeep.isChanged)) return;
    const { changed, index } = lockIndex(writer, path, settings);
    checkUnaltered(index);
    const editor = index.format.edit({ sink: changed, file: index.file, isAfresh: false, path, table });
    for (const [number, { upkeep }] of parts.entries()) {
      if (typeof upkeep === 'string' || !upkeep.isChanged) continue;
      const tag = index.tags[number]!;
      editor.touch(tag);
      const job = upkeep.apply(index, tag, changed, () => editor.allocate());
      editor.setRoot(tag, yield* stage(0, 0, job));
    }
    changed.growTo(editor.finish());
  }
  return { see, finish };
}

/**
 * Returns a validator for each open index, which also updates that index when the change finishes. Each must
 * be given a changed record only once, with its first and last state.
 */
export function indexValidators(writer: TableWriter, connection: Connection): Validator[] {
  return openIndexesOf(writer.table).map((path) => validatorOf(writer, path, connection));
}
