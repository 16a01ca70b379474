// This file guesses which old product a program was written for, from its words and from the files beside it.
import { extname } from 'node:path';
import type { ProgramDialectName } from '../../query/dialects.ts';

/** A dialect that the source suggests, with the words or the kind of file that point to it. */
export interface Suggestion {
  readonly name: ProgramDialectName;
  readonly evidence: string;
}

interface Signs {
  /** Each pattern matches something that this dialect has, and that those after it in the table lack. */
  readonly words: readonly RegExp[];
  readonly extensions: readonly string[];
}

const SIGNS: readonly (readonly [ProgramDialectName, Signs])[] = [
  ['dbaseplus', { words: [/^CLASS \w+ OF \w+/m, /= *NEW \w+\(/], extensions: ['.wfm'] }],
  [
    'clipper5',
    {
      words: [/\w+ *:=/, /\{ *\|[\w, ]*\|/, /^#X?(COMMAND|TRANSLATE)/m, /^#INCLUDE *\S*\.CH/m, /^STATIC \w+/m, /\bDB(SEEK|SKIP|GOTOP|APPEND|CREATE|USEAREA)\(/],
      extensions: ['.ch', '.rmk'],
    },
  ],
  [
    'clipper87',
    {
      words: [/\b(ACHOICE|DBEDIT|MEMOEDIT|SAVESCREEN|RESTSCREEN|SETCOLOR|LASTREC|NETERR|TONE) *\(/, /^SET (WRAP|SOFTSEEK)\b/m, /^SET KEY -?\d+ TO/m, /^BEGIN SEQUENCE/m],
      extensions: ['.ntx', '.clp'],
    },
  ],
  [
    'foxpro2',
    {
      words: [/^WAIT .*\bWIND\w*/m, /\b_M?SYSMENU|^SET SYSMENU/m, /^READ .*\b(CYCLE|MODAL)/m, /\bCOLOR SCHEME/, /\b(WEXIST|WVISIBLE|WONTOP|INLIST|BETWEEN)\(/, /^(SCATTER|GATHER) .*MEMVAR/m, /\bINTO (CURSOR|TABLE|ARRAY)/, /^(ENDFOR|SHOW GETS?)\b/m],
      extensions: ['.spr', '.mpr', '.frx', '.cdx', '.fxp'],
    },
  ],
  [
    'dbase4',
    {
      words: [/^(PRINTJOB|ON READERROR|ON PAGE|SET VIEW)\b/m, /^DEFI\w* (WIND|POPU|MENU)\w*/m, /\b(ORDER|TAG) +TAG\b|\bMDX\(/],
      extensions: ['.mdx', '.frg', '.dbo', '.qbe'],
    },
  ],
  [
    'foxbase',
    { words: [/^MENU TO\b/m, /\bSYS\(\d+/, /^(DIME\w*|SCROLL|SCATTER) /m, /^@.*\b(PROMPT|BOX)\b/m], extensions: ['.fox', '.idx'] },
  ],
  ['dbase3', { words: [/^SET (TALK|STAT\w*|SCOR\w*|BELL|ECHO|HEAD\w*) O\w+/m], extensions: ['.ndx', '.frm', '.fmt'] }],
]; // prettier-ignore

/**
 * Names the dialect that statements suggest, or gives undefined if nothing points to one. The files beside them
 * decide only where the statements use no more than dBASE III or FoxBASE+ had, which every later product can run.
 */
export function suggestDialect(
  statements: readonly string[],
  fileNames: readonly string[],
): Suggestion | undefined {
  const text = statements
    .map((one) => one.replace(/"[^"]*"|'[^']*'/g, (quoted) => (/\.ch.$/i.test(quoted) ? quoted : '""')))
    .join('\n')
    .toUpperCase();
  const present = new Set(fileNames.map((name) => extname(name).toLowerCase()));
  const byWords = SIGNS.flatMap(([name, { words }]) => {
    const found = words.flatMap((pattern) => pattern.exec(text)?.[0].slice(0, 30) ?? []);
    return found.length > 0 ? { name, evidence: found[0]!.trim(), count: found.length } : [];
  });
  // One stray word of another product counts for less than several of a later one in the table.
  const first =
    byWords[0]?.count === 1
      ? (byWords.find(({ name, count }) => count > 2 && name === 'foxpro2') ?? byWords[0])
      : byWords[0];
  if (first && first.name !== 'dbase3' && first.name !== 'foxbase') return first;
  for (const [name, { extensions }] of SIGNS) {
    const extension = extensions.find((one) => present.has(one));
    const isTooOld = name === 'dbase3' && first?.name === 'foxbase';
    if (extension && !isTooOld && (first || name !== 'dbaseplus'))
      return { name, evidence: `the ${extension} files` };
  }
  return first;
}
