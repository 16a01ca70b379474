// This file steps through all the records that relations give one row, for the CHILD functions.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Condition } from '../../query/compile.ts';
import { findArea } from '../../query/find-name.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Scope } from '../../query/scope.ts';
import { scanInBatches, type BatchVisit } from '../batches/batch-scan.ts';
import { atRecord, scan } from '../rows/scan.ts';
import { Link, type ChildKeys } from './link.ts';

/** A related table inside a CHILD function, where its cursor stands on each of the row's records in turn. */
export class ChildInHand implements AreaAccess {
  readonly alias: string;
  readonly table: AreaAccess['table'];
  readonly locate: () => Cursor;

  constructor(
    readonly link: Link,
    readonly cursor = new Cursor(link.table),
  ) {
    this.alias = link.alias;
    this.table = link.table;
    this.locate = () => cursor;
  }
}

function linkOf(area: AreaAccess): Link | undefined {
  return area instanceof ChildInHand ? area.link : area instanceof Link ? area : undefined;
}

/** Gives the links that lead to a table from the current row, or from a child that is already in hand. */
function pathTo(scope: Scope, alias: string): Link[] {
  const area = findArea(scope, alias);
  const last = linkOf(area);
  if (!last)
    throw new UserError(
      `${area.alias} is not a related table here. Name a table that is related to ${scope.current?.alias}.`,
    );
  const path = [last];
  for (let { parent } = last; parent instanceof Link; { parent } = parent) path.unshift(parent);
  return path;
}

/**
 * The records of a related table that belong to the current row. If that table is reached through others, as the lines
 * of a customer's orders are, they are those of every record on the way. Deleted records are never among them.
 */
export class ChildRows {
  /** In this scope, the table's alias names the record in hand, and the tables related to it follow that record. */
  readonly scope: Scope;
  /** This link leaves the outer scope. */
  readonly firstLink: Link;
  /** These are the keys of the first link, if it matches equal keys. */
  readonly keys: ChildKeys | undefined;
  /** Holds, for each area that only `scope` has, the area of the outer scope that it replaces. */
  readonly replaced = new Map<AreaAccess, AreaAccess>();
  readonly steps: ChildInHand[] = [];
  /** The links of `scope` look their records up again whenever this number changes. */
  private readonly moves = { recno: 1 };

  constructor(outer: Scope, alias: string) {
    const path = pathTo(outer, alias);
    this.firstLink = path[0]!;
    this.keys = this.firstLink.ownKeys();
    const reachable: AreaAccess[] = [];
    for (const area of outer.reachable) {
      const own = this.replacementOf(linkOf(area), path, reachable);
      if (own) this.replaced.set(own, area);
      reachable.push(own ?? area);
    }
    this.scope = { ...outer, reachable };
  }

  /** Calls `visit` with each of the current row's records in hand. */
  each(visit: () => void, depth = 0): void {
    const step = this.steps[depth];
    if (!step) return visit();
    for (const recno of step.link.children()) {
      step.cursor.goTo(recno);
      this.moves.recno++;
      try {
        if (!step.cursor.isDeleted) this.each(visit, depth + 1);
      } catch (error) {
        throw atRecord(error, step.cursor);
      }
    }
  }

  /** Calls `visit` for the records of all rows, in one pass over the first table on the way. */
  scanAll(condition: Condition | undefined, visit: () => void, batchVisit: BatchVisit): Job {
    const { moves, steps, replaced, keys } = this;
    const pass = { cursor: steps[0]!.cursor, hidesDeleted: true };
    const { holds, node } = condition ?? {};
    const areas = [steps[0]!, ...(keys?.key.areas ?? [])];
    if (replaced.size === 1)
      return scanInBatches({ ...pass, holds, visit, areas, tests: node ? [node] : [], batchVisit });
    const take = holds ? () => void (holds() && visit()) : visit;
    return scan({ ...pass, visit: () => (moves.recno++, this.each(take, 1)) });
  }

  private replacementOf(
    link: Link | undefined,
    path: readonly Link[],
    reachable: readonly AreaAccess[],
  ): AreaAccess | undefined {
    if (!link) return undefined;
    const isReplaced = (area: AreaAccess): boolean => [...this.replaced.values()].includes(area);
    const own = link.needs.some(isReplaced) ? link.under(this.moves, reachable) : undefined;
    if (!path.includes(link)) return own;
    const step = new ChildInHand(own ?? link, link === this.firstLink ? this.keys?.cursor : undefined);
    this.steps.push(step);
    return step;
  }
}
