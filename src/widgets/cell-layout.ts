// This file puts boxes that were placed in fractions of a character on whole cells. Each goes to the nearest cell, and
// then moves down or to the right until none overlaps another. Whole numbers that fit stay as they are.
import type { Rectangle, Size } from './canvas.ts';

/** Says where a box should go, in fractions of a cell, and how it may be adjusted. */
export interface BoxRequest {
  readonly box: Rectangle;
  /** The box grows to this size, and is never squeezed below it. */
  readonly least: Size;
  /** This is the height in rows, where that does not depend on the box. */
  readonly rows?: number | undefined;
  /** A frame contains the boxes that lie on it. A free box is moved by no other box, and moves none. */
  readonly role?: 'frame' | 'free' | undefined;
  /** True if what the box shows starts at its left edge, so that the rest is only blank. */
  readonly isFlushLeft?: boolean | undefined;
}

interface Slot<T> {
  readonly wish: T;
  readonly inner: Map<T, Rectangle>;
  readonly leastWidth: number;
  x: number;
  y: number;
  width: number;
  readonly height: number;
}

/**
 * Tops within the first of these many rows make one line. Within the second, they do so even where the boxes overlap.
 */
const [SAME_LINE, SAME_TOP] = [0.5, 0.15];
/** Boxes that share no more than this many columns stand side by side. */
const MOST_OVERLAP = 1.5;

/** Gives the size that holds all these areas, measured from the origin. */
export function extentOf(areas: Iterable<Rectangle>): Size {
  let [width, height] = [0, 0];
  for (const area of areas)
    [width, height] = [Math.max(width, area.x + area.width), Math.max(height, area.y + area.height)];
  return { width, height };
}

function areStacked(a: BoxRequest, b: BoxRequest): boolean {
  const endOf = ({ box, least, isFlushLeft }: BoxRequest): number =>
    box.x + (isFlushLeft ? least.width : Math.max(box.width, least.width));
  const shared = Math.min(endOf(a), endOf(b)) - Math.max(a.box.x, b.box.x);
  return shared > MOST_OVERLAP || Math.abs(a.box.x - b.box.x) < 0.5;
}

function linesOf<T extends BoxRequest>(slots: readonly Slot<T>[]): Slot<T>[][] {
  const lines: Slot<T>[][] = [];
  for (const slot of slots.toSorted((a, b) => a.wish.box.y - b.wish.box.y)) {
    const line = lines.at(-1) ?? [];
    const below = slot.wish.box.y - (line[0]?.wish.box.y ?? -Infinity);
    const joins =
      below < SAME_TOP || (below < SAME_LINE && !line.some(({ wish }) => areStacked(wish, slot.wish)));
    if (joins) line.push(slot);
    else lines.push([slot]);
  }
  return lines;
}

function assignRows<T extends BoxRequest>(slots: readonly Slot<T>[]): void {
  const above: Slot<T>[] = [];
  for (const line of linesOf(slots)) {
    const blocking = above.filter(({ wish }) => line.some((slot) => areStacked(wish, slot.wish)));
    const y = Math.max(line[0]!.y, above.at(-1)?.y ?? 0, ...blocking.map((slot) => slot.y + slot.height));
    for (const slot of line) slot.y = y;
    above.push(...line);
  }
}

/** A box is squeezed before its neighbour is pushed, and leaves a blank between them if it can. */
function assignColumns<T extends BoxRequest>(slots: readonly Slot<T>[]): void {
  const before: Slot<T>[] = [];
  for (const slot of slots.toSorted((a, b) => a.wish.box.x - b.wish.box.x)) {
    for (const other of before.filter(({ y, height }) => y < slot.y + slot.height && slot.y < y + height)) {
      other.width = Math.min(other.width, Math.max(other.leastWidth, slot.x - other.x - 1));
      slot.x = Math.max(slot.x, other.x + other.width);
    }
    before.push(slot);
  }
}

/** Gives the smallest frame on which the middle of a box lies. */
function frameOf<T extends BoxRequest>({ box }: T, frames: readonly T[]): T | undefined {
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  return frames.find(
    ({ box: outer }) =>
      outer.width * outer.height > box.width * box.height &&
      x > outer.x &&
      x < outer.x + outer.width &&
      y > outer.y &&
      y < outer.y + outer.height,
  );
}

function arrangeOn<T extends BoxRequest>(
  frame: T | undefined,
  frames: ReadonlyMap<T, T | undefined>,
): Map<T, Rectangle> {
  const place = (own: number, origin: number | undefined): number =>
    origin === undefined ? Math.max(0, Math.round(own)) : Math.max(1, Math.round(own) - Math.round(origin));
  const slots = [...frames].flatMap(([wish, outer]): Slot<T>[] => {
    if (outer !== frame) return [];
    const { box, least, rows } = wish;
    const inner = wish.role === 'frame' ? arrangeOn(wish, frames) : new Map<T, Rectangle>();
    const held = extentOf(inner.values());
    const leastWidth = Math.max(least.width, held.width + 1);
    const width = Math.max(leastWidth, Math.round(box.x + box.width) - Math.round(box.x));
    const height = rows ?? Math.max(least.height, held.height + 1, Math.round(box.height));
    return [
      {
        wish,
        inner,
        leastWidth,
        x: place(box.x, frame?.box.x),
        y: place(box.y, frame?.box.y),
        width,
        height,
      },
    ];
  });
  const solid = slots.filter(({ wish }) => wish.role !== 'free');
  assignRows(solid);
  assignColumns(solid);
  return new Map(
    [...slots.filter((slot) => !solid.includes(slot)), ...solid].flatMap(
      ({ wish, inner, x, y, width, height }) => [
        [wish, { x, y, width, height }] as const,
        ...[...inner].map(([one, area]) => [one, { ...area, x: x + area.x, y: y + area.y }] as const),
      ],
    ),
  );
}

/** Gives each box its whole cells. The map is in the order in which to draw them. */
export function arrange<T extends BoxRequest>(wishes: readonly T[]): Map<T, Rectangle> {
  const frames = wishes
    .filter(({ role }) => role === 'frame')
    .sort((a, b) => a.box.width * a.box.height - b.box.width * b.box.height);
  return arrangeOn(undefined, new Map(wishes.map((wish) => [wish, frameOf(wish, frames)])));
}
