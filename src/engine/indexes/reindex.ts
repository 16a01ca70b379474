// This file rebuilds every open tag of a table, each by the key rules that reproduce its old keys.
import { basename } from 'node:path';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { openIndexesOf, type IndexFile } from '../../data/indexes/index-file.ts';
import type { ChangedFile } from '../../data/journal/changed-file.ts';
import type { Table } from '../../data/table.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import { changeAlone } from '../changes/change-alone.ts';
import type { Connection } from '../connection.ts';
import { TagBuild } from './build-tags.ts';
import { lockIndex } from './index-upkeep.ts';
import type { BuiltTag } from './make-index.ts';
import { verifyTag, type TagVerifier } from './tag-verifier.ts';

interface VerifiedFile {
  readonly path: string;
  readonly changed: ChangedFile;
  readonly index: IndexFile;
  /** There is one verifier for each tag whose key can be evaluated. */
  readonly verifiers: readonly TagVerifier[];
}

function* verifyFile(
  { settings, onWarning }: Connection,
  writer: TableWriter,
  path: string,
): Job<VerifiedFile> {
  const { changed, index } = lockIndex(writer, path, settings);
  const verifiers: TagVerifier[] = [];
  for (const tag of index.tags) {
    const verifier = verifyTag(writer.table, index, tag, settings, 'none');
    if (typeof verifier === 'string') {
      onWarning(`The tag ${tag.name} of ${basename(path)} ${verifier}, so it is left as it is.`);
      continue;
    }
    yield* stage(0, 0, verifier.readAll(index, tag));
    verifiers.push(verifier);
  }
  return { path, changed, index, verifiers };
}

function isBuildable({ unknown }: TagVerifier, overriding: readonly string[]): boolean {
  return !unknown || overriding.includes(unknown.setting);
}

function* rebuildFile(
  { warn }: Connection,
  table: Table,
  { path, changed, index, verifiers }: VerifiedFile,
  overriding: readonly string[],
): Job<BuiltTag[]> {
  for (const verifier of verifiers) {
    if (!verifier.unknown) continue;
    const { reason, setting } = verifier.unknown;
    const about = `The tag ${verifier.keys.tag.name} of ${basename(path)} ${reason}`;
    warn(
      `${about}. ${isBuildable(verifier, overriding) ? `It is built as the setting ${setting} says` : 'It is left as it is'}.`,
    );
  }
  const known = verifiers.filter((verifier) => isBuildable(verifier, overriding));
  if (known.length === 0) return [];
  const isAfresh = known.length === index.tags.length;
  const editor = index.format.edit({ sink: changed, file: index.file, isAfresh, path, table });
  const built: BuiltTag[] = [];
  for (const [number, { choice }] of known.entries()) {
    const job = new TagBuild(choice, warn).fromTable(editor, changed);
    const keyCount = yield* stage(number / known.length, (number + 1) / known.length, job);
    built.push({ path, name: choice.keys.tag.name, keyCount });
  }
  changed.endAt(editor.finish());
  return built;
}

/**
 * Rebuilds the tags of a table's open indexes. A tag whose key rules are not known stops the whole job,
 * unless another tag is stale and needs rebuilding; the unknown one is then left as it is.
 *
 * `overriding` names the settings that were given for this very job. They may decide the rules of an unknown
 * tag. A saved setting may not, since it was perhaps chosen for the screen or for other tables.
 */
export function reindex(
  connection: Connection,
  table: Table,
  overriding: readonly string[] = [],
): Job<BuiltTag[]> {
  if (openIndexesOf(table).length === 0)
    throw new UserError(
      `${table.fileName} has no structural index, and no other is open. Open one with --index, or Order, Index, Open.`,
    );
  return changeAlone(connection, table, {}, function* (writer) {
    const files: VerifiedFile[] = [];
    for (const path of openIndexesOf(table)) files.push(yield* verifyFile(connection, writer, path));
    const verifiers = files.flatMap((file) => file.verifiers);
    if (!verifiers.some(({ isStale }) => isStale))
      verifiers.find((verifier) => !isBuildable(verifier, overriding))?.checkKnown();
    const built: BuiltTag[] = [];
    for (const [number, file] of files.entries()) {
      const job = rebuildFile(connection, table, file, overriding);
      built.push(...(yield* stage(number / files.length, (number + 1) / files.length, job)));
    }
    return built;
  });
}
