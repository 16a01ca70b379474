// Prints the labels of a .lbl file, or of a .lbx for DOS, as on a continuous roll.
import type { LineLabels } from '../../reports/old/old-design.ts';
import type { Steps } from '../steps.ts';
import type { ReportRun } from './report-run.ts';

/** A roll has no pages, so the viewer and the PDF get as many rows of labels as fit in this many lines. */
const PAGE_LINES = 60;

/** Gives the lines of one row of labels, with the blank lines under it. */
export function labelRow(design: LineLabels, labels: readonly (readonly string[])[]): string[] {
  const { lines, width, leftMargin, blanksBetween, linesBetween } = design;
  return Array.from({ length: lines.length + linesBetween }, (_, row) => {
    const texts = labels.map((label) => (label[row] ?? '').slice(0, width).padEnd(width + blanksBetween));
    return (' '.repeat(leftMargin) + texts.join('')).trimEnd();
  });
}

/** A line whose value is blank is closed up, whereas one that the design leaves empty is kept. */
function* labelOf({ lines }: LineLabels, run: ReportRun): Steps<string[]> {
  const label: string[] = [];
  for (const expression of lines) {
    const value = yield* run.valueOf(expression);
    const texts = value === null ? [] : run.textOf(value).split(/\r\n?|\n/);
    label.push(
      ...(expression === '' ? [''] : texts.filter((text) => text.trim() !== '').slice(0, lines.length)),
    );
  }
  return label;
}

/** Prints labels into the run's printout. */
export function* printLabels(design: LineLabels, run: ReportRun): Steps {
  const { printout } = run;
  const labels: string[][] = [];
  const printRow = (): void => {
    const lines = labelRow(design, labels.splice(0));
    if (printout.lineCount + lines.length > PAGE_LINES) printout.endPage();
    for (const line of lines) printout.add(line);
  };
  printout.hasFormFeeds = false;
  yield* run.eachRow(function* () {
    if (labels.push(yield* labelOf(design, run)) === design.across) printRow();
  });
  if (labels.length > 0) printRow();
}
