import { stage, type Job } from '../../base/job.ts';
import { compileCondition, compileExpression, type Condition, type Expression } from '../../query/compile.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Scope } from '../../query/scope.ts';
import { comparesShorterSide } from '../../query/sql/sql-comparisons.ts';
import { callTree, chainTree, valueTree } from '../../query/syntax/build-tree.ts';
import type { Typed } from '../../query/typed.ts';
import type { KeyedArea } from '../batches/deciding-fields.ts';
import { shareOf } from '../keys/key-table.ts';
import { combinedKeyReader, type KeyReader } from '../keys/keys.ts';
import type { JoinStep, PlanExpression } from '../plans/plan.ts';
import type { Selection } from '../rows/selection.ts';
import { keyPairOf, keyReaders, RelationIndex } from './relation-index.ts';

/**
 * The keys of at most so many records are indexed at a time. A larger table is joined in several passes, a share in each.
 * `slotBytes` is enough for the slots of a whole share to stay in memory.
 */
export const JOIN_LIMITS = { records: 4_000_000, slotBytes: 90 * 2 ** 20 };

/** Says what a step found when it moved on: a row, a record that does not match, or no more records. */
export type Outcome = 'row' | 'miss' | 'end';

/** Gives one condition for conditions that must all hold, or undefined if there are none. */
export function conditionOf(conditions: readonly PlanExpression[], scope: Scope): Condition | undefined {
  const [first] = conditions;
  const tree =
    first &&
    chainTree(
      '.AND.',
      conditions.map((condition) => condition.tree),
    );
  return tree && compileCondition({ text: first.text, tree }, { ...scope, ...first.context });
}

/** One table of a join at work. It finds the records for each row of the tables before it, in a hash index of its keys. */
export class StepCursor {
  readonly area: KeyedArea;
  /** The table is joined in so many passes, and `share` is the one that is under way. */
  shares = 1;
  share = 0;
  /** The values of these expressions decide which records of this table a row has. */
  readonly parts: Typed[] = [];
  private readonly readOwn: KeyReader;
  private readonly readSought: KeyReader;
  private readonly hasKeys: boolean;
  private readonly matches: (() => boolean) | undefined;
  private readonly passes: (() => boolean) | undefined;
  private index: RelationIndex | undefined;
  /** This is the index of the previous share, whose memory the next one takes over. */
  private spare: RelationIndex | undefined;
  private recno = 0;
  private located = -1;
  private firstCandidate = 0;
  private candidate = 0;
  private lacksMatch = false;

  /** `before` is the scope of the tables before this one. */
  constructor(
    private readonly step: JoinStep,
    private readonly selection: Selection,
    before: Scope,
  ) {
    const { cursor, current } = selection.row;
    const locate: AreaAccess['locate'] = () => {
      if (this.located !== this.recno) cursor.goTo((this.located = this.recno));
      return cursor;
    };
    // Whoever is given `recno` may remember what it has worked out for each record.
    this.area = {
      ...current,
      locate,
      mayBeMissing: step.isOuter,
      recno: step.isCorrelated ? undefined : () => this.recno,
      foundBy: () => (this.isToOne ? this.parts : undefined),
      keyPair: () =>
        hashed.length === 1 ? keyPairOf(hashed[0]!.sought, hashed[0]!.own, this.index) : undefined,
    };
    const readers = step.keys.map((pair) => this.readersOf(pair, before));
    const unhashed = step.keys
      .filter((_, index) => !readers[index])
      .map(({ own, sought }) => ({ ...own, tree: chainTree('=', [own.tree, sought.tree]) }));
    const hashed = readers.filter((pair) => pair !== undefined);
    this.hasKeys = hashed.length > 0;
    this.readOwn = withoutNulls(hashed.map(({ ofChild }) => ofChild));
    this.readSought = withoutNulls(hashed.map(({ ofParent }) => ofParent));
    const scope = {
      ...before,
      current: before.current ?? this.area,
      reachable: [this.area, ...before.reachable],
    };
    const [matching, passing] = [
      conditionOf([...unhashed, ...step.on], scope),
      conditionOf(step.where, scope),
    ];
    [this.matches, this.passes] = [matching?.holds, passing?.holds];
    this.parts.push(
      ...hashed.map(({ sought }) => sought.node),
      ...[matching, passing].flatMap((one) => one?.node ?? []),
    );
  }

