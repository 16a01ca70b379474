// Branches and loops. Their lines were linked when the file was read, so each only says where to go next.
import { UserError } from '../../base/user-error.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import type { Tagged } from '../../query/operands.ts';
import { add } from '../../query/values/numbers.ts';
import { RANGE, Walker } from '../clauses/walker.ts';
import type { Command } from '../command.ts';
import { valuesOf } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import type { CallStack } from '../runtime/call-stack.ts';
import { missingCloser, type Line, type Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asNumber, asTagged, kindOf, numberDatum } from '../values/datum.ts';

function linked(line: Line, index: number | undefined): number {
  if (index !== undefined) return index;
  throw new UserError(
    line.role ? missingCloser(line) : 'A macro cannot make the start or the end of a block. Write it out.',
  );
}

/** A NULL counts as false. */
function testing(reader: Reader, use: (holds: boolean) => void): Statement {
  const formula = reader.formula();
  reader.word('THEN');
  return formula.into((value) => {
    if (value === null || value.type === 'L') return use(value?.value === true);
    throw new ExpressionError(
      `True or false is needed here, but this is ${kindOf(value)}.`,
      reader.text,
      formula.tree.at,
    );
  });
}

function seekBranch(calls: CallStack, line: Line): void {
  calls.frame.next = linked(line, line.branch);
  calls.frame.isSeeking = true;
}

/** A later branch is tested only while none has been taken. Reached from the one before, it ends the block. */
function branch(hasCondition: boolean): Command['read'] {
  return (reader, machine) => {
    const { line } = reader;
    const take = (holds: boolean): void =>
      holds ? void (machine.calls.frame.isSeeking = false) : seekBranch(machine.calls, line);
    const test = hasCondition ? testing(reader, take) : () => take(true);
    reader.rest();
    return () =>
      machine.calls.frame.isSeeking ? test() : void (machine.calls.frame.next = linked(line, line.end) + 1);
  };
}

/** What follows the keyword of a block's end is a remark. */
function closer(run: (calls: CallStack, line: Line) => void | Steps): Command['read'] {
  return (reader, machine) => {
    reader.rest();
    return () => run(machine.calls, reader.line);
  };
}

const endOfBranches = closer((calls) => void (calls.frame.isSeeking = false));
const endOfCount = closer((calls, line) => calls.frame.loops!.get(linked(line, line.start))!());

function leaveLoop(calls: CallStack, line: Line): void {
  calls.frame.next = linked(line, line.end) + 1;
}

function readFor(reader: Reader, machine: Machine): Statement {
  const { line } = reader;
  const counter = reader.target();
  if (!reader.match(/^:?=/)) throw reader.missing('=');
  const first = reader.formula();
  reader.expect('TO');
  const last = reader.formula();
  const stride = reader.word('STEP') && reader.formula();
  return function* () {
    const { frame } = machine.calls;
    const body = frame.next;
    const [from, to, by = numberDatum(1, 0)] = (yield* valuesOf([
      first,
      last,
      ...(stride ? [stride] : []),
    ])).map(asTagged) as [Tagged, Tagged, Tagged?];
    const [limit, step] = [asNumber(to), asNumber(by)];
    const decimals =
      from.decimals === undefined || by.decimals === undefined
        ? undefined
        : Math.max(from.decimals, by.decimals);
    const isWithin = (value: number): boolean => (step < 0 ? value >= limit : value <= limit);
    yield* store(counter, numberDatum(asNumber(from), decimals));
    const holder = yield* counter.holder(false);
    if (!isWithin(asNumber(from))) return leaveLoop(machine.calls, line);
    (frame.loops ??= new Map()).set(body - 1, () => {
      const value = add(asNumber(holder.get()), step);
      if (isWithin(value)) frame.next = body;
      return holder.set(numberDatum(value, decimals));
    });
  };
}

/** ENDSCAN selects the scanned area again, as in FoxPro. */
function readScan(reader: Reader, machine: Machine): Statement {
  const range = reader.clauses(RANGE);
  return function* () {
    const { calls, areas } = machine;
    const body = calls.frame.next;
    const walk = yield* Walker.begin(machine, range, 'all');
    const { number } = walk.pointer;
    if (!(yield* walk.find())) return leaveLoop(machine.calls, reader.line);
    (calls.frame.loops ??= new Map()).set(body - 1, function* () {
      areas.select(number);
      if (areas.here !== walk.pointer)
        throw new UserError(`${walk.pointer.alias} was closed during its SCAN. EXIT the loop first.`);
      if (walk.advance() && (yield* walk.find())) calls.frame.next = body;
    });
  };
}

export const CONTROL: readonly Command[] = [
  {
    name: 'IF',
    usage: 'condition',
    help: 'Runs the lines up to ELSEIF, ELSE or ENDIF if the condition holds',
    read: (reader, machine) =>
      testing(reader, (holds) => (holds ? undefined : seekBranch(machine.calls, reader.line))),
  },
  { name: 'ELSE', help: 'Starts the lines for when no condition held', read: branch(false) },
  { name: 'ELSEIF', usage: 'condition', help: 'Tries another condition', read: branch(true) },
  { name: 'ENDIF', help: 'Ends an IF', read: endOfBranches },
  { name: 'DO CASE', help: 'Runs the first CASE that holds', read: closer(seekBranch) },
  { name: 'CASE', usage: 'condition', help: 'One branch of a DO CASE', read: branch(true) },
  { name: 'OTHERWISE', help: 'The branch for when no CASE held', read: branch(false) },
  { name: 'ENDCASE', help: 'Ends a DO CASE', read: endOfBranches },
  {
    name: 'DO WHILE',
    synonyms: ['WHILE'],
    usage: 'condition',
    help: 'Repeats the lines up to ENDDO while the condition holds',
    read: (reader, machine) =>
      testing(reader, (holds) => (holds ? undefined : leaveLoop(machine.calls, reader.line))),
  },
  {
    name: 'ENDDO',
    help: 'Ends a DO WHILE',
    read: closer((calls, line) => void (calls.frame.next = linked(line, line.start))),
  },
  {
    name: 'UNTIL',
    usage: 'condition',
    help: 'Ends a loop that starts with DO alone, once the condition holds',
    read: (reader, machine) =>
      testing(reader, (holds) =>
        holds ? undefined : void (machine.calls.frame.next = linked(reader.line, reader.line.start)),
      ),
  },
  {
    name: 'FOR',
    usage: 'variable = first TO last [STEP step]',
    help: 'Repeats the lines up to ENDFOR, counting',
    read: readFor,
  },
  { name: 'ENDFOR', synonyms: ['NEXT'], help: 'Ends a FOR', read: endOfCount },
  { name: 'SCAN', usage: '[rows]', help: 'Repeats the lines up to ENDSCAN for each record', read: readScan },
  { name: 'ENDSCAN', help: 'Ends a SCAN', read: endOfCount },
  { name: 'END', help: 'Ends whichever block is open', read: endOfBranches },
  {
    name: 'LOOP',
    help: "Goes on with a loop's next round",
    read: closer((calls, line) => void (calls.frame.next = linked(line, line.end))),
  },
  { name: 'EXIT', help: 'Leaves a loop', read: closer(leaveLoop) },
];
