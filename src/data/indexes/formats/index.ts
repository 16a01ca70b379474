import { extname } from 'node:path';
import type { OpenFile } from '../../../base/files/open-file.ts';
import { UserError } from '../../../base/user-error.ts';
import { listed } from '../../../base/wording.ts';
import type { IndexFormat } from '../index-format.ts';
import { CDX, COMPACT_IDX, isCompactIndex, isCompoundIndex, PLAIN_IDX } from './fox.ts';
import { MDX } from './mdx.ts';
import { NDX } from './ndx.ts';
import { NTX } from './ntx.ts';

/** Gives the format that a new file of each extension gets. */
const BY_EXTENSION: Readonly<Record<string, IndexFormat>> = {
  '.cdx': CDX,
  '.mdx': MDX,
  '.ntx': NTX,
  '.ndx': NDX,
  '.idx': PLAIN_IDX,
};

/** Lists the extensions that a new index file may have. */
export const INDEX_EXTENSIONS = Object.keys(BY_EXTENSION);

/** Gives the format that a file's extension stands for, or throws if it is not that of an index. */
export function formatOfName(path: string): IndexFormat {
  const extension = extname(path).toLowerCase();
  const format = extension === '.dcx' ? CDX : BY_EXTENSION[extension];
  if (format) return format;
  throw new UserError(
    `${path} is not named like an index. Its name must end in ${listed(INDEX_EXTENSIONS)}.`,
  );
}

/**
 * Gives the format of an existing index. FoxPro's three kinds go by either of its extensions, so their header decides.
 */
export function formatOfFile(file: OpenFile): IndexFormat {
  const format = formatOfName(file.path);
  if (format !== CDX && format !== PLAIN_IDX) return format;
  const header = file.read(0, 16);
  return isCompoundIndex(header) ? CDX : isCompactIndex(header) ? COMPACT_IDX : PLAIN_IDX;
}
