// This file reads the places where a table says which code page it is in.
import { basename } from 'node:path';
import { findCompanion } from '../../base/files/find-file.ts';
import { withOpenFile } from '../../base/files/open-file.ts';
import type { Header } from '../header.ts';
import { findCodePage, type CodePage } from './code-page.ts';
import { pageOfDriver, pageOfMark } from './marks.ts';

/** This mark says only that the text is in the Windows page of whoever wrote it. GIS programs use it everywhere. */
export const ANSI_MARK = 0x57;

const LONGEST_CPG = 200;

/** Gives the code page that the `.cpg` file beside a table names. It warns of a name that is unknown. */
export function pageInCpg(path: string, warn: (warning: string) => void): CodePage | undefined {
  const cpgPath = findCompanion(path, '.cpg');
  if (!cpgPath) return undefined;
  return withOpenFile(cpgPath, (file) => {
    // A name is letters and digits, so byte-order marks and the NULs of UTF-16 fall away with the punctuation.
    const firstLine =
      file
        .read(0, LONGEST_CPG)
        .toString('latin1')
        .replace(/^[^a-z\d]+/i, '')
        .split(/[\r\n]/)[0] ?? '';
    const page = findCodePage(firstLine);
    if (!page)
      warn(
        `${basename(cpgPath)} names no known code page, and is ignored. Write a name such as 1252 or UTF-8 in it.`,
      );
    return page;
  });
}

/** Gives the code page that a header states, if any. The name of a language driver counts before the mark. */
export function pageInHeader(header: Header): { page: CodePage; source: 'driver' | 'header' } | undefined {
  const names = [
    ['driver', pageOfDriver(header.driverName)],
    ['header', pageOfMark(header.codePageMark)],
  ] as const;
  for (const [source, name] of names) {
    const page = name && findCodePage(name);
    if (page) return { page, source };
  }
  return undefined;
}
