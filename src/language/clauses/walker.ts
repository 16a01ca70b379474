// A command's scope, FOR and WHILE: which records it goes through, and where it leaves the pointer.
import { GrowingList } from '../../base/growing-list.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, type Read } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { nextChild, skippedChildren } from '../tables/one-to-many.ts';
import { isTrue } from '../values/datum.ts';
import { ignoredWords } from './appearance.ts';

/** The clauses with which a command chooses its records. */
export const RANGE = {
  ALL: FLAG,
  REST: FLAG,
  NEXT: FORMULA,
  RECORD: FORMULA,
  FOR: FORMULA,
  WHILE: FORMULA,
  ...ignoredWords('NOOPTIMIZE'),
};
/** The clauses of `RANGE` as a command has them. */
export type Range = Read<typeof RANGE>;

const RECORDS_A_TURN = 512;

/** Tells whether a command that by default takes the current record has no clause that widens that. */
export function isOneRecord({ ALL, REST, NEXT, FOR, WHILE }: Range): boolean {
  return !(ALL ?? REST ?? NEXT ?? FOR ?? WHILE);
}

/** Moves to a record as GO does, or throws if the table has no such record. */
export function goToRecord(pointer: Pointer, recno: number): void {
  if (recno > pointer.recordCount) pointer.reread();
  // Programs keep the number of the end of the table, and go back to it.
  if (recno < 0 || recno > pointer.recordCount + 1)
    throw new UserError(
      `There is no record ${grouped(recno)} in ${pointer.alias}, which has ${grouped(pointer.recordCount)}.`,
      'noRecord',
    );
  pointer.goTo(recno);
}

/** Moves an area's record pointer through the scope of one command. */
export class Walker {
  private passed = 0;

  private constructor(
    readonly pointer: Pointer,
    private readonly range: Range,
    /** The number of records that it may still look at. */
    private left: number,
    /** The areas that SET SKIP goes through before this one moves on. */
    private readonly children: readonly Pointer[] = [],
  ) {}

  /** Moves to the start of a scope. `usual` is the scope of a command that names none. */
  static *begin(machine: Machine, range: Range, usual: 'all' | 'one'): Steps<Walker> {
    const pointer = machine.areas.here;
    const { ALL, REST, NEXT, RECORD, WHILE } = range;
    if (RECORD) goToRecord(pointer, yield* RECORD.asWhole());
    if (RECORD ?? (usual === 'one' && isOneRecord(range))) return new Walker(pointer, range, 1);
    const walker = new Walker(
      pointer,
      range,
      NEXT ? yield* NEXT.asWhole() : Infinity,
      skippedChildren(machine.areas, pointer),
    );
    if (ALL ?? !(REST ?? NEXT ?? WHILE)) pointer.goToEdge(1);
    else if (!pointer.isAtEnd && !pointer.isVisible) pointer.skip(1);
    return walker;
  }

  /** Gives a walker over every record from the current one on, in an area that need not be the selected one. */
  static over(pointer: Pointer): Walker {
    return new Walker(pointer, {}, Infinity);
  }

  /** Goes on to the first record, from this one, that the conditions take. Gives false at the end of the scope. */
  *find(): Steps<boolean> {
    const { FOR, WHILE } = this.range;
    while (this.left > 0 && !this.pointer.isAtEnd) {
      if (WHILE && !isTrue(WHILE.direct ? WHILE.direct() : yield* WHILE.steps())) return false;
      if (!FOR || isTrue(FOR.direct ? FOR.direct() : yield* FOR.steps())) return true;
      if (!this.advance()) return false;
      if (this.passed % RECORDS_A_TURN === 0) yield 0;
    }
    return false;
  }

  /** Moves on, or gives false if the scope is used up. The last record of NEXT or RECORD stays the current one. */
  advance(): boolean {
    this.passed++;
    if (--this.left <= 0) return false;
    if (this.children.length === 0 || !nextChild(this.children)) this.pointer.skip(1);
    return true;
  }

  /** Visits each record that the conditions take, and gives their number. */
  *each(visit: () => void | Steps): Steps<number> {
    let count = 0;
    for (let goesOn = true; goesOn && (yield* this.find()); goesOn = this.advance()) {
      const steps = visit();
      if (steps) yield* steps;
      if (++count % RECORDS_A_TURN === 0) yield 0;
    }
    return count;
  }
}

/** Visits each record of the selected area that a command's clauses choose, and gives their number. */
export function* eachRecord(
  machine: Machine,
  range: Range,
  visit: () => void | Steps,
  usual: 'all' | 'one' = 'all',
): Steps<number> {
  return yield* (yield* Walker.begin(machine, range, usual)).each(visit);
}

/** Gives the numbers of the records in a range, for a plan to work on. Every change is written first. */
export function* recordsIn(machine: Machine, range: Range): Steps<Uint32Array> {
  const recnos = new GrowingList();
  const pointer = machine.areas.here;
  machine.areas.commit();
  let last = 0;
  // Under SET SKIP a record is visited once for each child, but it is listed once.
  yield* eachRecord(
    machine,
    range,
    () => void (pointer.recordNumber !== last && recnos.push((last = pointer.recordNumber))),
  );
  return recnos.filled;
}
