// This file finds and replaces text in the source editor. Letter case is ignored, as the language ignores it.
import { UserError } from '../../base/user-error.ts';
import { counted, excerpt } from '../../base/wording.ts';
import type { Block, CodeArea, Position } from '../../widgets/code-area.ts';
import type { SourceEditor } from './source-editor.ts';

const WORD_CHARACTER = '[\\p{L}\\p{N}_]';
/** The question about one match takes this many rows at the foot of the screen, when the match is above it. */
const POPUP_ROWS = 8;

function patternOf(text: string, isWord = false): RegExp {
  const literal = text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  return new RegExp(isWord ? `(?<!${WORD_CHARACTER})${literal}(?!${WORD_CHARACTER})` : literal, 'giu');
}

function compare(a: Position, b: Position): number {
  return a.line - b.line || a.index - b.index;
}

/** Lists the places where a pattern is found, in the whole text or within a block. */
function matchesOf({ lines }: CodeArea, pattern: RegExp, within?: Block): Block[] {
  const matches: Block[] = [];
  for (let line = within?.from.line ?? 0; line <= (within?.to.line ?? lines.length - 1); line++)
    for (let found; (found = pattern.exec(lines[line]!));)
      matches.push({ from: { line, index: found.index }, to: { line, index: pattern.lastIndex } });
  return within
    ? matches.filter(({ from, to }) => compare(from, within.from) >= 0 && compare(to, within.to) <= 0)
    : matches;
}

function notFound(text: string, place: string): UserError {
  return new UserError(`"${excerpt(text)}" is not in ${place}. Check its spelling.`);
}

async function askSought(editor: SourceEditor, title: string): Promise<string | undefined> {
  const { area, session } = editor;
  const { block } = area;
  const proposed = block && block.from.line === block.to.line ? area.textOf(block) : editor.sought;
  const help = 'The text is looked for as you type it, within single lines. Letter case does not matter.';
  const text = await session.askUnderMenu({ title, help, proposed }, (typed) => {
    if (typed === '') throw new UserError('Type the text to look for.');
    return typed;
  });
  editor.sought = text ?? editor.sought;
  return text;
}

function goToMatch({ area, session, document, sought = '' }: SourceEditor, isBackwards: boolean): void {
  const matches = matchesOf(area, patternOf(sought));
  if (matches.length === 0) throw notFound(sought, document.title);
  const here = isBackwards ? (area.block?.from ?? area.cursor) : area.cursor;
  const next = isBackwards
    ? matches.findLastIndex(({ from }) => compare(from, here) < 0)
    : matches.findIndex(({ from }) => compare(from, here) >= 0);
  const index = next >= 0 ? next : isBackwards ? matches.length - 1 : 0;
  area.select(matches[index]!);
  const turn = next >= 0 ? '' : ` The search went on from the ${isBackwards ? 'end' : 'top'}.`;
  session.notify(`Match ${index + 1} of ${matches.length}.${turn}`);
}

/** Asks for a text, and marks the next place where it is. */
export async function find(editor: SourceEditor): Promise<void> {
  if ((await askSought(editor, 'Find what?')) !== undefined) goToMatch(editor, false);
}

/** Marks the next or the previous place of the text last looked for. */
export async function findAgain(editor: SourceEditor, isBackwards: boolean): Promise<void> {
  if (editor.sought === undefined) await find(editor);
  else goToMatch(editor, isBackwards);
}

/** Replaces matches, which are in the order of the text, as one step of undo. */
function replaceMatches(area: CodeArea, matches: readonly Block[], text: string): void {
  const [first, last] = [matches[0], matches.at(-1)];
  if (!first || !last) return;
  const top = first.from.line;
  const lines = area.lines.slice(top, last.to.line + 1);
  for (const { from, to } of matches.toReversed()) {
    const line = lines[from.line - top]!;
    lines[from.line - top] = line.slice(0, from.index) + text + line.slice(to.index);
  }
  area.replaceLines(top, lines.length, lines, { line: top, index: first.from.index + text.length });
}

