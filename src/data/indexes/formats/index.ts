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

/**
 * Gives the format that a file's extension stands for. For any other extension it gives the format of the extension
 * `otherwise`, or throws if there is none.
 */
export function formatOfName(path: string, otherwise = ''): IndexFormat {
  const extension = extname(path).toLowerCase();
  const format = extension === '.dcx' ? CDX : (BY_EXTENSION[extension] ?? BY_EXTENSION[otherwise]);
  if (format) return format;
  throw new UserError(
    `${path} is not named like an index. Its name must end in ${listed(INDEX_EXTENSIONS)}.`,
  );
}

/** Tells the usual extension of an index that has another, from the sizes in its header that must agree. */
function extensionByHeader(file: OpenFile): string | undefined {
  const { size } = file.stats();
  if (size < 1024) return undefined;
  const header = file.read(0, 32);
  const [at12, at14, at18] = [12, 14, 18].map((at) => header.readUInt16LE(at)) as [number, number, number];
  const root = header.readUInt32LE(0);
  // An NTX states the size of an entry and then that of its key. An NDX states the key's first, and pads its entries.
  if (at14 > 0 && at12 === at14 + 8 && header.readUInt32LE(4) % 1024 === 0) return '.ntx';
  if (at12 > 0 && at18 === 4 * Math.ceil((at12 + 8) / 4) && root > 0 && root * 512 < size) return '.ndx';
  return root > 0 && root % 512 === 0 && root < size && at12 > 0 && at12 <= 240 ? '.idx' : undefined;
}

/**
 * Gives the format of an existing index. FoxPro's three kinds go by either of its extensions, so their header decides.
 */
export function formatOfFile(file: OpenFile): IndexFormat {
  const isNamedAsUsual = extname(file.path).toLowerCase() in BY_EXTENSION;
  const format = formatOfName(file.path, isNamedAsUsual ? '' : extensionByHeader(file));
  if (format !== CDX && format !== PLAIN_IDX) return format;
  const header = file.read(0, 16);
  return isCompoundIndex(header) ? CDX : isCompactIndex(header) ? COMPACT_IDX : PLAIN_IDX;
}
