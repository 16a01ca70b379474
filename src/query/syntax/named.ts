import { attempt, UserError } from '../../base/user-error.ts';
import { parse } from './parser.ts';

/** An expression with the heading that the user has given it, if any. */
export interface Named {
  readonly text: string;
  readonly name: string | undefined;
}

const AS_NAME = /\sAS\s+(?:"([^"]+)"|'([^']+)'|([\w\u00a1-\uffff]+))\s*$/i;

/** Reads `EXPR AS NAME`. A name with blanks stands in quotes. Text that is an expression as a whole has no name. */
export function named(typed: string): Named {
  const match = AS_NAME.exec(typed);
  const name = (match?.[1] ?? match?.[2] ?? match?.[3])?.trim();
  if (!match || !name || !(attempt(() => parse(typed)) instanceof UserError))
    return { text: typed, name: undefined };
  return { text: typed.slice(0, match.index).trim(), name };
}
