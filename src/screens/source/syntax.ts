// This file finds the keywords, literals and comments in the lines of a program, for colouring.
import { COMMANDS } from '../../language/commands/index.ts';
import { isKeyword, leadingWords, nameAmong, QUOTED } from '../../language/source/keywords.ts';
import type { Role } from '../../widgets/canvas.ts';

/** Holds a part of a line that has one colour, by the indexes of its start and its end. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly role: Role;
}

/** Says what a line starts in, given the lines above it. A remark is a comment that starts with * or NOTE. */
export type LineContext = 'code' | 'continued' | 'comment' | 'remark' | 'text';

/** These words give a program its structure, and are in no table of commands. */
const STRUCTURE = (
  'IF ELSE ELSEIF ENDIF CASE OTHERWISE ENDCASE WHILE ENDDO FOR NEXT ENDFOR SCAN ENDSCAN UNTIL WITH ENDWITH RECOVER ' +
  'END TRY CATCH FINALLY ENDTRY LOOP EXIT PROCEDURE FUNCTION ENDPROC ENDFUNC CLASS ENDCLASS STATIC TEXT ENDTEXT'
).split(' ');
const ALWAYS_KEYWORDS = [
  'AND',
  'OR',
  'NOT',
  'NEW',
  'THIS',
  'SUPER',
  'TO',
  'OF',
  'FOR',
  'WHILE',
  'WITH',
  'FROM',
];
const TOKEN = new RegExp(
  `(?<comment>&&|//|/\\*)|(?<literal>${QUOTED}|\\.(?:[TFYN]|NULL)\\.|\\d+(?:\\.\\d+)?)|(?<sign>\\.(?:AND|OR|NOT)\\.|^\\s*(?:#\\s*\\w+|\\?+|@))|[\\w\\u00c0-\\uffff]+`,
  'gi',
);
/** Only a line that matches this can put the next line in another context than plain code. */
const MAY_CARRY_OVER = /\/\*|;|^\s*TEXT/i;
/** The part of a line beyond this many characters is not coloured. */
const LONGEST_COLORED = 2000;
const MOST_REMEMBERED = 100_000;

let commandsByStart: Map<string, Map<string, string>> | undefined;

/** Gives the usage of each command whose name starts with the same four letters as a word, by the command's name. */
function commandsLike(word: string): ReadonlyMap<string, string> | undefined {
  if (!commandsByStart) {
    commandsByStart = new Map();
    const all = [...STRUCTURE.map((name) => ({ name, usage: '' })), ...COMMANDS];
    for (const command of all)
      for (const name of [command.name, ...(('synonyms' in command && command.synonyms) || [])]) {
        const start = name.split(' ')[0]!.slice(0, 4);
        const like = commandsByStart.get(start) ?? new Map<string, string>();
        commandsByStart.set(start, like.set(name, command.usage ?? ''));
      }
  }
  return commandsByStart.get(word.slice(0, 4));
}

/** Gives the keywords of the command that a line starts with: those of its name, and those of its clauses. */
function keywordsOf(text: string): string[] {
  const words = leadingWords(text.trimStart());
  const like = commandsLike(words[0] ?? '');
  const name = like && nameAmong(words, [...like.keys()]);
  if (!like || !name) return [];
  return `${name} ${like.get(name)!.replace('rows', 'ALL NEXT REST')}`.match(/\b[A-Z]{2,}\b/g) ?? [];
}

/** Finds the coloured parts of a line, and the context of the next line. */
export function scanLine(whole: string, context: LineContext): { spans: Span[]; next: LineContext } {
  const text = whole.slice(0, LONGEST_COLORED);
  const all = (role: Role): Span[] => [{ start: 0, end: whole.length, role }];
  if (context === 'text' && !/^\s*ENDT(E(XT?)?)?\b/i.test(text))
    return { spans: all('literal'), next: 'text' };
  if (context === 'remark' || (context === 'code' && /^\s*(\*|NOTE(?!\w|\s*:?=))/i.test(text)))
    return { spans: all('comment'), next: text.trimEnd().endsWith(';') ? 'remark' : 'code' };
  let keywords: string[] | undefined = context === 'continued' ? [] : undefined;
  const spans: Span[] = [];
  let [at, codeEnd, opened] = [0, text.length, context === 'comment' ? 0 : undefined];
  while (at < text.length || opened !== undefined) {
    if (opened !== undefined) {
      const close = whole.indexOf('*/', at);
      spans.push({ start: opened, end: (at = close < 0 ? whole.length : close + 2), role: 'comment' });
      if (close < 0) return { spans, next: 'comment' };
      opened = undefined;
    }
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(text);
    if (!token) break;
    const [start, word, { comment, literal, sign } = {}] = [
      token.index,
      token[0].toUpperCase(),
      token.groups,
    ];
    at = start + token[0].length;
    if (!comment) keywords ??= keywordsOf(text.slice(start));
    if (comment === '/*') opened = start;
    else if (comment) {
      spans.push({ start: (codeEnd = start), end: whole.length, role: 'comment' });
      break;
    } else if (literal) spans.push({ start, end: at, role: 'literal' });
    else if (sign || ALWAYS_KEYWORDS.includes(word) || keywords!.some((one) => isKeyword(word, one)))
      spans.push({ start, end: at, role: 'keyword' });
  }
  const code = text.slice(0, codeEnd).trim();
  return {
    spans,
    next: code.endsWith(';') ? 'continued' : /^TEXT(\s+(TO|NOSHOW)\b.*)?$/i.test(code) ? 'text' : 'code',
  };
}

/** Remembers the context of each line of one text, and works it out again only from the first line that has changed. */
export class LineContexts {
  private readonly seen: string[] = [];
  private readonly contexts: LineContext[] = ['code'];
  /** This holds the outcome of each scan by the line's text, so it still serves after lines have moved. */
  private readonly scanned = new Map<string, { readonly context: LineContext; readonly next: LineContext }>();

  /** Gives the context of a line, which is counted from 0. */
  of(lines: readonly string[], line: number): LineContext {
    const { seen, contexts } = this;
    let at = 0;
    while (at < line && seen[at] === lines[at]) at++;
    if (at < line) seen.length = at;
    for (; at < line; at++) {
      const [text, context] = [lines[at] ?? '', contexts[at]!];
      const isPlain = (context === 'code' || context === 'continued') && !MAY_CARRY_OVER.test(text);
      seen[at] = text;
      contexts[at + 1] = isPlain ? 'code' : this.after(text, context);
    }
    return contexts[line]!;
  }

  private after(text: string, context: LineContext): LineContext {
    const known = this.scanned.get(text);
    if (known?.context === context) return known.next;
    if (this.scanned.size > MOST_REMEMBERED) this.scanned.clear();
    const { next } = scanLine(text, context);
    this.scanned.set(text, { context, next });
    return next;
  }
}
