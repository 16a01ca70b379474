// These commands branch and loop. Their lines were linked when the file was read, so each only says where to go next.
import { UserError } from '../../base/user-error.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import type { Tagged } from '../../query/operands.ts';
import { add } from '../../query/values/numbers.ts';
import { RANGE, Walker } from '../clauses/walker.ts';
import { commandTable, type Command } from '../command.ts';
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

/** Reads a condition, and gives a statement that hands its result to `use`. NULL counts as false. */
function testing(reader: Reader, use: (holds: boolean) => void): Statement {
  const formula = reader.formula();
  reader.word('THEN');
  // FoxPro takes what follows the condition as a remark, so programs with a parenthesis too many have always run.
  if (reader.machine.dialect.name !== undefined && !reader.machine.dialect.isClipper)
    reader.match(/^\)[\s)]*$/);
  return formula.into((value) => {
    if (value === null || value.type === 'L') return use(value?.value === true);
    throw new ExpressionError(
      `True or false is needed here, but this is ${kindOf(value)}.`,
      reader.text,
      formula.tree.at,
      'notLogical',
    );
  });
}

function seekBranch(calls: CallStack, line: Line): void {
  calls.frame.next = linked(line, line.branch);
  calls.frame.isSeeking = true;
}

/**
 * Makes the reader of ELSE, ELSEIF, CASE or OTHERWISE. It is tested only while no branch has been taken, and else
 * ends the block.
 */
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

/** Makes the reader of a keyword that takes nothing, such as ENDIF. Whatever follows it is treated as a comment. */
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
    const { frame } = calls;
    const findNext = function* (): Steps {
      if (yield* walk.find()) frame.next = body;
    };
    // A SCAN with no condition makes no generator for each record, which keeps it quick.
    (frame.loops ??= new Map()).set(body - 1, () => {
      if (areas.current !== walk.pointer) areas.select(number);
      if (areas.here !== walk.pointer)
        throw new UserError(`${walk.pointer.alias} was closed during its SCAN. EXIT the loop first.`);
      if (!walk.advance()) return undefined;
      if (range.FOR ?? range.WHILE) return findNext();
      if (!walk.pointer.isAtEnd) frame.next = body;
      return undefined;
    });
  };
}

/** The commands for branches and loops. */
export const CONTROL = commandTable({
  IF: {
    usage: 'condition',
    help: 'Runs the lines up to ELSEIF, ELSE or ENDIF if the condition holds',
    example: ['IF QTY = 2; ? "two"; ENDIF; IF QTY = 3; ? "three"; ENDIF', 'two'],
    read: (reader, machine) =>
      testing(reader, (holds) => (holds ? undefined : seekBranch(machine.calls, reader.line))),
  },
  ELSE: {
    help: 'Starts the lines for when no condition held',
    example: ['IF QTY > 5; ? "many"; ELSE; ? "few"; ENDIF', 'few'],
    read: branch(false),
  },
  ELSEIF: {
    usage: 'condition',
    help: 'Tries another condition',
    example: ['IF QTY > 5; ? "many"; ELSEIF QTY > 1; ? "some"; ELSE; ? "one"; ENDIF', 'some'],
    read: branch(true),
  },
  ENDIF: {
    help: 'Ends an IF',
    example: ['IF .F.; ? "inside"; ENDIF; ? "after"', 'after'],
    read: endOfBranches,
  },
  'DO CASE': {
    help: 'Runs the first CASE that holds',
    example: ['DO CASE; CASE QTY > 1; ? "first"; CASE QTY > 0; ? "second"; ENDCASE', 'first'],
    read: closer(seekBranch),
  },
  CASE: {
    usage: 'condition',
    help: 'One branch of a DO CASE',
    example: ['DO CASE; CASE BIN = "B"; ? "back"; CASE BIN = "A"; ? "front"; ENDCASE', 'front'],
    read: branch(true),
  },
  OTHERWISE: {
    help: 'The branch for when no CASE held',
    example: ['DO CASE; CASE QTY > 5; ? "many"; OTHERWISE; ? "few"; ENDCASE', 'few'],
    read: branch(false),
  },
  ENDCASE: {
    help: 'Ends a DO CASE',
    example: ['DO CASE; CASE .F.; ? "inside"; ENDCASE; ? "after"', 'after'],
    read: endOfBranches,
  },
  'DO WHILE': {
    synonyms: ['WHILE'],
    usage: 'condition',
    help: 'Repeats the lines up to ENDDO while the condition holds',
    example: ['DO WHILE .NOT. EOF(); ? ITEM; SKIP; ENDDO', 'Mask Fins Tank'],
    read: (reader, machine) =>
      testing(reader, (holds) => (holds ? undefined : leaveLoop(machine.calls, reader.line))),
  },
  ENDDO: {
    help: 'Ends a DO WHILE',
    example: ['n = 1; DO WHILE n < 5; n = n * 2; ENDDO; ? n', '8'],
    read: closer((calls, line) => void (calls.frame.next = linked(line, line.start))),
  },
  UNTIL: {
    usage: 'condition',
    help: 'Ends a loop that starts with DO alone, once the condition holds',
    example: ['DO; ? ITEM; SKIP; UNTIL BIN = "A"', 'Mask Fins'],
    read: (reader, machine) =>
      testing(reader, (holds) =>
        holds ? undefined : void (machine.calls.frame.next = linked(reader.line, reader.line.start)),
      ),
  },
  FOR: {
    usage: 'variable = first TO last [STEP step]',
    help: 'Repeats the lines up to ENDFOR, counting',
    example: ['FOR i = 5 TO 1 STEP -2; ? i; ENDFOR', '5 3 1'],
    read: readFor,
  },
  ENDFOR: {
    synonyms: ['NEXT'],
    help: 'Ends a FOR',
    example: ['FOR i = 1 TO 3; ENDFOR; ? i', '4'],
    read: endOfCount,
  },
  SCAN: {
    usage: '[rows]',
    help: 'Repeats the lines up to ENDSCAN for each record',
    example: ['SCAN FOR BIN = "A"; ? ITEM; ENDSCAN', 'Mask Tank'],
    read: readScan,
  },
  ENDSCAN: {
    help: 'Ends a SCAN',
    example: ['SCAN; SELECT 2; ENDSCAN; ? ALIAS(), EOF()', 'STOCK .T.'],
    read: endOfCount,
  },
  END: {
    help: 'Ends whichever block is open',
    example: ['FOR i = 1 TO 3; IF i <> 2; ? i; END; END', '1 3'],
    read: endOfBranches,
  },
  LOOP: {
    help: "Goes on with a loop's next round",
    example: ['FOR i = 1 TO 3; IF i = 2; LOOP; ENDIF; ? i; ENDFOR', '1 3'],
    read: closer((calls, line) => void (calls.frame.next = linked(line, line.end))),
  },
  EXIT: {
    help: 'Leaves a loop',
    example: ['FOR i = 1 TO 3; IF i = 2; EXIT; ENDIF; ? i; ENDFOR', '1'],
    read: closer(leaveLoop),
  },
});
