// A command's scope, FOR and WHILE: which records it goes through, and where it leaves the pointer.
import { GrowingList } from '../../base/growing-list.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, type Read } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { isTrue } from '../values/datum.ts';

export const RANGE = {
  ALL: FLAG,
  REST: FLAG,
  NEXT: FORMULA,
  RECORD: FORMULA,
  FOR: FORMULA,
  WHILE: FORMULA,
  NOOPTIMIZE: FLAG,
};
export type Range = Read<typeof RANGE>;

const RECORDS_A_TURN = 512;

export function isOneRecord({ ALL, REST, NEXT, FOR, WHILE }: Range): boolean {
  return !(ALL ?? REST ?? NEXT ?? FOR ?? WHILE);
}

export function goToRecord(pointer: Pointer, recno: number): void {
  if (recno > pointer.recordCount) pointer.reread();
  // Programs keep the number of the end of the table, and go back to it.
  if (recno < 0 || recno > pointer.recordCount + 1)
    throw new UserError(
      `There is no record ${grouped(recno)} in ${pointer.alias}, which has ${grouped(pointer.recordCount)}.`,
    );
  pointer.goTo(recno);
}

export class Walker {
  private passed = 0;

  private constructor(
    readonly pointer: Pointer,
    private readonly range: Range,
    /** How many more records it may look at. */
    private left: number,
  ) {}

  /** `usual` is the scope of a command that names none. */
  static *begin(machine: Machine, range: Range, usual: 'all' | 'one'): Steps<Walker> {
    const pointer = machine.areas.here;
    const { ALL, REST, NEXT, RECORD, WHILE } = range;
    if (RECORD) goToRecord(pointer, yield* RECORD.asWhole());
    if (RECORD ?? (usual === 'one' && isOneRecord(range))) return new Walker(pointer, range, 1);
    const walker = new Walker(pointer, range, NEXT ? yield* NEXT.asWhole() : Infinity);
    if (ALL ?? !(REST ?? NEXT ?? WHILE)) pointer.goToEdge(1);
    else if (!pointer.isAtEnd && !pointer.isVisible) pointer.skip(1);
    return walker;
  }

  /** For every record from where it stands, in an area that need not be the selected one. */
  static over(pointer: Pointer): Walker {
    return new Walker(pointer, {}, Infinity);
  }

  /** Goes on to the first record, from this one, that the conditions take. False at the end of the scope. */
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

  /** The last record of NEXT or RECORD stays the current one. */
  advance(): boolean {
    this.passed++;
    if (--this.left <= 0) return false;
    this.pointer.skip(1);
    return true;
  }

  /** Gives the number of records. */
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

export function* eachRecord(
  machine: Machine,
  range: Range,
  visit: () => void | Steps,
  usual: 'all' | 'one' = 'all',
): Steps<number> {
  return yield* (yield* Walker.begin(machine, range, usual)).each(visit);
}

/** The numbers of the records in the range, for the operations that the screens have too. Every change is written first. */
export function* recordsIn(machine: Machine, range: Range): Steps<Uint32Array> {
  const recnos = new GrowingList();
  const pointer = machine.areas.here;
  machine.areas.commit();
  yield* eachRecord(machine, range, () => recnos.push(pointer.recordNumber));
  return recnos.filled;
}
