// With navigateByMaster and navigateMaster, a master and its details move as if they were one joined rowset.
import type { Direction } from '../../engine/navigation/sequence.ts';
import type { Steps } from '../steps.ts';
import type { LiveRows } from './live-rows.ts';

function detailsMovedBy(master: LiveRows): LiveRows[] {
  return [...master.details].filter((detail) => detail.isOpen && detail.flag('navigateByMaster'));
}

function hasMore(rows: LiveRows, direction: Direction): boolean {
  return (
    rows.recno > 0 &&
    (rows.neighbour(rows.recno, direction) > 0 || detailWithMore(rows, direction) !== undefined)
  );
}

/** Going forwards the details take their turns in order, and going backwards in the reverse order. */
function detailWithMore(master: LiveRows, direction: Direction): LiveRows | undefined {
  const details = master.recno > 0 ? detailsMovedBy(master) : [];
  return (direction === 1 ? details : details.toReversed()).find((detail) => hasMore(detail, direction));
}

/** A detail starts on its first row whenever its master moves, so only a move backwards needs this. */
function* detailsToLast(master: LiveRows): Steps {
  if (master.recno > 0) for (const detail of detailsMovedBy(master)) yield* toJointEdge(detail, -1);
}

function* stepWithDetails(rows: LiveRows, direction: Direction): Steps<boolean> {
  const detail = detailWithMore(rows, direction);
  if (detail) return yield* stepWithDetails(detail, direction);
  const hasMoved = yield* rows.next(direction);
  if (hasMoved && direction === -1) yield* detailsToLast(rows);
  return hasMoved;
}

/** Takes one step. Past a detail's last row, navigateMaster moves the master on to its next row that has details. */
function* step(rows: LiveRows, direction: Direction): Steps<boolean> {
  if (yield* stepWithDetails(rows, direction)) return true;
  const { master } = rows;
  // A move that an event has forbidden leaves the rowset on its row.
  if (!master || !rows.isAtEnd || !rows.flag('navigateMaster')) return false;
  while (rows.isAtEnd && (yield* master.next(direction))) if (direction === -1) yield* toJointEdge(rows, -1);
  return !rows.isAtEnd;
}

/** Runs a rowset's next(), and tells whether it is on a row afterwards. */
export function* jointNext(rows: LiveRows, count: number): Steps<boolean> {
  const isJoint = detailsMovedBy(rows).length > 0 || (rows.master && rows.flag('navigateMaster'));
  if (!isJoint || count === 0) return yield* rows.next(count);
  for (let left = Math.abs(count); left > 0; left--)
    if (!(yield* step(rows, count < 0 ? -1 : 1))) return false;
  return true;
}

/** Runs first(), or with -1 last(). */
export function* toJointEdge(rows: LiveRows, direction: Direction): Steps<boolean> {
  const isOnRow = yield* rows.toEdge(direction);
  if (isOnRow && direction === -1) yield* detailsToLast(rows);
  return isOnRow;
}

/** Tells whether a rowset stands on the last row in a direction, and so do the details that it moves. */
export function isAtJointEdge(rows: LiveRows, direction: Direction): boolean {
  return rows.recno > 0 && !hasMore(rows, direction);
}
