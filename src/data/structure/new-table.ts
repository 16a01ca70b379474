import { extname } from 'node:path';
import { companionPath, findCompanion, realFileOf } from '../../base/files/find-file.ts';
import { NewFiles, refuseExisting } from '../../base/files/new-files.ts';
import { removeFile } from '../../base/files/writable-file.ts';
import type { Job } from '../../base/job.ts';
import { pageOfDriver, pageOfMark } from '../code-pages/marks.ts';
import type { Header } from '../header.ts';
import type { MemoLayout } from '../memo-file.ts';
import { guardShapes } from '../shapefile.ts';
import { MemoWriter } from '../writing/memo-writer.ts';
import { TableImage } from './table-image.ts';

/** Describes a table that is to be created. */
export interface NewTable {
  readonly path: string;
  readonly header: Header;
  readonly memo: (MemoLayout & { readonly extension: string }) | undefined;
  /** This is undefined while the page is not known. One that the header does not state goes in a `.cpg` file. */
  readonly codePage: string | undefined;
  readonly replaces?: boolean | undefined;
}

/** Files with these extensions would be taken for the new table's own. */
const COMPANIONS = ['.dbt', '.fpt', '.cpg', '.cdx', '.mdx'];

/** Adds `.dbf` to a path that does not end in it. */
export function withTableExtension(path: string): string {
  return extname(path).toLowerCase() === '.dbf' ? path : `${path}.dbf`;
}

/** A memo or code page file of the table that was replaced would be read as the new one's. */
function removeLeftovers(path: string, files: NewFiles): void {
  for (const extension of ['.dbt', '.fpt', '.cpg']) {
    const old = findCompanion(path, extension);
    if (old && !files.has(old)) removeFile(old);
  }
}

/** Creates a table, and gives its number of records. It appears once `fill` has added them, or not at all. */
export function* writeNewTable(
  { path: name, header, memo, codePage, replaces }: NewTable,
  fill?: (image: TableImage) => Job,
): Job<number> {
  guardShapes('replace', name);
  // A table that is replaced through a symbolic link is replaced where it lies, together with its memos.
  const path = realFileOf(name);
  const files = new NewFiles(replaces);
  const pathOf = (extension: string): string =>
    findCompanion(path, extension) ?? companionPath(path, extension);
  try {
    const file = files.add(path);
    if (!replaces) for (const extension of COMPANIONS) refuseExisting(companionPath(path, extension));
    const image = new TableImage(
      header,
      file,
      memo && MemoWriter.starting(memo, files.add(pathOf(memo.extension))),
    );
    const stated = pageOfDriver(header.driverName) ?? pageOfMark(header.codePageMark);
    if (codePage !== undefined && (codePage !== stated || codePage === 'utf-8'))
      files.add(pathOf('.cpg')).write(0, Buffer.from(codePage.replace(/^cp/, '').toUpperCase()));
    if (fill) yield* fill(image);
    image.finish(true);
    files.publish();
    files.keep();
    if (replaces) removeLeftovers(path, files);
    return image.count;
  } finally {
    files.close();
  }
}
