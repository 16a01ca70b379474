import type { Filter } from '../../engine/work-area.ts';
import type { FunctionDescription } from '../../query/functions/entry.ts';
import type { Checking } from '../../query/scope.ts';
import type { Tree } from '../../query/syntax/tree.ts';
import type { Typed } from '../../query/typed.ts';
import type { Line } from '../source/blocks.ts';
import type { ProgramFile } from '../source/program-file.ts';
import type { Steps } from '../steps.ts';
import type { Box } from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';

/** The parts of the language that a dialect has its own version of. Whatever gives undefined is left to the usual code. */
export interface FrontEnd {
  parse(text: string, above?: number): Tree;
  check(tree: Tree, checking: Checking): Typed | undefined;
  /** Makes a function that finds the place that an expression names. `tree` is a part of `text`. */
  place(text: string, tree: Tree): () => Steps<Holder>;
  /** Tells whether & puts text into a line before it is read. Otherwise it is an operator there. */
  substitutesIn(line: Line, text: string): boolean;
  /** Carries out the substitutions in such a line. */
  expanded(text: string): string;
  functionNamed(name: string): FunctionDescription | undefined;
  /** Tests the current record against a filter that the front end set. */
  passes(filter: Filter): boolean | undefined;
  /** Offers an error to the program's handler. Says how to go on, or gives undefined if the error stands. */
  recover(error: unknown): Steps<'retry' | 'next' | undefined>;
  /** Runs a whole program, with whatever comes before its first routine and after it. */
  start(file: ProgramFile, args: readonly Box[]): Steps;
}
