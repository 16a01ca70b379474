// This file indents the lines of a program as they are typed, by the same rules of blocks that running it follows.
import { isUnclosed, linkBlocks, type Line } from '../../language/source/blocks.ts';
import { logicalLines } from '../../language/source/lines.ts';
import type { CodeArea } from '../../widgets/code-area.ts';
import { indentOf } from './blocks.ts';
import type { SourceDocument } from './source-document.ts';

/** The start of a block is looked for in at most this many lines above its end. */
const FARTHEST_START = 500;
/** A line that consists of one of these words is aligned at once. Other words could still become a variable's name. */
const WHOLE_WORD = /^\s+(ELSE|OTHERWISE|END(IF|DO|CASE|FOR|SCAN|WITH|TRY))$/i;

function statementsOf(lines: readonly string[]): Line[] {
  return linkBlocks(logicalLines(undefined, lines.join('\n')));
}

/** Aligns the caret's line with its block if it divides or ends one, as ELSE and ENDIF do. Returns true if it divides one. */
function alignWithBlock(area: CodeArea): boolean {
  const { line, index } = area.cursor;
  const text = area.lines[line]!;
  const [own] = statementsOf([text]);
  if (own?.fault === undefined || own.role === 'LOOP' || own.role === 'EXIT') return false;
  const above = area.lines.slice(Math.max(0, line - FARTHEST_START), line + 1);
  const statements = statementsOf(above);
  const last = statements.at(-1);
  if (last?.start === undefined || last.number !== above.length) return false;
  const isBranch = last.end === undefined;
  const head = isBranch
    ? statements.find(({ branch }) => branch === statements.length - 1)!
    : statements[last.start]!;
  // Some people indent the first CASE and some do not, so it stays where it was typed.
  if (isBranch && head.role === 'DO CASE') return true;
  const aligned = indentOf(above[head.number - 1]!) + text.trimStart();
  area.replaceLines(line, 1, [aligned], { line, index: Math.max(0, index + aligned.length - text.length) });
  return isBranch;
}

function isCode({ area, painter, isProgram }: SourceDocument, line: number): boolean {
  return isProgram && ['code', 'continued'].includes(painter.contexts.of(area.lines, line));
}

/**
 * Inserts typed or pasted text. The letters of a word, and the blanks after it, are one step of undo. If `aligns`, a word
 * such as ENDIF lines up with its block.
 */
export function typeText(document: SourceDocument, text: string, aligns: boolean): void {
  const { area } = document;
  if ([...text].length > 1) return area.insert(text);
  const { line, index } = area.cursor;
  const startsWord = text !== ' ' && area.lines[line]![index - 1] === ' ';
  area.change(
    () => {
      area.insert(text);
      const now = area.cursor.line;
      if (aligns && WHOLE_WORD.test(area.lines[now]!) && isCode(document, now)) alignWithBlock(area);
    },
    'typing',
    startsWord,
  );
}

/** Starts a new line. In a program it is indented like the statement before it, and further if that opens a block. */
export function breakLine(document: SourceDocument): void {
  const { area, painter } = document;
  area.change(() => {
    area.insert('');
    const { line } = area.cursor;
    const isInIndent = area.lines[line]!.slice(0, area.cursor.index).trim() === '';
    if (!isCode(document, line)) return area.insert('\n');
    const isBranch = !isInIndent && alignWithBlock(area);
    const [text, { index }] = [area.lines[line]!, area.cursor];
    // No blanks are left behind on an empty line.
    if (isInIndent) return area.replaceLines(line, 1, ['', text], { line: line + 1, index });
    area.insert('\n');
    if (!isCode(document, line + 1)) return;
    let first = line;
    while (first > 0 && line - first < FARTHEST_START && /;\s*$/.test(area.lines[first - 1]!)) first--;
    const goesOn = painter.contexts.of(area.lines, line + 1) === 'continued';
    const isDeeper = goesOn || isBranch || statementsOf(area.lines.slice(first, line + 1)).some(isUnclosed);
    const indent = indentOf(area.lines[first]!) + (isDeeper ? document.indentStep : '');
    area.replaceLines(line + 1, 1, [indent + text.slice(index).trimStart()], {
      line: line + 1,
      index: indent.length,
    });
  });
}