/** Shows each match in turn, from the caret's line round to it again, and asks whether to replace it. Gives the number replaced. */
async function replaceEach(
  { area, session }: SourceEditor,
  all: readonly Block[],
  text: string,
): Promise<number> {
  const isAbove = ({ from }: Block): boolean => from.line < area.cursor.line;
  const matches = [...all.filter((one) => !isAbove(one)), ...all.filter(isAbove)];
  const items = [
    { label: 'Yes', detail: 'Replace it', value: 'yes' },
    { label: 'No', detail: 'Leave it, and go on', value: 'no' },
    { label: 'Rest', detail: 'Replace it and all that are left', value: 'rest' },
  ];
  // A replacement moves the later matches on its line.
  let [count, shiftedLine, shift] = [0, -1, 0];
  const moved = ({ line, index }: Position): Position => ({
    line,
    index: line === shiftedLine ? index + shift : index,
  });
  const current = ({ from, to }: Block): Block => ({ from: moved(from), to: moved(to) });
  for (const [at, match] of matches.entries()) {
    const { from, to } = current(match);
    area.goToLine(from.line + 1);
    area.select({ from, to });
    const { width, height } = session.size;
    const answer = await session.pickFrom('Replace this one?', items, {
      help: 'The match is marked in the text. Esc stops, and keeps what has been replaced so far.',
      lead: `Line ${from.line + 1}: ${excerpt(area.lines[from.line]!.trim(), 50)}`,
      placement: () => ({
        x: width,
        y: area.cursorRow < height >> 1 ? height - POPUP_ROWS : 2,
        bottom: height - 1,
      }),
    });
    if (answer === 'no') continue;
    if (answer === undefined) break;
    const chosen = (answer === 'rest' ? matches.slice(at) : [match]).map(current);
    replaceMatches(
      area,
      chosen.toSorted((a, b) => compare(a.from, b.from)),
      text,
    );
    count += chosen.length;
    if (answer === 'rest') break;
    shift = (from.line === shiftedLine ? shift : 0) + text.length - (to.index - from.index);
    shiftedLine = from.line;
  }
  area.unmark();
  return count;
}

/** Asks for a text and its replacement, and replaces it in the whole file, or in a marked block of several lines. */
export async function replace(editor: SourceEditor): Promise<void> {
  const { area, session, document } = editor;
  const within = area.block?.from.line === area.block?.to.line ? undefined : area.block;
  const place = within ? 'the marked block' : document.title;
  const sought = await askSought(editor, 'Replace what?');
  if (sought === undefined) return;
  const all = matchesOf(area, patternOf(sought), within);
  if (all.length === 0) throw notFound(sought, place);
  const help = 'Type the text that takes its place. Leave the line empty to remove it.';
  const text = await session.askUnderMenu({ title: 'Replace it with what?', help }, (typed) => typed);
  if (text === undefined) return;
  const words = matchesOf(area, patternOf(sought, true), within);
  const items = [
    { label: 'Ask', detail: 'Show each place, and ask', value: 'ask' },
    { label: 'All', detail: counted(all.length, 'place'), value: 'all' },
    { label: 'Words', detail: `${counted(words.length, 'place')} where it is a whole word`, value: 'words' },
  ];
  const way = await session.pickUnderMenu('Replace where?', items, {
    help: 'Undo takes a replacement back.',
    lead: `In ${place}`,
  });
  if (way === undefined) return;
  const matches = way === 'words' ? words : all;
  if (way !== 'ask') replaceMatches(area, matches, text);
  const count = way === 'ask' ? await replaceEach(editor, matches, text) : matches.length;
  session.notify(`Replaced in ${counted(count, 'place')}.`);
}

/** Asks for a line's number, and goes there. */
export async function goToLine({ area, session }: SourceEditor): Promise<void> {
  const { length } = area.lines;
  const prompt = {
    title: 'Go to which line?',
    help: 'Type the number of a line.',
    note: `From 1 to ${length}`,
  };
  const line = await session.askWholeNumber({ ...prompt, placement: session.underMenu() }, 1, length);
  if (line !== undefined) area.goToLine(line);
}
