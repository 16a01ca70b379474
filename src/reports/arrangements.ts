// Turns a report's entries into lines: as a table, with one field a line, or as a summary.
import { widthOf, wrapped } from '../widgets/text-width.ts';
import type { CompiledReport, ReportTotal } from './compile-report.ts';
import type { Entry } from './entries.ts';
import type { Gathered } from './gather.ts';
import { BLANK_LINE, type Line, type Piece } from './pages.ts';
import { fitsAsItIs } from './simple-text.ts';

type EntryOf<Kind> = Extract<Entry, { kind: Kind }>;

/** One way of turning entries into lines. Widths are in character cells. */
export interface Arrangement {
  readonly width: number;
  /** The lines that stand at the top of every page. */
  readonly headings: readonly Line[];
  /** Lays out a row. `above` is the row before, if it is on the same page and in the same group. */
  row(entry: EntryOf<'row'>, above: readonly string[] | undefined): Line[];
  /** True if the row is sure to take one line, which is quicker to tell than to lay it out. */
  isOneLine?(entry: EntryOf<'row'>): boolean;
  totals(entry: EntryOf<'totals'>): Line[];
  showsGroup(level: number): boolean;
}

interface Slot {
  readonly x: number;
  readonly width: number;
  readonly align?: 'right' | undefined;
}

/** The number of cells by which each level of groups is indented. */
export const INDENT = 2;
const GAP = 2;
/**
 * These are in cells: the least and the greatest width that a text column gets by itself, and the width of a page on
 * its side.
 */
const [NARROWEST_TEXT, WIDEST_TEXT, WIDEST_PAGE] = [12, 40, 150];
const LIST_WIDTH = 80;

function slotsOf(widths: readonly number[], isNumber: (index: number) => boolean): Slot[] {
  let next = 0;
  return widths.map((width, index) => ({
    x: (next += width + GAP) - width - GAP,
    width,
    align: isNumber(index) ? 'right' : undefined,
  }));
}

function endOf(slots: readonly Slot[]): number {
  return slots.at(-1)!.x + slots.at(-1)!.width;
}

/** Sets texts in their slots on one line. Every text must fit its slot as it is. */
function lineOf(slots: readonly Slot[], texts: readonly string[]): Line {
  const pieces: Piece[] = [];
  slots.forEach(({ x, width, align }, index) => texts[index] && pieces.push([x, width, texts[index], align]));
  return { pieces };
}

/** Sets texts in their slots. A text that is too long for its slot runs on below. */
function linesOf(slots: readonly Slot[], texts: readonly string[], style?: Line['style']): Line[] {
  const lines: Piece[][] = [[]];
  slots.forEach(({ x, width, align }, index) => {
    const whole = texts[index];
    if (!whole) return;
    if (fitsAsItIs(whole, width)) lines[0]!.push([x, width, whole, align]);
    else wrapped(whole, width).forEach((text, at) => (lines[at] ??= []).push([x, width, text, align]));
  });
  return lines.map((pieces) => ({ style, pieces }));
}

function ruleUnder(slots: readonly Slot[]): Line {
  return { style: 'rule', pieces: slots.map(({ x, width }) => [x, width, '']) };
}

function nameOf({ word, isOfRows, column, expression }: ReportTotal, { columns }: CompiledReport): string {
  return isOfRows ? 'Rows' : `${word} of ${columns[column]?.name ?? expression.text}`;
}

function forGroup(name: string, { level, label }: EntryOf<'totals'>): string {
  return level < 0 ? `${name}, overall` : `${name} for ${label}`;
}

/** Gives a line with a name for each total that has no column to stand under. */
function namedTotals(
  report: CompiledReport,
  entry: EntryOf<'totals'>,
  width: number,
  isWanted: (total: ReportTotal) => boolean,
): Line[] {
  const x = INDENT * Math.max(0, entry.level);
  return report.totals.flatMap((total, index) =>
    isWanted(total)
      ? linesOf(
          [{ x, width: Math.max(width - x, LIST_WIDTH / 2) }],
          [`${forGroup(nameOf(total, report), entry)}: ${entry.texts[index]}`],
          'total',
        )
      : [],
  );
}

function tableWidths({ columns, totals }: CompiledReport, { widest }: Gathered): number[] {
  const widths = columns.map(({ name, type, width }, index) => {
    const ofTotals = Math.max(
      0,
      ...totals.map(({ column }, at) => (column === index ? widest.totals[at]! : 0)),
    );
    const heading = Math.max(1, ...name.split(' ').map(widthOf));
    if (type === 'C')
      return Math.max(
        width ?? Math.max(heading, Math.min(widest.columns[index]!, WIDEST_TEXT)),
        totals.some(({ column, type: own }) => column === index && own === 'N') ? ofTotals : 0,
      );
    return Math.max(width ?? heading, widest.columns[index]!, ofTotals);
  });
  const loose = [...widths.keys()].filter(
    (index) => columns[index]!.type === 'C' && columns[index]!.width === undefined,
  );
  const total = widths.reduce((sum, width) => sum + width + GAP, -GAP);
  for (let excess = total - WIDEST_PAGE; excess > 0; excess--) {
    const index = loose.toSorted((a, b) => widths[b]! - widths[a]!)[0];
    if (index === undefined || widths[index]! <= NARROWEST_TEXT) break;
    widths[index]!--;
  }
  return widths;
}

