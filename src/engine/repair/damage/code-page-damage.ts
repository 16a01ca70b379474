// This file finds a code page mark that does not go with a table's text. Only the mark is ever changed, and never the text.
import { basename } from 'node:path';
import { findCompanion } from '../../../base/files/find-file.ts';
import { UserError } from '../../../base/user-error.ts';
import { hexByte } from '../../../base/wording.ts';
import { codePageNamed } from '../../../data/code-pages/code-page.ts';
import { pageInsteadOf } from '../../../data/code-pages/guess.ts';
import { driverOfPage, markOfPage } from '../../../data/code-pages/marks.ts';
import { ANSI_MARK, pageInCpg, pageInHeader } from '../../../data/code-pages/stated-page.ts';
import type { Header } from '../../../data/header.ts';
import { quoted, type Finding } from './finding.ts';
import { headerFrom } from './mend-header.ts';

const DRIVER_NAME_SIZE = 32;
const SAMPLE_BYTES = 40;

/** Gives the header with another code page, or undefined if its dialect has no way to name that page. */
function withPage(header: Header, page: string): Header | undefined {
  const { codePageMarkAt, driverNameAt } = header.dialect.layout;
  const [mark, driver] = [markOfPage(page), driverOfPage(page)];
  if (codePageMarkAt === undefined || mark === 0 || (header.driverName !== '' && !driver)) return undefined;
  const bytes = Buffer.from(header.bytes);
  bytes[codePageMarkAt] = mark;
  if (header.driverName !== '')
    bytes.fill(0, driverNameAt, driverNameAt! + DRIVER_NAME_SIZE).write(driver!, driverNameAt!);
  return headerFrom(bytes, header);
}

/**
 * Examines a table's code page mark. `wanted` is the page that the user names, which needs no evidence. It gives undefined
 * if the mark is to stay.
 */
export function examineCodePage(
  path: string,
  header: Header,
  samples: () => Buffer[],
  wanted: string | undefined,
): { readonly header: Header; readonly finding: Finding } | undefined {
  const inCpg = pageInCpg(path, () => undefined)?.name;
  const stated = pageInHeader(header)?.page.name;
  const chosen = wanted === undefined ? undefined : codePageNamed(wanted).name;
  if (chosen && inCpg && inCpg !== chosen)
    throw new UserError(
      `${basename(findCompanion(path, '.cpg')!)} names ${inCpg}, and counts before the header. Write ${chosen} in that file.`,
    );
  // A table may leave its page unstated, and the mark for ANSI stands for any Windows page.
  const isOpenToDoubt =
    !inCpg && header.codePageMark !== ANSI_MARK && (stated !== undefined || header.codePageMark !== 0);
  const pieces = chosen !== undefined || isOpenToDoubt ? samples() : [];
  const page = chosen ?? pageInsteadOf(stated, pieces);
  if (page === undefined || (page === stated && header.codePageMark !== ANSI_MARK)) return undefined;
  // No xBase application knows the mark for UTF-8, so it is written only on request.
  const mended = page === 'utf-8' && !chosen ? undefined : withPage(header, page);
  if (!mended && chosen)
    throw new UserError(
      `The header of ${basename(path)} cannot name ${page}. Write that name in a .cpg file beside the table.`,
    );
  const decoded = (name: string, bytes: Buffer): string => codePageNamed(name).decode(bytes, 0, bytes.length);
  const starts = pieces.map((piece) =>
    piece.subarray(0, SAMPLE_BYTES + piece.findIndex((byte) => byte >= 0x80)),
  );
  const sample = starts.find((piece) => !stated || decoded(stated, piece) !== decoded(page, piece));
  const readAs = (name: string): string => (sample && quoted(decoded(name, sample))) ?? '';
  const claim = stated
    ? `The header says that the text is in ${stated}${sample ? `, where it reads ${readAs(stated)}` : ''}.`
    : `The header's mark, ${hexByte(header.codePageMark)}, names no code page.`;
  const found = sample ? `${claim} In ${page} it reads ${readAs(page)}.` : claim;
  const finding: Finding = mended
    ? { part: 'Code page', found, remedy: `The header is made to say ${page}. No text is changed.` }
    : { part: 'Code page', found, remedy: `Write ${page} in a .cpg file beside the table.`, isLeft: true };
  return { header: mended ?? header, finding };
}
