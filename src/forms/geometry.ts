// This file converts left, top, width and height from any of dBASE's metrics to terminal cells.

const [PIXELS_A_COLUMN, PIXELS_A_ROW] = [7, 22];
/**
 * These are the pixels in a twip, a point, an inch, a centimetre, a millimetre and a pixel. Metric 0 means
 * characters.
 */
const PIXELS: Readonly<Record<number, number>> = {
  1: 96 / 1440,
  2: 96 / 72,
  3: 96,
  4: 96 / 2.54,
  5: 96 / 25.4,
  6: 1,
};
const MOST_CELLS = 500;

/** These are the properties that place a form or a control. */
export const SIDES = ['left', 'top', 'width', 'height', 'right', 'bottom'] as const;
/** Names one of the properties that place a form or a control. */
export type Side = (typeof SIDES)[number];

function cellsIn(metric: number, side: Side): number {
  const pixels = PIXELS[metric];
  return pixels ? pixels / (/left|width|right/.test(side) ? PIXELS_A_COLUMN : PIXELS_A_ROW) : 1;
}

/** Converts a width in cells to the given metric. */
export function widthIn(metric: number, cells: number): number {
  return cells / cellsIn(metric, 'width');
}

/**
 * Holds the position and size of a part. Each number keeps the metric that it was given in, since a class may be
 * used on a form with another metric.
 */
export class Geometry {
  private readonly given = new Map<Side, { readonly value: number; readonly metric: number }>();

  set(side: Side, value: number, metric: number): void {
    this.given.set(side, { value, metric });
  }

  /** Gives all numbers so far this metric. The form designer writes a class's metric after its numbers. */
  restate(metric: number): void {
    for (const [side, { value }] of this.given) this.set(side, value, metric);
  }

  cells(side: Side): number | undefined {
    const given = this.given.get(side);
    return given && Math.max(-MOST_CELLS, Math.min(MOST_CELLS, given.value * cellsIn(given.metric, side)));
  }

  /** Returns a side in the given metric. If it was never set, `otherwise` is used, which is in cells. */
  in(metric: number, side: Side, otherwise: number): number {
    const given = this.given.get(side);
    return given?.metric === metric ? given.value : (this.cells(side) ?? otherwise) / cellsIn(metric, side);
  }
}
