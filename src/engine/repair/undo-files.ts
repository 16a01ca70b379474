import { dirname, extname, join } from 'node:path';
import { findFile, stemOf } from '../../base/files/find-file.ts';
import { withOpenFile } from '../../base/files/open-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import { readHeader } from '../../data/header.ts';
import { indexIn } from '../../data/indexes/index-file.ts';
import { recordsAddedTo } from '../../data/journal/added-records.ts';
import type { FoundFile } from '../../data/journal/found-file.ts';
import type { Journal } from '../../data/journal/journal-file.ts';

const COPY_BYTES = 1024 * 1024;

/**
 * Restores a file from a pack's backup. The journal holds only the bytes that the pack altered, which is not
 * enough once another program has moved the rest.
 */
function copyFromBackup({ file, entry }: FoundFile, backup: string): void {
  const path = findFile(join(dirname(backup), stemOf(backup) + extname(file.path)));
  if (path === undefined) return;
  withOpenFile(path, (source) => {
    const { size } = source.stats();
    if (size !== entry.sizes?.before) return;
    for (let position = 0; position < size; position += COPY_BYTES)
      file.write(position, source.read(position, COPY_BYTES));
    file.sync();
  });
}

function undoFile(found: FoundFile, isRearranging: boolean): void {
  const { kind, file, entry } = found;
  // An index that another program has written to and that can still be read is left alone. It is rebuilt once
  // the table is right.
  if (kind === 'index' && found.isForeign && ifPossible(() => indexIn(file))) return;
  // Other programs' records may point at the memos that they have added.
  if (kind === 'memo' && !isRearranging) return found.putBack();
  if (kind !== 'table' || isRearranging) return found.forceBack();
  // An auto-increment counter that another program has raised must not go back. It lies among the field descriptors.
  const { firstDescriptorAt } = readHeader(file).dialect.layout;
  found.forceBack(({ position }) => position >= firstDescriptorAt && position < entry.table!.headerLength);
}

/** Rolls an interrupted change back in files that other programs may have written to since. */
export function undoFiles({ manifest, file }: Journal, files: readonly FoundFile[]): void {
  const { backup } = manifest;
  const isReshuffled = backup !== undefined && files.some((found) => recordsAddedTo(found) === undefined);
  for (const found of files) undoFile(found, backup !== undefined);
  if (backup === undefined) return;
  for (const found of files)
    if (found.kind === 'table' ? isReshuffled : found.kind === 'memo' && found.isForeign)
      copyFromBackup(found, join(dirname(file.path), backup));
}
