// This file turns a program's text into logical lines, with continued lines joined and comments removed.
import { bracedAt } from '../../query/syntax/lexer.ts';
import type { Place } from '../errors.ts';
import { leadingWords, QUOTED } from './keywords.ts';

/** One statement of a program, with the place where it starts. */
export interface SourceLine extends Place {
  /** The lines between TEXT and ENDTEXT, as they stand. A line of text merge has its text here too. */
  readonly textLines?: string[];
}

const COMMENTS = new RegExp(`${QUOTED}|&&|//|/\\*`, 'g');

/** Matches the statements in which a semicolon does not start another. */
const WHOLE_LINE = /^(RUN\b|!|#|FIND\b|SET\s+(PATH|FUNC)|ON\s)/i;

class Scanner {
  isInComment = false;

  /** Gives a line without its comments. */
  code(line: string): string {
    const close = this.isInComment ? line.indexOf('*/') : -2;
    if (close === -1) return '';
    const text = line.slice(close + 2);
    this.isInComment = false;
    const start = [...text.matchAll(COMMENTS)].find(([found]) => '&/'.includes(found[0]!));
    if (!start) return text;
    this.isInComment = start[0] === '/*';
    const before = text.slice(0, start.index);
    return this.isInComment ? `${before} ${this.code(text.slice(start.index + 2))}` : before;
  }

  isRemark(line: string): boolean {
    return !this.isInComment && (/^\s*\*/.test(line) || leadingWords(line.trim())[0] === 'NOTE');
  }
}

/** Joins a continued line to the next. Text in quotes may go on over the line, and keeps its blanks. */
function continued(start: string, rest: string): string {
  return (start + (/\w$/.test(start) && /^\w/.test(rest) ? ' ' : '') + rest).trim();
}

/** Splits the text of a program into its statements. */
export function logicalLines(path: string | undefined, source: string): SourceLine[] {
  const raw = source.split('\n');
  const scanner = new Scanner();
  const lines: SourceLine[] = [];
  for (let index = 0; index < raw.length; index++) {
    const [, sign, merged = ''] = scanner.isInComment ? [] : (/^\s*(\\\\?)(.*)/.exec(raw[index]!) ?? []);
    if (sign) {
      // A line of text merge is kept as it stands, with any semicolon or && in it.
      lines.push({ path, number: index + 1, text: sign, textLines: [merged] });
      continue;
    }
    if (scanner.isRemark(raw[index]!)) {
      // As in dBASE and FoxPro, a remark that ends in a semicolon takes the next line with it.
      while (/;\s*$/.test(raw[index] ?? '')) index++;
      continue;
    }
    const number = index + 1;
    let text = scanner.code(raw[index]!).trim();
    while (text.endsWith(';'))
      text = continued(text.slice(0, -1), scanner.code(raw[++index] ?? '').trimEnd());
    if (/^TEXT(\s+(TO|NOSHOW)\b.*)?$/i.test(text)) {
      const textLines: string[] = [];
      while (++index < raw.length && !/^\s*ENDT(E(XT?)?)?\b/i.test(raw[index]!)) textLines.push(raw[index]!);
      lines.push({ path, number, text, textLines });
    } else
      for (const one of WHOLE_LINE.test(text) ? [text] : statementsIn(text))
        lines.push({ path, number, text: one });
  }
  return lines;
}

/** Splits a line or a code block into statements, at the semicolons outside quotes and braces. */
export function statementsIn(text: string): string[] {
  if (!text.includes(';')) return text === '' ? [] : [text];
  const statements = [''];
  const parts = new RegExp(`${QUOTED}|[^]`, 'y');
  while (parts.lastIndex < text.length) {
    const block = bracedAt(text, parts.lastIndex);
    const part = block ?? parts.exec(text)![0];
    if (block) parts.lastIndex += block.length;
    if (part === ';') statements.push('');
    else statements[statements.length - 1] += part;
  }
  return statements.map((statement) => statement.trim()).filter(Boolean);
}
