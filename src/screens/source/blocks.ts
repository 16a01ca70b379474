// This file changes the marked block of a text. With none marked, the caret's line stands for it.
import type { CodeArea } from '../../widgets/code-area.ts';

const USUAL_STEP = '   ';
/** A text's step of indenting is judged from this many of its first lines. */
const SAMPLE_LINES = 1000;
const COMMENT_MARK = '* ';

/** Gives the blanks and tabs that a line starts with. */
export function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)![0];
}

/** Gives the step by which a text is most often indented: a tab, or some blanks. */
export function indentStepOf(lines: readonly string[]): string {
  const indents = lines.slice(0, SAMPLE_LINES).flatMap((line) => (line.trim() === '' ? [] : indentOf(line)));
  const counts = new Map<string, number>();
  for (const [at, indent] of indents.entries()) {
    const step = indent.slice(indents[at - 1]?.length);
    if (/^(\t| {2,8})$/.test(step)) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? USUAL_STEP;
}

/** Changes each line that the block touches. Those lines stay marked, so that the change can be repeated. */
function changeLines(area: CodeArea, change: (line: string) => string): void {
  const { block, cursor } = area;
  const first = (block?.from ?? cursor).line;
  const last = !block ? first : block.to.index === 0 ? block.to.line - 1 : block.to.line;
  const before = area.lines.slice(first, last + 1);
  const lines = before.map(change);
  const index = Math.max(0, cursor.index + lines[0]!.length - before[0]!.length);
  area.replaceLines(first, lines.length, lines, { line: first, index });
  if (!block) return;
  const to = block.to.index === 0 ? block.to : { line: last, index: lines.at(-1)!.length };
  area.select({ from: { line: first, index: 0 }, to });
}

/** Moves lines one step to the right. */
export function indent(area: CodeArea, step: string): void {
  changeLines(area, (line) => (line === '' ? line : step + line));
}

/** Moves lines one step to the left. */
export function outdent(area: CodeArea, step: string): void {
  const oneStep = new RegExp(`^(\\t| {1,${step === '\t' ? area.tabWidth : step.length}})`);
  changeLines(area, (line) => line.replace(oneStep, ''));
}

/** Indents the marked block, or with none inserts one step at the caret. */
export function tab(area: CodeArea, step: string): void {
  if (area.block) return indent(area, step);
  area.insert(step.slice(area.cursorColumn % step.length));
}

/** Makes lines into comments, in the form that every dialect reads. */
export function comment(area: CodeArea): void {
  changeLines(area, (line) => (line === '' ? line : COMMENT_MARK + line));
}

/** Takes one comment mark off each line that starts with one. */
export function uncomment(area: CodeArea): void {
  changeLines(area, (line) => line.replace(/^(\s*)(\*!\*\t?|(\*|\/\/|&&) ?)/, '$1'));
}

/** Removes the block, or else the caret's line, and gives its text. */
export function cut(area: CodeArea): string {
  const { line } = area.cursor;
  const isLast = line === area.lines.length - 1;
  const to = isLast ? { line, index: area.lines[line]!.length } : { line: line + 1, index: 0 };
  const block = area.block ?? { from: { line, index: 0 }, to };
  const text = area.textOf(block);
  area.select(block);
  area.insert('');
  return text;
}

/** Marks the whole text. */
export function markAll(area: CodeArea): void {
  const { lines } = area;
  area.select({ from: { line: 0, index: 0 }, to: { line: lines.length - 1, index: lines.at(-1)!.length } });
}
