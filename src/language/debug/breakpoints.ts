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

/** The breakpoints of all files. They last from one run to the next. */
export class Breakpoints {
  all: readonly Breakpoint[] = [];
  /** If this is set, no breakpoint stops a program unless it is true. */
  condition: string | undefined;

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
