// These commands move the record pointer.
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { TagSequence } from '../../engine/navigation/tag-sequence.ts';
import { seekIn } from '../clauses/orders.ts';
import { goToRecord, RANGE, Walker } from '../clauses/walker.ts';
import { commandTable, withoutClauses } from '../command.ts';
import type { Machine } from '../machine.ts';
import { FORMULA, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { skipRows } from '../tables/one-to-many.ts';
import { asWhole, datumOf } from '../values/datum.ts';
import { pointerIn, readArea } from './opening.ts';

function readGo(reader: Reader, machine: Machine): Statement {
  const edge = reader.word('TOP', 'BOTTOM');
  if (!edge) reader.word('RECORD');
  const number = edge ? undefined : reader.formula();
  const { IN } = reader.clauses({ IN: readArea });
  return function* () {
    const pointer = yield* pointerIn(machine, IN);
    if (number) goToRecord(pointer, yield* number.asWhole());
    else pointer.goToEdge(edge === 'TOP' ? 1 : -1);
  };
}

/** The old products fail at a SKIP from beyond an end, and a program with ON ERROR may wait for that error. */
function refuseSkipPastEnd({ dialect, errors }: Machine, pointer: Pointer, by: number): void {
  const isBeyond = by > 0 ? pointer.isAtEnd : by < 0 && pointer.isAtStart;
  if (isBeyond && dialect.failsSkipPastEnd && errors.handlers.has('ERROR') && !errors.isHandling)
    throw new UserError(
      `SKIP cannot go past the ${by > 0 ? 'end' : 'start'} of ${pointer.alias}.`,
      by > 0 ? 'pastEnd' : 'pastStart',
    );
}

function readSkip(reader: Reader, machine: Machine): Statement {
  const { operand: count, IN, ALIAS } = reader.clauses({ operand: FORMULA, IN: readArea, ALIAS: readArea });
  const { areas, entries } = machine;
  const skip = (pointer: Pointer, by: number): void => {
    entries.idleLooks = 0;
    if (machine.errors.handlers.size > 0) refuseSkipPastEnd(machine, pointer, by);
    if (areas.skipsThrough.has(pointer)) skipRows(areas, pointer, by);
    else pointer.skip(by);
  };
  if (!IN && !ALIAS)
    return count ? count.into((by) => skip(areas.here, asWhole(by))) : () => skip(areas.here, 1);
  return function* () {
    skip(yield* pointerIn(machine, IN ?? ALIAS), count ? yield* count.asWhole() : 1);
  };
}

function tellFound(machine: Machine, pointer: Pointer): void {
  if (machine.calls.isAtPrompt)
    machine.talk(pointer.isFound ? `Record ${grouped(pointer.recordNumber)}` : 'Not found');
}

function readSetSkip(reader: Reader, { areas }: Machine): Statement {
  reader.expect('TO');
  const names = reader.isDone ? [] : reader.list(() => reader.named());
  return function* () {
    const children: Pointer[] = [];
    for (const name of names) children.push(areas.required(datumOf(yield* name())));
    if (children.length > 0) areas.skipsThrough.set(areas.here, children);
    else if (areas.current) areas.skipsThrough.delete(areas.current);
  };
}

function readLocate(reader: Reader, machine: Machine): Statement {
  const range = reader.clauses(RANGE);
  return function* () {
    const walker = yield* Walker.begin(machine, range, 'all');
    const { pointer } = walker;
    machine.areas.continuations.set(pointer, function* () {
      pointer.isFound = walker.advance() && (yield* walker.find());
    });
    pointer.isFound = yield* walker.find();
    tellFound(machine, pointer);
  };
}

function* resume(machine: Machine): Steps {
  const pointer = machine.areas.here;
  const continuation = machine.areas.continuations.get(pointer);
  if (!continuation)
    throw new UserError(`There has been no LOCATE in ${pointer.alias} to continue.`, 'noLocate');
  yield* continuation();
  tellFound(machine, pointer);
}

function readSeek(reader: Reader, machine: Machine): Statement {
  const sought = reader.formula();
  const { IN } = reader.clauses({ IN: readArea });
  return function* () {
    const value = yield* sought.steps();
    const pointer = yield* pointerIn(machine, IN);
    seekIn(machine, pointer, value);
    tellFound(machine, pointer);
  };
}

function readFind(reader: Reader, machine: Machine): Statement {
  const text = reader.rest().replace(/^(["'])(.*)\1$|^\[(.*)\]$/, '$2$3');
  return () => {
    const pointer = machine.areas.here;
    const { sequence } = pointer;
    const isNumber = sequence instanceof TagSequence && sequence.keys.source.expression.type === 'N';
    seekIn(machine, pointer, datumOf(isNumber ? parseFloat(text) || 0 : text));
    tellFound(machine, pointer);
  };
}

/** The commands that go to a record or search for one. */
export const MOVING = commandTable({
  GO: {
    synonyms: ['GOTO'],
    usage: 'TOP | BOTTOM | number [IN area]',
    help: 'Goes to a record',
    example: ['GO BOTTOM; ? ITEM; GO 2; ? ITEM', 'Tank Fins'],
    read: readGo,
  },
  SKIP: {
    usage: '[count] [IN area]',
    help: 'Goes so many records on, or back',
    example: ['SKIP 2; ? ITEM; SKIP -1; ? ITEM', 'Tank Fins'],
    read: readSkip,
  },
  'SET SKIP': {
    usage: 'TO [alias, ...]',
    help: "Makes SKIP, SCAN, LIST and the like go through all of a record's related records in those areas",
    example: [
      'USE stock AGAIN ALIAS twin IN 2; SELECT twin; INDEX ON BIN TAG BIN; SELECT stock; SET RELATION TO BIN INTO twin; SET SKIP TO twin; SKIP; ? ITEM, twin.ITEM',
      'Mask Tank',
    ],
    read: readSetSkip,
  },
  LOCATE: {
    usage: '[rows]',
    help: 'Goes to the first record that fits; FOUND() tells whether one did',
    example: ['LOCATE FOR QTY > 2; ? ITEM, FOUND()', 'Fins .T.'],
    read: readLocate,
  },
  CONTINUE: {
    help: 'Goes to the next record that fits the last LOCATE',
    example: ['LOCATE FOR BIN = "A"; CONTINUE; ? ITEM', 'Tank'],
    read: withoutClauses(resume),
  },
  SEEK: {
    usage: 'value [IN area]',
    help: 'Finds a key in the current order',
    example: ['SET ORDER TO ITEM; SEEK "Ta"; ? QTY', '3'],
    read: readSeek,
  },
  FIND: {
    usage: 'text',
    help: 'The same, for text as it is written',
    example: ['SET ORDER TO ITEM\nFIND Fins\n? QTY', '10'],
    read: readFind,
  },
});
