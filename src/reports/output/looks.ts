// How each style of line looks on paper and in a browser.
import type { Job } from '../../base/job.ts';
import type { Geometry, Line, Pages } from '../pages.ts';

export type PageWriter = (
  pages: Pages,
  write: (data: string | Uint8Array) => void,
  warn: (warning: string) => void,
) => Job;

const look = (
  isBold: boolean,
  color: string,
  scale = 1,
): { isBold: boolean; color: string; scale: number } => ({ isBold, color, scale });

export const LOOKS: Readonly<Record<NonNullable<Line['style']> | 'plain', ReturnType<typeof look>>> = {
  plain: look(false, '#000000'),
  title: look(true, '#1a3a6b', 1.45),
  heading: look(true, '#000000', 0.9),
  group: look(true, '#1a3a6b'),
  total: look(true, '#000000', 0.92),
  faint: look(false, '#666666', 0.9),
  rule: look(false, '#888888'),
};

/** In millimetres. At this size, a digit is a little narrower than a cell. */
export function fontSizeOf({ cellWidth, lineHeight }: Geometry): number {
  return Math.min(cellWidth * 1.6, lineHeight * 0.8);
}
