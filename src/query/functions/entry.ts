import type { Overload } from '../overload.ts';

export interface FunctionEntry {
  /** How to call it, with its arguments named: `SUBSTR(text, start, [length])`. */
  readonly usage: string;
  readonly help: string;
  /** An expression and its value, also as an expression. Those about tables assume the demo's first order. */
  readonly example: readonly [expression: string, value: string];
  readonly overloads: readonly Overload[];
  /** Names that other dialects give it. */
  readonly synonyms?: readonly string[];
  /** True if a program's own function of this name wins, as it did before this one was built in. */
  readonly yieldsToPrograms?: boolean;
}

export function nameOf({ usage }: Pick<FunctionEntry, 'usage'>): string {
  return usage.slice(0, usage.indexOf('('));
}

/** Marks functions that were added after the first release, whose names a program may have given to its own. */
export function yielding<T extends Pick<FunctionEntry, 'yieldsToPrograms'>>(entries: readonly T[]): T[] {
  return entries.map((entry) => ({ ...entry, yieldsToPrograms: true }));
}

export function overloadsOf(entries: readonly FunctionEntry[], name: string): readonly Overload[] {
  return entries.find((entry) => nameOf(entry) === name)!.overloads;
}

/** The arguments' names, without the brackets of optional ones. */
export function argumentNames({ usage }: FunctionEntry): string[] {
  return usage.slice(usage.indexOf('(')).match(/[a-z][a-z ]*/g) ?? [];
}
