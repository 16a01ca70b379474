import { resolve } from 'node:path';
import { stepless, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { InUse, retrying } from '../../data/locks/retry.ts';
import type { AreaLocks } from '../../engine/buffer/area-locks.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import type { PlanExpression } from '../../engine/plans/plan.ts';
import { parseSqlCondition } from '../../query/sql/sql-parser.ts';
import { orderOf } from '../clauses/orders.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asTagged, asText, asWhole, datumOf, isTrue, needs, type Datum } from '../values/datum.ts';
import { Instance, type Accessor, type Members } from '../values/instance.ts';
import { isAtJointEdge, jointNext, toJointEdge } from './joint-moves.ts';
import { LiveRows, STATES } from './live-rows.ts';
import { StoredResult } from './own-table.ts';
import type { FieldOwner, RowField } from './row-field.ts';
import { masterLimit, rangeLimit, soughtCondition, type Limit } from './row-limits.ts';
import { Session } from './session.ts';

const EVENTS = `canAbandon canAppend canDelete canEdit canGetRow canNavigate canSave
  onAbandon onAppend onDelete onEdit onNavigate onSave`;

/** A query's rows, with the properties and methods that programs know them by. */
export class Rowset extends LiveRows implements FieldOwner {
  private located: PlanExpression | undefined;
  /** In a detail that is not constrained, this picks the rows of the master's row, on the first of which it stands. */
  private matching: Limit | undefined;
  /** Holds the records of each detail that lockRow() has locked. Those that the program locked itself are not here. */
  private readonly lockedWithRow = new Map<Rowset, Set<number>>();

  /** `lookupOf` makes the lookups of its fields. */
  constructor(
    machine: Machine,
    readonly lookupOf: FieldOwner['lookupOf'],
  ) {
    super(machine);
    this.put({
      fields: this.fields,
      autoEdit: true,
      notifyControls: true,
      filterOptions: 0,
      locateOptions: 0,
      autoNullFields: true,
      autoLockChildRows: true,
      navigateMaster: false,
      navigateByMaster: false,
      masterChild: 0,
    });
    this.put({ filter: '', indexName: '', masterFields: '' }).declare(`masterRowset ${EVENTS}`);
  }

  /** Gives the rows that meet a condition, from the top or else after the current row. */
  *passing(condition: PlanExpression, isOnward = false): Steps<Uint32Array> {
    const rows = yield* this.recnos();
    const from = isOnward ? (this.isAtEnd ? rows.length : rows.indexOf(this.recno) + 1) : 0;
    const plan = rowsOf(this.own.pointer.area, { among: rows.subarray(from), conditions: [condition] });
    return yield* execute(this.machine.workspace, plan).recnos();
  }

  *locate(condition: PlanExpression | undefined, isOnward = false, nth = 1): Steps<boolean> {
    if (!(yield* this.saveWithDetails())) return false;
    const rows = condition && (yield* this.passing(condition, isOnward));
    this.located = condition;
    return yield* this.navigate(() => rows?.[nth - 1] ?? 0);
  }

  *findKey(key: Datum, staysNear: boolean): Steps<boolean> {
    let isFound = false;
    yield* this.navigate(() => {
      const landing = this.seek(asTagged(key), this.flag('exactMatch'));
      isFound = landing.isFound && this.isOffered(landing.recno);
      return isFound || staysNear ? landing.recno : 0;
    });
    return isFound;
  }

  /** Makes this rowset a detail of another. It refuses a circle, in which each would lead the other for ever. */
  setMaster(master: LiveRows | undefined): void {
    for (let above = master; above; above = above.master)
      if (above === this) throw new UserError('A rowset cannot be its own master, even by way of others.');
    this.master?.details.delete(this);
    this.master = master;
    master?.details.add(this);
  }

  override close(): void {
    this.unlockDetails();
    super.close();
  }

  /** A detail that is not constrained stands on the first row of its master's, or on its last row if there is none. */
  protected override *startingRow(): Job<number> {
    if (!this.matching) return yield* super.startingRow();
    let first: number;
    try {
      this.putLimit('master', this.matching);
      this.forgetRows();
      yield* this.prepare();
      first = this.neighbour(0, 1);
    } finally {
      this.putLimit('master', undefined);
      this.forgetRows();
    }
    yield* this.prepare();
    return first || this.neighbour(0, -1);
  }

  protected adopt(field: RowField): RowField {
    return Object.assign(field, { owner: this }).put({ parent: this.fields });
  }

  protected override members(): Members {
    return {
      ...super.members(),
      ...this.moving(),
      ...this.changing(),
      ...this.narrowing(),
      ...this.searching(),
    };
  }

  private moving(): Members {
    const count = (): Steps<number> => this.measured(({ length }) => length);
    return {
      endOfSet: { get: () => this.isAtEnd },
      tableName: { get: () => this.own.path && resolve(this.own.path) },
      first: () => toJointEdge(this, 1),
      last: () => toJointEdge(this, -1),
      next: (rows) => jointNext(this, rows ? asWhole(rows) : 1),
      atFirst: () => isAtJointEdge(this, -1),
      atLast: () => isAtJointEdge(this, 1),
      count,
      rowCount: count,
      rowNo: () => this.measured((rows) => rows.indexOf(this.recno) + 1),
      bookmark: () => this.recno,
      bookmarksEqual: (one, other) => asWhole(one) === (other ? asWhole(other) : this.recno),
      goto: (mark) => this.navigate(() => (this.hasRow(asWhole(mark)) ? asWhole(mark) : 0)),
      refresh: () => this.own.catchUp(),
      refreshRow: () => this.own.catchUp(),
      // Controls are brought up to date after every event.
      refreshControls: () => undefined,
    };
  }

  private *measured(measure: (rows: Uint32Array) => number): Steps<number> {
    return measure(yield* this.recnos());
  }

  private changing(): Members {
    return {
      live: {
        get: () =>
          this.properties.get('LIVE') ??
          (!(this.own instanceof StoredResult) && this.parent?.get('REQUESTLIVE')?.value !== false),
        // Programs have always been able to keep a value of their own under this name.
        set: (live) => void this.put({ live }),
      },
      state: { get: () => STATES[this.isOpen ? this.mode : 'closed'] },
      modified: {
        get: () => this.isModified,
        set: (value) => (isTrue(value) ? this.touch() : void (this.isModified = false)),
      },
      beginEdit: () => this.beginEdit(),
      beginAppend: () => this.beginAppend(),
      save: () => this.save(),
      flush: () => this.save(),
      abandon: () => this.abandon(),
      delete: () => this.delete(),
      lockRow: () => this.lockRow(),
      lockSet: () => this.lock((locks) => locks.lockFile()),
      unlock: () => this.unlock(),
      isRowLocked: () => this.recno > 0 && this.own.pointer.locks.holds(this.recno),
      isSetLocked: () => this.own.pointer.locks.isWhole,
    };
  }

  /** The details whose rows are locked and unlocked with this rowset's row. */
  private get lockedDetails(): Rowset[] {
    const details = this.flag('autoLockChildRows') ? [...this.details] : [];
    return details.filter(
      (one): one is Rowset => one instanceof Rowset && one.isOpen && !(one.own instanceof StoredResult),
    );
  }

  /** Locks the row and its details' rows, or none of them. */
  private *lockRow(): Steps<boolean> {
    const { recno, master } = this;
    const wasHeld = this.own.pointer.locks.holds(recno);
    if (!wasHeld) this.unlockDetails();
    if (!(yield* this.lock((locks) => locks.lockRecord(recno, false)))) return false;
    // The program has now asked for this lock itself, so it outlasts the master's.
    if (master instanceof Rowset) master.lockedWithRow.get(this)?.delete(recno);
    for (const detail of this.lockedDetails) {
      const rows = detail.matching ? [detail.recno].filter(Boolean) : [...(yield* detail.recnos())];
      const added = rows.filter((one) => !detail.own.pointer.locks.holds(one));
      if (!(yield* detail.lock((locks) => locks.lockRecords(added)))) {
        if (!wasHeld) this.unlock();
        return false;
      }
      this.lockedWithRow.set(detail, new Set([...(this.lockedWithRow.get(detail) ?? []), ...added]));
    }
    return true;
  }

  private unlock(): void {
    this.own.pointer.locks.unlock();
    this.unlockDetails();
  }

  private unlockDetails(): void {
    for (const [detail, recnos] of this.lockedWithRow)
      if (detail.isOpen) detail.own.pointer.locks.unlockRecords([...recnos]);
    this.lockedWithRow.clear();
  }

  /** Tries to take a lock for as long as the query's session says, or else the setting reprocess. */
  private *lock(take: (locks: AreaLocks) => boolean): Steps<boolean> {
    const { pointer } = this.own;
    const session = this.parent?.get('SESSION');
    const attempts =
      (session instanceof Session ? session.lockAttempts : undefined) ?? this.machine.settings.reprocess;
    const job = retrying(attempts, () =>
      stepless(() => {
        if (!take(pointer.locks)) throw new InUse('The table is in use.');
      }),
    );
    try {
      yield* job;
    } catch (error) {
      if (error instanceof InUse) return false;
      throw error;
    }
    pointer.refresh(true);
    return true;
  }

  private narrowing(): Members {
    const setting = (name: string, apply: () => void): Accessor => ({
      get: () => this.properties.get(name),
      set: (value) => {
        const before = this.properties.get(name) ?? null;
        const take = (taken: Datum) => (): void => {
          this.properties.set(name, taken);
          apply();
        };
        return this.requery(take(value), take(before));
      },
    });
    const masterChild = setting('MASTERCHILD', () => this.follow());
    const setRange = (low: Datum = null, high = low): Steps =>
      this.limit('range', () => rangeLimit(this.own, this.requiredTag(), low, high));
    return {
      indexName: setting('INDEXNAME', () => this.useIndex()),
      filter: setting('FILTER', () => this.useFilter()),
      masterRowset: setting('MASTERROWSET', () => this.useMaster()),
      masterFields: setting('MASTERFIELDS', () => this.useMaster()),
      masterChild: {
        ...masterChild,
        set: (value) =>
          this.properties.get('MASTERROWSET')
            ? masterChild.set!(value)
            : void this.put({ masterChild: value }),
      },
      setRange,
      clearRange: () => this.limit('range', () => undefined),
      clearFilter: () => this.set('FILTER', datumOf('')) ?? undefined,
    };
  }

  private searching(): Members {
    const taken = (options: string): PlanExpression => {
      const condition = soughtCondition(
        this.sought ?? new Map(),
        this.number(options),
        this.machine.settings,
      );
      this.abandonTyping();
      return condition;
    };
    return {
      exactMatch: {
        get: () => this.properties.get('EXACTMATCH') ?? this.machine.settings.exact,
        set: (value) => void this.put({ exactMatch: isTrue(value) }),
      },
      findKey: (key = null) => this.findKey(key, false),
      findKeyNearest: (key = null) => this.findKey(key, true),
      beginFilter: () => this.beginSearch('filter'),
      beginLocate: () => this.beginSearch('locate'),
      applyFilter: () => this.applyFilter(taken('filterOptions')),
      applyLocate: (sql) => this.locate(sql ? this.condition(asText(sql)) : taken('locateOptions')),
      locateNext: (nth) => this.locate(this.located, true, nth ? asWhole(nth) : 1),
    };
  }

  private *beginSearch(mode: 'filter' | 'locate'): Steps {
    if (!(yield* this.saveWithDetails())) return;
    this.abandonTyping();
    [this.mode, this.sought] = [mode, new Map()];
  }

  private *applyFilter(condition: PlanExpression): Steps<boolean> {
    yield* this.limit('filter', () => ({ condition }));
    return !this.isAtEnd;
  }

  private limit(name: 'range' | 'filter', make: () => Limit | undefined): Steps {
    const before = this.limits.get(name);
    return this.requery(
      () => this.putLimit(name, make()),
      () => this.putLimit(name, before),
    );
  }

  private putLimit(name: 'range' | 'filter' | 'master', limit: Limit | undefined): void {
    if (limit) this.limits.set(name, limit);
    else this.limits.delete(name);
  }

  /** Reads a condition in SQL on the rowset's table. */
  condition(sql: string): PlanExpression {
    return this.select.condition(sql, parseSqlCondition(sql));
  }

  private requiredTag(): string {
    if (this.tag !== undefined) return this.tag;
    throw new UserError('A range needs an index. Set indexName first.');
  }

  /** Orders by the tag that indexName names, and drops the range of the earlier one. */
  private useIndex(): void {
    const name = this.text('indexName').trim();
    this.tag = orderOf(this.machine, this.own.pointer, name).tag;
    this.limits.delete('range');
    this.follow();
  }

  private useFilter(): void {
    const sql = this.text('filter').trim();
    this.putLimit('filter', sql === '' ? undefined : { condition: this.condition(sql) });
  }

  private useMaster(): void {
    const given = this.properties.get('MASTERROWSET');
    const master = given ? asRowset(given) : undefined;
    const names = this.text('masterFields')
      .split(/[;,]/)
      .filter((name) => name.trim() !== '');
    const limit = (): Limit | undefined => {
      if (!master || names.length === 0) return undefined;
      const own = masterLimit(
        this.own,
        this.tag,
        names.map((name) => master.fields.element([datumOf(name)])),
      );
      // Rows with a blank key belong to no master, least of all to one that is not there.
      return master.recno > 0 ? own : { ...own, isEmpty: true };
    };
    this.setMaster(master);
    this.follow = () => {
      const isConstrained = this.number('masterChild') === 0;
      this.matching = isConstrained ? undefined : limit();
      this.putLimit('master', isConstrained ? limit() : undefined);
    };
    this.follow();
  }
}

/** Gives the rowset that a value is. A query stands for its rowset. */
export function asRowset(datum: Datum | undefined): Rowset {
  const rowset = datum instanceof Instance && !(datum instanceof Rowset) ? datum.get('ROWSET') : datum;
  if (rowset instanceof Rowset) return rowset;
  throw needs('A rowset', datum);
}
