// A BROWSE in a window moves the record pointer itself, among the rows that its FOR and KEY clauses leave.
import { UserError } from '../../base/user-error.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { TagSequence } from '../../engine/navigation/tag-sequence.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { childSteps, goToChild, skippedChildren, skipRows } from '../tables/one-to-many.ts';
import { asTagged, isTrue } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';

/** Names a row by its record, and under SET SKIP by which of the record's children it shows. */
export interface RowPlace {
  readonly recno: number;
  readonly child: number;
}

const RECORDS_A_TURN = 512;

/** The rows of one BROWSE. Its area must be the selected one whenever a method runs. */
export class BrowseRows {
  /** `keys` are the least and the greatest key of the current order, or the one key, or none. */
  constructor(
    private readonly machine: Machine,
    readonly pointer: Pointer,
    private readonly condition: Evaluable | undefined,
    private readonly keys: readonly Tagged[],
  ) {
    if (keys.length > 0 && !(pointer.sequence instanceof TagSequence))
      throw new UserError(
        `KEY needs an index, and ${pointer.alias} is in the order of none. Use SET ORDER first.`,
      );
  }

  get place(): RowPlace {
    const {
      machine: { areas },
      pointer,
    } = this;
    return {
      recno: pointer.isAtEnd ? 0 : pointer.recordNumber,
      child: childSteps(areas, pointer, skippedChildren(areas, pointer)),
    };
  }

  goTo({ recno, child }: RowPlace): void {
    const {
      machine: { areas },
      pointer,
    } = this;
    pointer.goTo(recno);
    goToChild(areas, pointer, skippedChildren(areas, pointer), child);
  }

  /** Moves to the next row in a direction. If there is none, it gives false and stays. */
  *step(direction: 1 | -1): Steps<boolean> {
    const { place } = this;
    if (place.recno !== 0 && this.skip(direction) && (yield* this.find(direction))) return true;
    this.goTo(place);
    return false;
  }

  /** Moves to the first row, or with -1 to the last. With no rows, it moves past the end. */
  *goToEdge(direction: 1 | -1): Steps {
    const { pointer, keys } = this;
    if (keys[0]) pointer.seek(keys[0], true, false);
    else pointer.goToEdge(direction);
    if (!(yield* this.find(keys[0] ? 1 : direction))) pointer.goTo(0);
    else if (direction < 0) while (yield* this.step(1)) yield 0;
  }

  /** Makes sure that the record pointer is on a row, if there is any. */
  *settle(): Steps {
    const { pointer } = this;
    if (pointer.isAtEnd) return yield* this.goToEdge(1);
    if (!pointer.isVisible) pointer.skip(1);
    if (!(yield* this.find(1))) yield* this.goToEdge(1);
  }

  private skip(direction: 1 | -1): boolean {
    skipRows(this.machine.areas, this.pointer, direction);
    return !(direction < 0 ? this.pointer.isAtStart : this.pointer.isAtEnd);
  }

  /** Goes on from the current record to one that is a row. Gives false if there is none. */
  private *find(direction: 1 | -1): Steps<boolean> {
    for (let passed = 1; !this.pointer.isAtEnd && this.hasKey(); passed++) {
      if (!this.condition || isTrue(yield* this.condition.steps())) return true;
      if (!this.skip(direction)) return false;
      if (passed % RECORDS_A_TURN === 0) yield 0;
    }
    return false;
  }

  private hasKey(): boolean {
    const {
      machine,
      keys: [least, most = least],
    } = this;
    if (!least || !most) return true;
    const { value } = asTagged(machine.formula('EVALUATE(KEY())').now());
    // Text need only start with the key, as in SEEK.
    const cutTo = (end: Tagged): Tagged['value'] =>
      typeof value === 'string' ? value.slice(0, String(end.value).length) : value;
    return cutTo(least) >= least.value && cutTo(most) <= most.value;
  }
}
