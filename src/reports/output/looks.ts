// Says how each style of line looks on paper and in a browser.
import type { Job } from '../../base/job.ts';
import type { Geometry, Line, Pages } from '../pages.ts';

/** Writes pages in one format, by calling `write` with each piece of the output. */
export type PageWriter = (
  pages: Pages,
  write: (data: string | Uint8Array) => void,
  warn: (warning: string) => void,
) => Job;

interface Look {
  readonly isBold: boolean;
  readonly color: string;
  readonly scale: number;
}

/** The weight, colour and relative size of each style of line. */
export const LOOKS: Readonly<Record<NonNullable<Line['style']> | 'plain', Look>> = {
  plain: { isBold: false, color: '#000000', scale: 1 },
  title: { isBold: true, color: '#1a3a6b', scale: 1.45 },
  heading: { isBold: true, color: '#000000', scale: 0.9 },
  group: { isBold: true, color: '#1a3a6b', scale: 1 },
  total: { isBold: true, color: '#000000', scale: 0.92 },
  faint: { isBold: false, color: '#666666', scale: 0.9 },
  rule: { isBold: false, color: '#888888', scale: 1 },
};

/** The width of each character of DejaVu Sans Mono, as a part of its size. */
const MONOSPACED_WIDTH = 0.602;

/** Gives the size of plain text in millimetres. At this size, a digit is a little narrower than a cell. */
export function fontSizeOf({ cellWidth, lineHeight, isMonospaced }: Geometry): number {
  if (isMonospaced) return cellWidth / MONOSPACED_WIDTH;
  return Math.min(cellWidth * 1.6, lineHeight * 0.8);
}