/** Arranges a report with a line for each row, and its columns side by side. */
export function asTable(report: CompiledReport, gathered: Gathered): Arrangement {
  const { columns, totals } = report;
  const slots = slotsOf(tableWidths(report, gathered), (index) => columns[index]!.type === 'N');
  const width = endOf(slots);
  const names = columns.map(({ name }) => name);
  const hasOnce = columns.some(({ isOnce }) => isOnce);
  const isOneLine = ({ texts, isSimple }: EntryOf<'row'>): boolean =>
    isSimple && texts.every((text, index) => text.length <= slots[index]!.width);
  const placed = totals.filter(({ column }) => column >= 0);
  const totalled = slots.filter((_, index) => placed.some(({ column }) => column === index));
  const wordLines = (word: string, entry: EntryOf<'totals'>): Line[] => {
    const texts = columns.map(
      (_, column) =>
        entry.texts[totals.findIndex((total) => total.word === word && total.column === column)] ?? '',
    );
    const [label, x] = [forGroup(word, entry), INDENT * Math.max(0, entry.level)];
    const room = (slots[texts.findIndex(Boolean)]?.x ?? width) - x - 1;
    if (widthOf(label) <= room) return linesOf([{ x, width: room }, ...slots], [label, ...texts], 'total');
    return [
      ...linesOf([{ x, width: Math.max(width - x, LIST_WIDTH / 2) }], [label], 'total'),
      ...linesOf(slots, texts, 'total'),
    ];
  };
  return {
    width,
    headings: [...linesOf(slots, names, 'heading'), ruleUnder([{ x: 0, width }])],
    showsGroup: () => true,
    isOneLine,
    row(entry, above) {
      const { texts } = entry;
      if (!hasOnce) return isOneLine(entry) ? [lineOf(slots, texts)] : linesOf(slots, texts);
      const differs = columns.findIndex(({ isOnce }, index) => isOnce && texts[index] !== above?.[index]);
      return linesOf(
        slots,
        texts.map((text, index) => (columns[index]!.isOnce && (differs < 0 || index < differs) ? '' : text)),
      );
    },
    totals: (entry) => [
      ...(placed.length > 0 ? [ruleUnder(entry.level < 0 ? [{ x: 0, width }] : totalled)] : []),
      ...[...new Set(placed.map(({ word }) => word))].flatMap((word) => wordLines(word, entry)),
      ...namedTotals(report, entry, width, ({ column }) => column < 0),
      BLANK_LINE,
    ],
  };
}

/** Arranges a report with a line for each field, as the design's layout=form asks. */
export function asFieldList(report: CompiledReport, { widest }: Gathered): Arrangement {
  const { columns } = report;
  const nameWidth = Math.min(WIDEST_TEXT, Math.max(...columns.map(({ name }) => widthOf(name))));
  const roomFor = (index: number): number =>
    columns[index]!.type === 'C'
      ? (columns[index]!.width ?? LIST_WIDTH - nameWidth - GAP - INDENT)
      : Math.max(1, widest.columns[index]!);
  return {
    width: LIST_WIDTH,
    headings: [ruleUnder([{ x: 0, width: LIST_WIDTH }])],
    showsGroup: () => true,
    row: ({ texts, isChild }) => [
      ...columns.flatMap(({ name, isOfChild }, index) => {
        const x = isChild ? INDENT : 0;
        return isOfChild === isChild
          ? linesOf(
              [
                { x, width: nameWidth },
                { x: x + nameWidth + GAP, width: roomFor(index) },
              ],
              [name, texts[index]!],
            )
          : [];
      }),
      BLANK_LINE,
    ],
    totals: (entry) =>
      report.totals.length > 0 ? [...namedTotals(report, entry, LIST_WIDTH, () => true), BLANK_LINE] : [],
  };
}

/** Arranges a report without its rows. Each innermost group is one line, and each total a column. */
export function asSummary(report: CompiledReport, { widest }: Gathered): Arrangement {
  const { groups, totals } = report;
  const innermost = groups.length - 1;
  const names = [groups.at(-1)?.key.name ?? '', ...totals.map((total) => nameOf(total, report))];
  const labelWidth = Math.min(
    WIDEST_TEXT,
    Math.max(NARROWEST_TEXT, widthOf(names[0]!), widest.label + (innermost > 0 ? 'All of '.length : 0)),
  );
  const slots = slotsOf(
    [labelWidth, ...totals.map((_, index) => Math.max(widthOf(names[index + 1]!), widest.totals[index]!))],
    (index) => index > 0,
  );
  const rule = ruleUnder([{ x: 0, width: endOf(slots) }]);
  return {
    width: endOf(slots),
    headings: [...linesOf(slots, names, 'heading'), rule],
    showsGroup: (level) => level < innermost,
    row: () => [],
    totals({ level, label, texts }) {
      if (level === innermost && level >= 0) return linesOf(slots, [label, ...texts]);
      return [
        ...(groups.length > 0 ? [rule] : []),
        ...linesOf(slots, [level < 0 ? 'Overall' : `All of ${label}`, ...texts], 'total'),
        BLANK_LINE,
      ];
    },
  };
}
