import type { Job } from '../../base/job.ts';
import type { CodePageChoice } from '../../data/code-pages/choice.ts';
import type { Condition } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import type { BatchVisit } from '../batches/batch-scan.ts';
import type { Join, JoinStep, PlanExpression } from '../plans/plan.ts';
import type { Visit } from '../rows/scan.ts';
import type { RowStream, Selection } from '../rows/selection.ts';
import { conditionOf, StepCursor } from './join-step.ts';

/** A join pauses for keys and signals after it has looked at so many records, those of its subqueries included. */
const RECORDS_A_TURN = 10_000;

/** What a join needs of the execution that it is part of. */
export interface JoinSetting {
  /** The scope without any of the join's tables. */
  readonly scope: Scope;
  readonly encoding: CodePageChoice;
  /** True inside a correlated subquery, which is read again for each row of the enclosing query. */
  readonly isRepeated: boolean;
  /** All the joins of one statement count down the same `left`. */
  readonly turn: { left: number };
  readonly open: (step: JoinStep) => Selection;
  readonly prepare: () => Job;
}

/** The rows of a join. The first table is scanned, and the records of each further one are found by their keys. */
export class JoinedRows implements RowStream {
  readonly encoding: CodePageChoice;
  private readonly scope: Scope;
  private readonly holds: (() => boolean) | undefined;
  private readonly first:
    { readonly selection: Selection; readonly condition: Condition | undefined } | undefined;
  private readonly steps: StepCursor[] = [];
  /** The step that is being moved on, or -1 once the current record of the first table has no more rows. */
  private depth = -1;
  private isStopped = false;

  constructor(
    plan: Join,
    private readonly setting: JoinSetting,
  ) {
    let { scope, encoding } = setting;
    this.holds = conditionOf(plan.conditions, scope)?.holds;
    for (const [index, step] of plan.steps.entries()) {
      const selection = setting.open(step);
      const isScanned = index === 0 && !setting.isRepeated && !step.isOuter && step.keys.length === 0;
      const cursor = isScanned ? undefined : new StepCursor(step, selection, scope);
      const area = cursor?.area ?? selection.row.current;
      scope = { ...scope, current: scope.current ?? area, reachable: [area, ...scope.reachable] };
      if (index === 0) ({ encoding } = selection);
      if (cursor) this.steps.push(cursor);
      else this.first = { selection, condition: conditionOf([...step.on, ...step.where], scope) };
    }
    [this.scope, this.encoding] = [scope, encoding];
  }

  scopeOf(context?: PlanExpression['context']): Scope {
    return { ...this.scope, ...context };
  }

  each(visit: Visit): Job {
    return this.scan(visit);
  }

  /** Builds the indexes of the tables that are not scanned. */
  *prepareSteps(skips: (index: number) => boolean = () => false): Job {
    for (const [index, step] of this.steps.entries())
      if (!skips(index)) yield* step.prepare(!this.setting.isRepeated);
  }

  *scan(visit: Visit, _uses?: unknown, batchVisit?: BatchVisit): Job {
    yield* this.setting.prepare();
    this.isStopped = false;
    if (this.holds?.() === false) return;
    do {
      yield* this.prepareSteps();
      yield* (batchVisit && this.passInBatches(visit, batchVisit)) ?? this.pass(visit);
    } while (!this.isStopped && this.steps.some((step) => step.nextShare()));
  }

  /**
   * If no record of the first table makes more than one row, the join is a scan of that table with one more test for each
   * step. Otherwise this gives undefined.
   */
  private passInBatches(visit: Visit, { uses, start }: BatchVisit): Job | undefined {
    const { first, steps } = this;
    if (!first || !steps.every(({ isToOne }) => isToOne)) return undefined;
    const { selection, condition } = first;
    const { cursor } = selection.row;
    /** So many steps stand on their records for the first table's record `recno`. */
    const found = { recno: 0, steps: 0 };
    const findUpTo = (count: number): boolean => {
      if (found.recno !== cursor.recno) [found.recno, found.steps] = [cursor.recno, 0];
      for (; found.steps < count; found.steps++) if (!steps[found.steps]!.findOne()) return false;
      return true;
    };
    const tests = steps.map(({ parts, area }, index) => ({
      parts,
      through: area,
      holds: () => findUpTo(index + 1),
    }));
    return selection.scanBatches(
      () => condition?.holds() !== false && findUpTo(steps.length) && visit(),
      [...(condition ? [condition.node] : []), ...tests],
      {
        uses,
        start: (batches, test) => ((batches.follow = () => findUpTo(steps.length)), start(batches, test)),
      },
    );
  }

  /** A scan can pause only between blocks, so once a turn is used up, the rest of a block waits in a list. */
  private *pass(visit: Visit): Job {
    const { first, setting } = this;
    if (!first) return yield* this.finishRow(visit, !this.begin(visit), 0);
    const { cursor } = first.selection.row;
    const waiting: number[] = [];
    let isUnfinished = false;
    const take = (): boolean => {
      if (waiting.length > 0 || setting.turn.left <= 0) waiting.push(cursor.recno);
      else if ((isUnfinished = !this.begin(visit))) waiting.push(cursor.recno);
      return this.isStopped;
    };
    const catchUp = function* (this: JoinedRows, done: number): Job {
      for (const recno of waiting.splice(0)) {
        if (this.isStopped) return;
        cursor.goTo(recno);
        yield* this.finishRow(visit, isUnfinished || !this.begin(visit), done);
        isUnfinished = false;
      }
    };
    for (const done of first.selection.scan(take)) {
      yield* catchUp.call(this, done);
      if (this.isStopped) return;
      setting.turn.left = RECORDS_A_TURN;
      yield done;
    }
    yield* catchUp.call(this, 1);
  }

  private *finishRow(visit: Visit, isUnfinished: boolean, done: number): Job {
    const { turn, isRepeated } = this.setting;
    for (
      let goesOn = isUnfinished;
      goesOn || (turn.left <= 0 && !isRepeated);
      goesOn &&= !this.advance(visit)
    ) {
      yield done;
      turn.left = RECORDS_A_TURN;
    }
  }

  /** Starts on the rows of the first table's current record. Gives false if the turn ended before they did. */
  private begin(visit: Visit): boolean {
    const { first, steps } = this;
    if (first?.condition?.holds() === false) return true;
    if (steps.length === 0) return ((this.isStopped = visit() === true), true);
    steps[(this.depth = 0)]!.open();
    return this.advance(visit);
  }

  /** A subquery never pauses, since it runs inside an expression. The enclosing join pauses after it. */
  private advance(visit: Visit): boolean {
    const { steps } = this;
    const { turn, isRepeated } = this.setting;
    for (let { depth } = this; depth >= 0;) {
      if (--turn.left < 0 && !isRepeated) return ((this.depth = depth), false);
      const outcome = steps[depth]!.next();
      if (outcome === 'end') depth--;
      else if (outcome === 'miss') continue;
      else if (depth + 1 < steps.length) steps[++depth]!.open();
      else if ((this.isStopped = visit() === true)) break;
    }
    return true;
  }
}
