import type { Handlers, Places } from './layer.ts';
import { rowMoves } from './moves.ts';

/** Keeps the cursor and the scroll position of a list. */
export class Scroller {
  index = 0;
  top = 0;
  private height = 1;

  constructor(private readonly count: () => number) {}

  moveTo(index: number): void {
    this.index = Math.max(0, Math.min(index, this.count() - 1));
  }

  /** Gives the indexes to draw in `height` rows, scrolled no further than the cursor needs. */
  visible(height: number): number[] {
    this.height = Math.max(1, height);
    this.moveTo(this.index);
    this.top = Math.max(
      0,
      this.index - this.height + 1,
      Math.min(this.top, this.index, this.count() - this.height),
    );
    return Array.from({ length: Math.min(this.height, this.count() - this.top) }, (_, row) => this.top + row);
  }

  get hasMoreAbove(): boolean {
    return this.top > 0;
  }

  get hasMoreBelow(): boolean {
    return this.top + this.height < this.count();
  }

  placesNamed(names: readonly string[]): Places {
    return { names, index: this.index, moveTo: (index) => this.moveTo(index) };
  }

  handlers(): Handlers {
    const by = (rows: number): { run: () => void } => ({ run: () => this.moveTo(this.index + rows) });
    return { ...rowMoves(by, this.height), 'move.start': by(-Infinity), 'move.end': by(Infinity) };
  }
}
