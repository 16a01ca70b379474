import { lineText, type Line } from '../reports/pages.ts';
import type { Style } from '../widgets/canvas.ts';
import type { PageLine } from '../widgets/page-view.ts';

export const SIDE_STEP = 20;

export function styleOfLine({ style }: Line): Style {
  return style === undefined || style === 'faint' || style === 'rule' ? 'normal' : 'heading';
}

export function shownLine(line: Line): PageLine {
  return { text: lineText(line), style: styleOfLine(line) };
}
