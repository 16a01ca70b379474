import type { OpenArea } from '../operands.ts';
import type { Overload } from '../overload.ts';
import type { Scope } from '../scope.ts';

/**
 * A use of a function or a command, with its result. Tests run every example, and the reference shows them.
 * For a function of every expression, both parts are expressions, and those about tables assume the demo's first order.
 * For what only programs have, they are a program and the text that it leaves on the screen, once `keys` are typed.
 */
export type Example = readonly [source: string, result: string, keys?: string];

/** What the popups, HELP, completion and the reference know of a function. */
export interface FunctionDescription {
  /** How to call it: `SUBSTR(text, start, [length])`. An argument that starts with @ is passed as its source text. */
  readonly usage: string;
  readonly help: string;
  readonly example: Example;
  /** The names that other dialects give it. */
  readonly synonyms?: readonly string[];
  /** True if a program's own function of this name wins, as it did before this one was built in. */
  readonly isOverridable?: boolean;
}

/** The body of a function that the expression compiler checks and compiles by itself. */
export interface CompiledBody {
  readonly overloads: readonly Overload[];
  /** A CHILD function names the aggregate that it works out over the related records. */
  readonly childAggregate?: string;
}

/** A built-in function. Functions that need a running program have a body of another type. */
export type FunctionEntry<Body = CompiledBody> = FunctionDescription & Body;

/** What a running program adds to the scope of its own expressions, so that it can share functions with all others. */
export interface ProgramScope extends Scope {
  /** Finds a work area by the program's own aliases, letters and numbers.  */
  readonly programArea?: (which: string | number) => OpenArea | undefined;
  /** Gives the folder of SET DEFAULT. */
  readonly defaultFolder?: () => string;
}

type FunctionTable<Body> = Readonly<Record<string, Omit<FunctionDescription, 'usage'> & Body>>;

/** Lists the entries of a table whose keys are their usages. */
export function functionTable<Body = CompiledBody>(
  table: FunctionTable<NoInfer<Body>>,
): FunctionEntry<Body>[] {
  return Object.entries(table).map(([usage, entry]) => ({ usage, ...entry }));
}

/** Lists functions that were added after the first release, whose names a program may have given to its own. */
export function overridableFunctions(table: FunctionTable<CompiledBody>): FunctionEntry[] {
  return functionTable(table).map((entry) => ({ ...entry, isOverridable: true }));
}

/** Gives a function's main name, in upper case. */
export function nameOf({ usage }: FunctionDescription): string {
  return usage.slice(0, usage.indexOf('('));
}

/** Gives the overloads of the named function, so that another can be defined as the same. */
export function overloadsOf(entries: readonly FunctionEntry[], name: string): readonly Overload[] {
  return entries.find((entry) => nameOf(entry) === name)!.overloads;
}

/** Gives the names of a function's arguments, without the brackets of optional ones. */
export function argumentNames({ usage }: FunctionDescription): string[] {
  return usage.slice(usage.indexOf('(')).match(/[a-z][a-z ]*/g) ?? [];
}
