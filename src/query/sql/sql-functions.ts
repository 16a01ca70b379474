// Finds and checks the functions that SQL has beside those of xBase.
import type { Callee } from '../callee.ts';
import { ExpressionError } from '../expression-error.ts';
import { nameOf, type FunctionEntry } from '../functions/entry.ts';
import { EXPRESSION_FUNCTIONS } from '../functions/index.ts';
import { FunctionRegistry } from '../functions/registry.ts';
import { ARGUMENT_LIMIT } from '../limits.ts';
import { functionMismatch, takesCount } from '../match-overload.ts';
import type { Letter } from '../overload.ts';
import type { Checking } from '../scope.ts';
import type { Call, Tree } from '../syntax/tree.ts';
import type { Typed } from '../typed.ts';
import { asText } from './sql-casts.ts';
import { literalOfText, overloaded, sqlArgument } from './sql-comparisons.ts';
import { SQL_DATES } from './sql-date-functions.ts';
import { SQL_NUMBERS, STANDARD_NUMBERS } from './sql-number-functions.ts';
import { SQL_TEXT, STANDARD_TEXT } from './sql-text-functions.ts';

const ADDED = [...SQL_TEXT, ...SQL_NUMBERS, ...SQL_DATES];
const REDEFINED = [...STANDARD_TEXT, ...STANDARD_NUMBERS];

/** The functions that have a meaning of their own in SQL. */
export const SQL_FUNCTIONS: readonly FunctionEntry[] = [...ADDED, ...REDEFINED];

const IN_EVERY_DIALECT = new FunctionRegistry(ADDED, EXPRESSION_FUNCTIONS);
/** This has no base, so that xBase's synonyms and abbreviations keep xBase's meaning. */
const IN_STANDARD_DIALECT = new FunctionRegistry(REDEFINED);

/** The shortcuts know a call by the name of the xBase function that does the same. */
const XBASE_NAMES: Readonly<Record<string, string>> = { TRIM: 'ALLTRIM', BTRIM: 'ALLTRIM', RTRIM: 'TRIM' };

/** Gives the types that a function's overloads take in one place of a call. */
function lettersAt({ overloads }: FunctionEntry, { args }: Call, index: number): Letter[] {
  return overloads
    .filter((overload) => takesCount(overload, args.length))
    .map(({ takes }) => takes[Math.min(index, takes.length - 1)]!.letter);
}

/** Turns constant text into a number or a date where the function takes no text, as in YEAR('2024-01-31'). */
function converted(arg: Tree, letters: readonly Letter[], checking: Checking): Tree {
  const text = arg.kind === 'text' ? arg.value : arg.kind === 'value' ? arg.value?.value : undefined;
  const [wanted] = letters;
  if (typeof text !== 'string' || !checking.scope.sql!.convertsText || letters.includes('C')) return arg;
  return wanted === 'N' || wanted === 'D' || wanted === 'T' ? literalOfText(text, wanted, checking) : arg;
}

/** Checks the call of a function. It gives undefined for a call that means just what it does in xBase. */
export function checkSqlFunction(call: Call, checking: Checking): Typed | undefined {
  const isStandard = checking.scope.sql!.blanks === 'null';
  const entry =
    (isStandard ? IN_STANDARD_DIALECT.named(call.name) : undefined) ?? IN_EVERY_DIALECT.required(call.name);
  const { usage, overloads } = entry;
  if (call.args.length > ARGUMENT_LIMIT || overloads.some(({ bind }) => !bind)) return undefined;
  const trees = call.args.map((arg, index) => converted(arg, lettersAt(entry, call, index), checking));
  if (!SQL_FUNCTIONS.includes(entry))
    return trees.some((tree, index) => tree !== call.args[index])
      ? checking.check({ ...call, args: trees })
      : undefined;
  // As in SQLite and MySQL, a number or a date will do where only text is taken.
  const args = trees.map((tree, index) => {
    const [node, letters] = [sqlArgument(tree, checking), lettersAt(entry, call, index)];
    return letters.every((letter) => letter === 'C') ? asText(node, checking) : node;
  });
  const mismatch: Callee['mismatch'] = (types) => {
    const { reason, index = -1 } = functionMismatch(usage, overloads, types);
    return new ExpressionError(reason, checking.text, (call.args[index] ?? call).at);
  };
  return overloaded(
    { name: XBASE_NAMES[nameOf(entry)] ?? nameOf(entry), overloads, mismatch },
    args,
    checking,
  );
}
