// The application may have left a tag stale, and an answer that went by it would then be wrong in silence. So a query
// uses a tag unasked only if a check has found it right and neither file has changed since, or if the user vouches for it.
import { OpenFile, withOpenFile } from '../../base/files/open-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import { openIndexesOf, readIndex, type IndexFile } from '../../data/indexes/index-file.ts';
import type { Tag } from '../../data/indexes/index-format.ts';
import type { Tree } from '../../data/indexes/tree.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../connection.ts';
import { partsOfKey } from './key-parts.ts';
import { textOfExpression } from './key-text.ts';
import type { TagKeys } from './tag-keys.ts';
import { verifyTag } from './tag-verifier.ts';

/** Some file systems keep times to two seconds, so a file that is younger than this could change and keep its time. */
const COARSEST_MILLISECONDS = 2000;

/** Gives a text that changes with any write to a table or to an index of it, or undefined if the files cannot show that. */
function stateOfFiles(table: Table, index: OpenFile): string | undefined {
  const both = [table.file.stats(), index.stats()];
  const areSettled = both.every(({ mtimeMs }) => mtimeMs <= Date.now() - COARSEST_MILLISECONDS);
  const state = both.map(({ ino, size, mtimeMs, ctimeMs }) => [ino, size, mtimeMs, ctimeMs]).join();
  return areSettled && OpenFile.overlays.size === 0 ? state : undefined;
}

/** Call this before a tag is checked. Call the function that it gives if the tag turns out to be right. */
export function beforeCheck(table: Table, path: string, name: string): () => void {
  const state = ifPossible(() => withOpenFile(path, (file) => stateOfFiles(table, file)));
  table.checkedTags.delete(`${name} ${path}`);
  return () => void (state && table.checkedTags.set(`${name} ${path}`, state));
}

/** Gives a tag's keys if it lists every record, in the plain order of a key that starts with the field. */
function keysOn(
  { settings }: Connection,
  table: Table,
  field: Field,
  index: IndexFile,
  tag: Tag,
): TagKeys | undefined {
  const mayFit = textOfExpression(table, tag.key).toUpperCase().includes(field.name.toUpperCase());
  if (!mayFit || tag.isUnique || tag.isNullable || tag.condition.length > 0) return undefined;
  const verifier = verifyTag(table, index, tag, settings, 'order');
  if (typeof verifier === 'string' || verifier.unknown || verifier.isStale) return undefined;
  const { keys, choice } = verifier;
  const [first] = partsOfKey(keys.source.expression.node);
  const isPlain = !keys.condition && keys.isSortableAsItIs && (!keys.isText || keys.isPaddedText);
  const isOnField = first?.kind === 'field' && first.field.offset === field.offset;
  return isPlain && isOnField && !choice.hasAmbiguousOrder ? keys : undefined;
}

/**
 * Calls `use` with a tag on a field that can be trusted, under its index's lock, and gives its result. It gives undefined
 * if there is no such tag, or if the tag cannot be read at once.
 */
export function withTrustedTag<T>(
  connection: Connection,
  table: Table,
  field: Field,
  use: (keys: TagKeys, tree: Tree) => T,
): T | undefined {
  const { settings } = connection;
  for (const path of openIndexesOf(table)) {
    const search = (index: IndexFile): T | undefined => {
      const state = stateOfFiles(table, index.file);
      for (const tag of index.tags) {
        const isTrusted =
          settings.trusttags || (state && table.checkedTags.get(`${tag.name} ${path}`) === state);
        const keys = isTrusted ? keysOn(connection, table, field, index, tag) : undefined;
        if (keys) return use(keys, keys.treeIn(index, tag));
      }
      return undefined;
    };
    const found = ifPossible(() => readIndex(path, { ...settings, reprocess: 0 }, search));
    if (found !== undefined) return found;
  }
  return undefined;
}