  /** True if the index is built and whole, and gives no row more than one record. */
  get isToOne(): boolean {
    return this.index?.hasRepeats === false && this.shares === 1 && !this.step.isCorrelated;
  }

  /** Moves to the one record for the current row, where `isToOne` is true. Tells whether the row stays in the join. */
  findOne(): boolean {
    this.open();
    let outcome = this.next();
    if (outcome === 'miss') outcome = this.next();
    return outcome === 'row';
  }

  /** Builds the index, unless the one from an earlier reading still holds. With `mayShare`, it may cover one share only. */
  *prepare(mayShare: boolean): Job {
    if (this.index && !this.step.isCorrelated) return;
    const { selection, readOwn } = this;
    const { cursor } = selection.row;
    yield* selection.fillTable();
    const { recordCount } = cursor.table;
    if (mayShare && this.hasKeys) this.shares = Math.ceil((recordCount || 1) / JOIN_LIMITS.records);
    const spare = this.spare?.recordCount === recordCount ? this.spare : undefined;
    spare?.clear();
    const index =
      spare ?? new RelationIndex(recordCount, this.hasKeys ? undefined : 1, JOIN_LIMITS.slotBytes);
    const add = (): void => {
      const key = readOwn();
      if (key && (this.shares === 1 || shareOf(key, this.shares, 0) === this.share))
        index.add(key, cursor.recno, false);
    };
    yield* stage(0, 0, selection.scan(add));
    [this.index, this.located] = [index, -1];
  }

  /** Goes on to the next share, or back to the first. Gives false in the second case. */
  nextShare(): boolean {
    if (this.shares === 1) return false;
    [this.spare, this.index] = [this.index, undefined];
    return (this.share = (this.share + 1) % this.shares) > 0;
  }

  /** Starts on the records for the current row of the tables before this one. */
  open(): void {
    const key = this.readSought();
    this.candidate = this.firstCandidate = this.index!.firstWith(key);
    this.lacksMatch = this.step.isOuter && (this.shares === 1 || shareOf(key, this.shares, 0) === this.share);
  }

  next(): Outcome {
    const recno = (this.recno = this.candidate);
    if (recno === 0 && !this.lacksMatch) return 'end';
    if (recno !== 0) {
      this.candidate = this.index!.nextAfter(recno, this.firstCandidate);
      if (this.matches !== undefined && !this.matches()) return 'miss';
    }
    this.lacksMatch = false;
    return this.passes === undefined || this.passes() ? 'row' : 'miss';
  }

  /** Gives undefined for keys that are equal in more cases than their bytes are, such as a date and text. */
  private readersOf(
    { own, sought }: JoinStep['keys'][number],
    before: Scope,
  ): (ReturnType<typeof keyReaders> & { sought: Expression; own: Expression }) | undefined {
    const scope = { ...before, ...sought.context };
    const compile = (
      width?: number,
    ): [ReturnType<typeof compileExpression>, ReturnType<typeof compileExpression>] => {
      const cut = (key: PlanExpression): PlanExpression =>
        width === undefined
          ? key
          : { ...key, tree: callTree('LEFT', key.tree, valueTree({ type: 'N', value: width })) };
      return [
        compileExpression(cut(sought), scope),
        compileExpression(cut(own), this.selection.scopeOf(own.context)),
      ];
    };
    const [a, b] = compile();
    if (a.type !== b.type || a.isAlwaysNull || b.isAlwaysNull || (a.type === 'C' && scope.comparesBy))
      return undefined;
    if (a.type !== 'C' || !comparesShorterSide(scope)) return { ...keyReaders(a, b), sought: a, own: b };
    if (a.width === undefined || b.width === undefined) return undefined;
    const readers =
      a.width === b.width ? keyReaders(a, b) : keyReaders(...compile(Math.min(a.width, b.width)));
    return { ...readers, sought: a, own: b };
  }
}

/** Combines keys into one that is NULL if any of them is, since NULL matches nothing. */
function withoutNulls(readers: readonly KeyReader[]): KeyReader {
  if (readers.length === 1) return readers[0]!;
  let hasNull = false;
  const noting = readers.map(
    (read): KeyReader =>
      () =>
        read() ?? void (hasNull = true),
  );
  const combined = combinedKeyReader(noting);
  return () => {
    hasNull = false;
    const key = combined();
    return hasNull ? undefined : key;
  };
}
