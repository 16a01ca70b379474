// Finds rows that have only moved between two frames, so that the terminal can move them itself.

/** Says that the rows from `top` to `bottom` have moved up by `by`, or down if that is negative. */
export interface Shift {
  readonly top: number;
  readonly bottom: number;
  readonly by: number;
}

/** Scrolling costs some bytes of its own, which one or two rows do not repay. */
const LEAST_SAVED_ROWS = 3;

function shiftBy(before: readonly string[], after: readonly string[], by: number): [Shift, saved: number] {
  const moved = after.flatMap((row, y) => (row === before[y + by] && row !== before[y] ? y : []));
  const [top, bottom] = [(moved[0] ?? 0) + Math.min(0, by), (moved.at(-1) ?? 0) + Math.max(0, by)];
  const spoilt = after.filter(
    (row, y) => y >= top && y <= bottom && row === before[y] && row !== before[y + by],
  );
  return [{ top, bottom, by }, moved.length - spoilt.length];
}

/** Gives the scroll that saves sending the most rows, or undefined if none saves enough. */
export function findShift(before: readonly string[], after: readonly string[]): Shift | undefined {
  let best: Shift | undefined;
  let most = LEAST_SAVED_ROWS - 1;
  for (let distance = 1; distance < after.length - most; distance++) {
    for (const by of [distance, -distance]) {
      const [shift, saved] = shiftBy(before, after, by);
      if (saved > most) [best, most] = [shift, saved];
    }
  }
  return best;
}

/**
 * Gives the escape sequence that scrolls rows. It uses a scrolling region with line feeds, which even a VT100 has,
 * unlike the commands that delete and insert lines.
 */
export function shiftSequence({ top, bottom, by }: Shift): string {
  const feeds = (by > 0 ? '\x1bD' : '\x1bM').repeat(Math.abs(by));
  return `\x1b[${top + 1};${bottom + 1}r\x1b[${(by > 0 ? bottom : top) + 1}H${feeds}\x1b[r`;
}
