// This file implements UPPER and LOWER under each dialect's rule on letter case.
import { isAsciiText } from '../../base/ascii.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import type { DialectRules } from '../dialects.ts';
import { lower, upper } from './text.ts';

/** The letter case to which text is converted. */
export type LetterCase = 'upper' | 'lower';

type Recase = (text: string) => string;

const IN_UNICODE: Readonly<Record<LetterCase, Recase>> = { upper, lower };

function inAscii(wanted: LetterCase): Recase {
  const recase = IN_UNICODE[wanted];
  return (text) => (isAsciiText(text) ? recase(text) : text.replace(/[a-z]+/gi, recase));
}

/**
 * Changes text that is given as its bytes in `page`. In a double-byte page, the second byte of a character may look like
 * a letter, and is left alone.
 */
function inCodePage(wanted: LetterCase, page: CodePage, dropsAccents: boolean): Recase {
  const recase = IN_UNICODE[wanted];
  const bytesOf = (text: string): string | undefined => page.encode(text)?.toString('latin1');
  const recased = (character: string): string => {
    const own = bytesOf(character)!;
    if (own.length > 1 && page.name !== 'utf-8') return own;
    const changed = recase(character);
    // The Turkish dotless i has no capital of its own in these programs, since I belongs to i.
    if (isAsciiText(changed) && !isAsciiText(character)) return own;
    const bare = dropsAccents && wanted === 'upper' ? bytesOf(changed.normalize('NFD')[0]!) : undefined;
    return bytesOf(changed) ?? bare ?? own;
  };
  const known = new Map<string, string>();
  return (bytes) => {
    if (isAsciiText(bytes)) return recase(bytes);
    const text = page.decode(Buffer.from(bytes, 'latin1'), 0, bytes.length);
    // Text that was cut inside a character cannot be read, so only its ASCII letters can be changed.
    if (bytesOf(text) !== bytes) return inAscii(wanted)(bytes);
    let result = '';
    for (const character of text) {
      if (!known.has(character)) known.set(character, recased(character));
      result += known.get(character)!;
    }
    return result;
  };
}

/** Gives the function that changes case under a rule. But for Unicode's and ASCII's, the rules work on bytes in `page`. */
export function recaserOf(wanted: LetterCase, rule: DialectRules['letterCase'], page: CodePage): Recase {
  if (typeof rule === 'object') return rule[wanted];
  if (rule === 'unicode') return IN_UNICODE[wanted];
  return rule === 'ascii' ? inAscii(wanted) : inCodePage(wanted, page, rule === 'codePageOrBare');
}
