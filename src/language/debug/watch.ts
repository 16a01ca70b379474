// The debugger evaluates expressions between a program's lines. It accepts only those that can change nothing.
import { UserError } from '../../base/user-error.ts';
import { nameOf } from '../../query/functions/entry.ts';
import { EXPRESSION_FUNCTIONS } from '../../query/functions/index.ts';
import { parse } from '../../query/syntax/parser.ts';
import { childrenOf, type Call, type Tree } from '../../query/syntax/tree.ts';
import { builtInFor } from '../expressions/calls.ts';
import { Formula } from '../expressions/formula.ts';
import { store, Target } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import { runNow } from '../steps.ts';
import type { Datum } from '../values/datum.ts';
import { Callable, Instance } from '../values/instance.ts';
import { List } from '../values/list.ts';

/** These functions of every expression can run other code, move a related area, or use up a random number. */
const WITH_EFFECTS = /^(RAND|EVALUATE|TYPE|SYS|CHILD\w+)$/;

/** These functions of programs only read. */
const ONLY_READING = new Set(
  `ALEN AELEMENT ASUBSCRIPT ATAIL ORDER INDEXORD TAG TAGNO TAGCOUNT KEY FILTER RELATION TARGET WORKAREA ISRLOCKED ISFLOCKED
  TXNLEVEL PARAMETERS PROGRAM PROCNAME PROCLINE LINENO ERROR MESSAGE ON LASTKEY READKEY UPDATED VARREAD ROW COL PROW PCOL
  FERROR VALTYPE FIELDGET ORDNAME ORDKEY ORDFOR ORDNUMBER BAR PROMPT POPUP MENU WEXIST WONTOP WOUTPUT`.split(
    /\s+/,
  ),
);

const READING_FORMS = ['member', 'element', 'within', 'aliased', 'array', 'sequence'];

function treeOf(machine: Machine, text: string): Tree {
  return (machine.frontEnd?.parse ?? parse)(text);
}

function isReadingCall(machine: Machine, { name, args }: Call): boolean {
  const entry = builtInFor(machine, name);
  if (!entry) return !machine.frontEnd && machine.calls.variable(name) instanceof List;
  const [full, [first]] = [nameOf(entry), args];
  // TYPE evaluates its text, so that must be a plain name. With a second argument, Clipper's SET changes an option.
  if (full === 'TYPE') return first?.kind === 'text' && /^\w+((\.|->)\w+)*$/.test(first.value);
  if (full === 'SET') return args.length === 1;
  return (
    ONLY_READING.has(full) || (EXPRESSION_FUNCTIONS.named(full) !== undefined && !WITH_EFFECTS.test(full))
  );
}

function onlyReads(machine: Machine, text: string, tree: Tree): boolean {
  if (tree.kind === 'call') return isReadingCall(machine, tree);
  // Braces hold a date, or else a code block or the expressions of an array.
  if (tree.kind === 'date') return !/[(|;]/.test(tree.content);
  if (tree.kind !== 'construct') return true;
  if (tree.form !== 'member' || !machine.frontEnd) return READING_FORMS.includes(tree.form);
  // Clipper calls a method even without parentheses.
  const owner = new Formula(machine, text, tree.parts[0]!).now();
  return !(owner instanceof Instance && owner.builtInMethod(tree.name.toUpperCase()) instanceof Callable);
}

function checkOnlyReads(machine: Machine, text: string, tree: Tree): void {
  for (const child of childrenOf(tree)) checkOnlyReads(machine, text, child);
  if (!onlyReads(machine, text, tree))
    throw new UserError(
      `${text.slice(tree.at, tree.end)} could change the run, so it is not evaluated here. Use Dot for that.`,
    );
}

/** Runs `work` so that none of the program's handlers hears of its errors, and ERROR() stays as it was. */
export function unnoticed<T>({ errors }: Machine, work: () => T): T {
  const { last } = errors;
  errors.tryDepth++;
  try {
    return work();
  } finally {
    errors.tryDepth--;
    errors.last = last;
  }
}

/**
 * Runs `work`, which reads values, so that the run stays as it was. None of the program's code is called. A related
 * area that had yet to follow its parent will still do so when the program asks, with the variables of that moment.
 */
export function onlyReading<T>(machine: Machine, work: () => T): T {
  const pending = machine.areas.open.flatMap((pointer) =>
    pointer.follow ? { pointer, follow: pointer.follow } : [],
  );
  try {
    return unnoticed(machine, () => machine.calls.withoutCalls(work));
  } finally {
    for (const { pointer, follow } of pending) pointer.follow = follow;
  }
}

/** Throws unless the text can be read as an expression. Its names need not exist yet. */
export function checkSyntax(machine: Machine, text: string): void {
  treeOf(machine, text);
}

/**
 * Compiles an expression for the running routine, and gives a function that evaluates it. Throws if it calls the
 * program's own code, or a function that moves a record pointer or changes anything else.
 */
export function compileWatch(machine: Machine, text: string): () => Datum {
  const tree = treeOf(machine, text);
  onlyReading(machine, () => checkOnlyReads(machine, text, tree));
  const formula = new Formula(machine, text, tree);
  return () => onlyReading(machine, () => formula.now());
}

/** Stores a value in the variable, element or property that a watch names. A field is refused. */
export function storeInWatch(machine: Machine, text: string, value: Datum): void {
  const tree = treeOf(machine, text);
  unnoticed(machine, () => {
    checkOnlyReads(machine, text, tree);
    const holder = runNow(new Target(machine, text, tree).holder(true));
    if (holder.source)
      throw new UserError(`${holder.name} is a field. To change the table, use REPLACE under Dot.`);
    runNow(store(holder, value));
  });
}
