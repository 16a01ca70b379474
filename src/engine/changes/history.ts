import { resolve } from 'node:path';
import type { UndoStep } from './undo-step.ts';

const MOST_STEPS = 200;

export type Direction = 'undo' | 'redo';

/** The changes that can be undone, and those that can be made again. The latest is last. */
export class History {
  private readonly steps: Record<Direction, UndoStep[]> = { undo: [], redo: [] };

  next(direction: Direction): UndoStep | undefined {
    return this.steps[direction].at(-1);
  }

  add(step: UndoStep): void {
    const { undo, redo } = this.steps;
    undo.push(step);
    for (const dropped of [...redo.splice(0), ...undo.splice(0, Math.max(0, undo.length - MOST_STEPS))])
      dropped.close();
  }

  /** The next step in this direction has been taken. */
  advance(direction: Direction): void {
    this.steps[direction === 'undo' ? 'redo' : 'undo'].push(this.steps[direction].pop()!);
  }

  /** Gives up the next step, which leaves the way free to those behind it. */
  skip(direction: Direction): void {
    this.steps[direction].pop()?.close();
  }

  /** After a pack, record numbers and memo blocks mean something else. */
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
