import { lineText, type Line } from '../reports/pages.ts';
import type { Style } from '../widgets/canvas.ts';
import type { PageLine } from '../widgets/page-view.ts';

/** Returns the screen style for a line of a report. */
export function styleOfLine({ style }: Line): Style {
  return style === undefined || style === 'faint' || style === 'rule' ? 'normal' : 'heading';
}

/** Converts a line of a report for drawing on screen. */
export function shownLine(line: Line): PageLine {
  return { text: lineText(line), style: styleOfLine(line) };
}
