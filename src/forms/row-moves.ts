import type { Rowset } from '../language/rowsets/rowset.ts';
import type { Steps } from '../language/steps.ts';

/**
 * Moves a rowset by so many rows, stopping at the first or last. Returns false if there is no row in that direction.
 */
export function* stepWithin(rowset: Rowset, by: number): Steps<boolean> {
  const direction = by < 0 ? -1 : 1;
  if (!Number.isFinite(by) || rowset.isAtEnd)
    return yield* rowset.toEdge(Number.isFinite(by) ? direction : direction > 0 ? -1 : 1);
  const reach = (): number => {
    let { recno } = rowset;
    if (recno === 0) return rowset.neighbour(0, -1);
    for (let left = Math.abs(by); left > 0; left--) recno = rowset.neighbour(recno, direction) || recno;
    return recno;
  };
  const { recno } = rowset;
  if (recno > 0 && reach() === recno) return false;
  return yield* rowset.navigate(reach);
}
