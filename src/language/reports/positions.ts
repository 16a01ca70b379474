import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Machine } from '../machine.ts';

/** The record numbers of an area and of the areas that are related to it, with each parent before its children. */
export type Positions = readonly (readonly [Pointer, number])[];

/** Notes where an area and its related areas stand. */
export function positionsOf({ areas, workspace }: Machine, pointer: Pointer): Positions {
  const children = workspace.routesFrom(pointer.area).flatMap(({ child }) => areas.pointerOf(child) ?? []);
  return [pointer, ...children].map((one) => [one, one.recordNumber]);
}

/** Moves areas back to where they stood. A child is moved only if its relation has not put it there already. */
export function restorePositions(positions: Positions): void {
  for (const [pointer, recno] of positions) if (pointer.recordNumber !== recno) pointer.goTo(recno);
}
