import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isFolder } from '../../base/files/find-file.ts';

/** Finds the folder of the classes that ship with the package. It lies beside the bundle, or above the source. */
export function classLibraryFolder(): string {
  const here = import.meta.url.startsWith('file:') ? fileURLToPath(import.meta.url) : import.meta.url;
  return ['../classes', '../../../classes'].map((way) => join(dirname(here), way)).find(isFolder) ?? '.';
}
