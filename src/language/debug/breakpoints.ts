import { resolve } from 'node:path';
import type { Place } from '../errors.ts';

/** A line at which the debugger stops a program. */
export interface Breakpoint {
  /** The absolute path of the file. */
  readonly path: string;
  readonly number: number;
  /** If this is set, the program stops only while it is true. */
  condition?: string | undefined;
}

/** Tells whether two places are the same line of the same file. */
export function isSameLine(one: Omit<Place, 'text'>, other: Omit<Place, 'text'>): boolean {
  return (
    one.number === other.number &&
    one.path !== undefined &&
    other.path !== undefined &&
    resolve(one.path) === resolve(other.path)
  );
}

/**
 * Gives the index that a line has after its file was edited. Between the parts that are unchanged, that is the nearest
 * line with the same text. A line that was itself changed keeps its distance from the last line above it that was not.
 */
function indexAfterEdit(before: readonly string[], after: readonly string[], index: number): number {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  if (index < head) return index;
  if (index >= before.length - tail) return index + after.length - before.length;
  const [old, changed] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  const remaining = new Set(changed);
  for (let above = index - head; above >= 0; above--) {
    const text = old[above]!;
    if (text === '' || !remaining.has(text)) continue;
    const same = changed.flatMap((line, at) => (line === text ? at : []));
    // Of several lines with one text, such as ENDIF, the first stays the first as long as their number is the same.
    const twins = old.flatMap((line, at) => (line === text ? at : []));
    const nearest = same.reduce((best, at) => (Math.abs(at - above) < Math.abs(best - above) ? at : best));
    const found = twins.length === same.length ? same[twins.indexOf(above)]! : nearest;
    return Math.min(index + found - above, after.length - 1);
  }
  return Math.min(index, head + changed.length, after.length - 1);
}

/** The breakpoints of all files. They last from one run to the next. */
export class Breakpoints {
  all: readonly Breakpoint[] = [];
  /** If this is set, no breakpoint stops a program unless it is true. */
  condition: string | undefined;
  /** For each file, these are the lines that its breakpoints' numbers refer to, without their indentation. */
  private readonly texts = new Map<string, readonly string[]>();

  /** Takes note of a file's present lines. If it was edited, each of its breakpoints moves along with its line. */
  follow(path: string, lines: readonly string[]): void {
    const [before, after] = [this.texts.get(path), lines.map((line) => line.trim())];
    this.texts.set(path, after);
    if (!before) return;
    const own = this.all.filter((one) => one.path === path);
    this.all = this.all.filter((one) => one.path !== path);
    for (const { number, condition } of own)
      this.put(path, indexAfterEdit(before, after, number - 1) + 1).condition = condition;
  }

  at(place: Omit<Place, 'text'>): Breakpoint | undefined {
    return this.all.find((one) => isSameLine(one, place));
  }

  /** Gives the breakpoint of a line, and makes it if there is none. */
  put(path: string, number: number): Breakpoint {
    const known = this.at({ path, number });
    if (known) return known;
    const added = { path: resolve(path), number };
    this.all = [...this.all, added].sort((a, b) => a.path.localeCompare(b.path) || a.number - b.number);
    return added;
  }

  remove(breakpoint: Breakpoint): void {
    this.all = this.all.filter((one) => one !== breakpoint);
  }
}
