import { resolve } from 'node:path';
import { stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { InUse, retrying } from '../../data/locks/retry.ts';
import type { AreaLocks } from '../../engine/buffer/area-locks.ts';
import type { Direction } from '../../engine/navigation/sequence.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import type { PlanExpression } from '../../engine/plans/plan.ts';
import { parseSqlCondition } from '../../query/sql/sql-parser.ts';
import { orderOf } from '../clauses/orders.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asTagged, asText, asWhole, datumOf, isTrue, needs, type Datum } from '../values/datum.ts';
import { Instance, type Accessor, type Members } from '../values/instance.ts';
import { LiveRows, STATES } from './live-rows.ts';
import type { FieldOwner, RowField } from './row-field.ts';
import { masterLimit, rangeLimit, soughtCondition, type Limit } from './row-limits.ts';

const EVENTS = `canAbandon canAppend canDelete canEdit canGetRow canNavigate canSave
  onAbandon onAppend onDelete onEdit onNavigate onSave`;

/** A query's rows, with the properties and methods that programs know them by. */
export class Rowset extends LiveRows implements FieldOwner {
  private located: PlanExpression | undefined;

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
      const landing = this.seek(asTagged(key), this.machine.settings.exact);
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
    const isAtEdge = (direction: Direction): boolean =>
      this.recno > 0 && this.neighbour(this.recno, direction) === 0;
    const count = (): Steps<number> => this.measured(({ length }) => length);
    return {
      endOfSet: { get: () => this.isAtEnd },
      tableName: { get: () => this.own.path && resolve(this.own.path) },
      first: () => this.toEdge(1),
      last: () => this.toEdge(-1),
      next: (rows) => this.next(rows ? asWhole(rows) : 1),
      atFirst: () => isAtEdge(-1),
      atLast: () => isAtEdge(1),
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
      lockRow: () => this.lock((locks) => locks.lockRecord(this.recno, false)),
      lockSet: () => this.lock((locks) => locks.lockFile()),
      unlock: () => this.own.pointer.locks.unlock(),
    };
  }

  /** Tries to take a lock for as long as the setting reprocess says. */
  private *lock(take: (locks: AreaLocks) => boolean): Steps<boolean> {
    const { pointer } = this.own;
    const job = retrying(this.machine.settings.reprocess, () =>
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
    const setRange = (low: Datum = null, high = low): Steps =>
      this.limit('range', () => rangeLimit(this.own, this.requiredTag(), low, high));
    return {
      indexName: setting('INDEXNAME', () => this.useIndex()),
      filter: setting('FILTER', () => this.useFilter()),
      masterRowset: setting('MASTERROWSET', () => this.useMaster()),
      masterFields: setting('MASTERFIELDS', () => this.useMaster()),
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
    this.follow = () => this.putLimit('master', limit());
    this.follow();
  }
}

/** Gives the rowset that a value is. A query stands for its rowset. */
export function asRowset(datum: Datum | undefined): Rowset {
  const rowset = datum instanceof Instance && !(datum instanceof Rowset) ? datum.get('ROWSET') : datum;
  if (rowset instanceof Rowset) return rowset;
  throw needs('A rowset', datum);
}
