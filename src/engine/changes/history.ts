import { resolve } from 'node:path';
import type { UndoStep } from './undo-step.ts';

const MOST_STEPS = 200;

/** The direction in which a step of the history is replayed. */
export type Direction = 'undo' | 'redo';

/** The changes that can be undone, and those that can be redone. In each list the latest is last. */
export class History {
  private readonly steps: Record<Direction, UndoStep[]> = { undo: [], redo: [] };

  /** Returns the step that an undo or redo would replay, if there is one. */
  next(direction: Direction): UndoStep | undefined {
    return this.steps[direction].at(-1);
  }

  /** Adds a committed change. It drops the steps that could be redone, and the oldest past the limit. */
  add(step: UndoStep): void {
    const { undo, redo } = this.steps;
    undo.push(step);
    for (const dropped of [...redo.splice(0), ...undo.splice(0, Math.max(0, undo.length - MOST_STEPS))])
      dropped.close();
  }

  /** Moves the next step to the opposite list. Call it after that step was replayed. */
  advance(direction: Direction): void {
    this.steps[direction === 'undo' ? 'redo' : 'undo'].push(this.steps[direction].pop()!);
  }

  /** Drops the next step, so that those behind it can be reached. */
  skip(direction: Direction): void {
    this.steps[direction].pop()?.close();
  }

  /**
   * Drops every step that touches a table. Call it after a pack, which changes record numbers and memo
   * blocks.
   */
  forget(tablePath: string): void {
    for (const direction of ['undo', 'redo'] as const) {
      const stale = this.steps[direction].filter(({ logs }) =>
        logs.some(({ path }) => path === resolve(tablePath)),
      );
      for (const step of stale) step.close();
      this.steps[direction] = this.steps[direction].filter((step) => !stale.includes(step));
    }
  }
}
