// left, top, width and height, in any of dBASE's metrics.

const [PIXELS_A_COLUMN, PIXELS_A_ROW] = [7, 22];
/** Pixels in each unit: twips, points, inches, centimetres, millimetres and pixels. 0 is characters. */
const PIXELS: Readonly<Record<number, number>> = {
  1: 96 / 1440,
  2: 96 / 72,
  3: 96,
  4: 96 / 2.54,
  5: 96 / 25.4,
  6: 1,
};
const MOST_CELLS = 500;

export const SIDES = ['left', 'top', 'width', 'height', 'right', 'bottom'] as const;
export type Side = (typeof SIDES)[number];

function cellsIn(metric: number, side: Side): number {
  const pixels = PIXELS[metric];
  return pixels ? pixels / (/left|width|right/.test(side) ? PIXELS_A_COLUMN : PIXELS_A_ROW) : 1;
}

/** Each number remembers the metric that it was given in, since a class may be used on a form of another. */
export class Geometry {
  private readonly given = new Map<Side, { readonly value: number; readonly metric: number }>();

  set(side: Side, value: number, metric: number): void {
    this.given.set(side, { value, metric });
  }

  /** The designer names a class's metric after the numbers that are in it. */
  restate(metric: number): void {
    for (const [side, { value }] of this.given) this.set(side, value, metric);
  }

  cells(side: Side): number | undefined {
    const given = this.given.get(side);
    return given && Math.max(-MOST_CELLS, Math.min(MOST_CELLS, given.value * cellsIn(given.metric, side)));
  }

  /** `otherwise` is in cells. */
  in(metric: number, side: Side, otherwise: number): number {
    const given = this.given.get(side);
    return given?.metric === metric ? given.value : (this.cells(side) ?? otherwise) / cellsIn(metric, side);
  }
}
