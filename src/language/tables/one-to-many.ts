// After SET SKIP, a parent's record counts once for each of its children, and SKIP goes through those first.
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Areas } from './areas.ts';

/** Gives the areas that SET SKIP named and that a relation still leads to, each after its own parent. */
export function skippedChildren(areas: Areas, parent: Pointer): Pointer[] {
  const named = areas.skipsThrough.get(parent);
  if (!named) return [];
  const reached = new Set([parent]);
  for (const { area } of reached)
    for (const relation of areas.connection.relations) {
      const child = relation.parent === area && areas.pointerOf(relation.child);
      if (child) reached.add(child);
    }
  return [...reached].filter((pointer) => pointer !== parent && named.includes(pointer));
}

/** Moves to the next child of the parent's record. Gives false if it has no more, and the children are then out of place. */
export function nextChild(children: readonly Pointer[]): boolean {
  return children.findLast((child) => !child.isAtEnd && child.skipWithinSeek()) !== undefined;
}

/** Tells how many steps the children have taken from the parent's first row, and leaves them where they are. */
export function childSteps(areas: Areas, parent: Pointer, children: readonly Pointer[]): number {
  if (children.length === 0) return 0;
  const place = (): string => children.map(({ recordNumber }) => recordNumber).join();
  const sought = place();
  areas.moved(parent);
  for (let steps = 0; ; steps++) {
    if (place() === sought) return steps;
    if (!nextChild(children)) return (areas.moved(parent), 0);
  }
}

/** Puts the children so many steps from the parent's first row, or on its last row if it has fewer. */
export function goToChild(areas: Areas, parent: Pointer, children: readonly Pointer[], steps: number): void {
  if (children.length === 0) return;
  areas.moved(parent);
  for (let taken = 0; taken < steps; taken++)
    if (!nextChild(children)) return goToChild(areas, parent, children, taken);
}

/** Moves by so many rows, as SKIP does. */
export function skipRows(areas: Areas, parent: Pointer, count: number): void {
  const children = skippedChildren(areas, parent);
  if (children.length === 0 || count === 0) return parent.skip(count);
  for (let left = count; left > 0 && !parent.isAtEnd; left--) if (!nextChild(children)) parent.skip(1);
  for (let left = -count; left > 0; left--) {
    const steps = parent.isAtEnd ? 0 : childSteps(areas, parent, children);
    if (steps === 0) parent.skip(-1);
    if (steps === 0 && parent.isAtStart) return;
    goToChild(areas, parent, children, steps === 0 ? Infinity : steps - 1);
  }
}
