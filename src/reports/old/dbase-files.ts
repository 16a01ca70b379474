// Reads the .frm and .lbl files of dBASE III, which FoxBASE+ and Clipper share.
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { damaged, sizeWithin, type ColumnReport, type LineLabels } from './old-design.ts';

/** Both kinds of file start and end with this byte. */
const MARK = 2;

const FRM = { size: 1990, lengths: 4, places: 114, pool: 224, columns: 1664, endMark: 1988 };
const OPTIONS = {
  title: 1964,
  groupKeys: [1966, 1968],
  groupHeadings: [1970, 1972],
  pageWidth: 1974,
  pageLines: 1976,
  leftMargin: 1978,
  rightMargin: 1980,
  columnCount: 1982,
  doubleSpacing: 1984,
  summary: 1985,
  groupStartsPage: 1986,
  bits: 1987,
};
const BITS = { noEjectBefore: 1, ejectAfter: 2, plain: 4 };
const COLUMN = { size: 12, width: 0, total: 5, decimals: 6, expression: 8, heading: 10 };
const [TEXT_COUNT, NO_TEXT, MOST_COLUMNS, TITLE_LINES] = [55, 0xffff, 24, 4];

const LBL = {
  size: 1034,
  height: 61,
  width: 63,
  leftMargin: 65,
  linesBetween: 67,
  blanksBetween: 69,
  across: 71,
  lines: 73,
  lineLength: 60,
  mostLines: 16,
};

/** Chooses the code page in which some texts of a file are written. */
export type PageChooser = (texts: readonly Buffer[]) => CodePage;

function checkFrame(path: string, bytes: Buffer, size: number, endMark: number, what: string): void {
  if (bytes[0] !== MARK) throw damaged(path, `it is not ${what} of dBASE, FoxBASE+ or Clipper`);
  if (bytes.length <= endMark) throw damaged(path, `it has ${bytes.length} of its ${size} bytes`);
  if (bytes[endMark] !== MARK) throw damaged(path, 'the mark at its end is missing');
}

function decoded(bytes: Buffer, page: CodePage): string {
  return page.decode(bytes, 0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length);
}

/** Reads a .frm file, or throws if it is damaged. */
export function readColumnReport(path: string, bytes: Buffer, pageOf: PageChooser): ColumnReport {
  checkFrame(path, bytes, FRM.size, FRM.endMark, 'a report');
  const number = (at: number): number => bytes.readUInt16LE(at);
  const isOn = (at: number): boolean => /[YT]/i.test(String.fromCharCode(bytes[at]!));
  const pool = bytes.subarray(FRM.pool, FRM.columns);
  const textBytes = (at: number): Buffer => {
    const index = number(at);
    if (index === NO_TEXT) return Buffer.alloc(0);
    if (index >= TEXT_COUNT) throw damaged(path, `it refers to text ${index}, and has only ${TEXT_COUNT}`);
    const [start, length] = [number(FRM.places + 2 * index), number(FRM.lengths + 2 * index)];
    if (length > 0 && start + length > pool.length + 1)
      throw damaged(path, `its text ${index} lies outside the file`);
    return pool.subarray(start, start + Math.max(0, length - 1));
  };
  const count = sizeWithin(path, 'the number of columns', number(OPTIONS.columnCount), 0, MOST_COLUMNS);
  // The first slot for a column is never used.
  const slots = Array.from({ length: count }, (_, index) => FRM.columns + COLUMN.size * (index + 1));
  const page = pageOf(
    [
      OPTIONS.title,
      ...OPTIONS.groupHeadings,
      ...slots.flatMap((at) => [at + COLUMN.heading, at + COLUMN.expression]),
    ].map(textBytes),
  );
  const text = (at: number): string => decoded(textBytes(at), page);
  const title = text(OPTIONS.title).split(';').slice(0, TITLE_LINES);
  const bits = bytes[OPTIONS.bits]!;
  return {
    kind: 'columns',
    path,
    title: title.slice(0, title.findLastIndex((line) => line.trim() !== '') + 1),
    groups: OPTIONS.groupKeys
      .map((at, level) => ({ key: text(at).trim(), heading: text(OPTIONS.groupHeadings[level]!) }))
      .filter(({ key }) => key !== ''),
    columns: slots.map((at, index) => ({
      expression: text(at + COLUMN.expression).trim(),
      heading: text(at + COLUMN.heading).split(';'),
      width: sizeWithin(path, `the width of column ${index + 1}`, number(at + COLUMN.width), 0, 500),
      decimals: number(at + COLUMN.decimals),
      isTotalled: isOn(at + COLUMN.total),
    })),
    pageWidth: sizeWithin(path, 'the width of the page', number(OPTIONS.pageWidth), 1, 999),
    pageLines: sizeWithin(path, 'the number of lines on a page', number(OPTIONS.pageLines), 0, 999),
    leftMargin: sizeWithin(path, 'the left margin', number(OPTIONS.leftMargin), 0, 500),
    rightMargin: sizeWithin(path, 'the right margin', number(OPTIONS.rightMargin), 0, 500),
    isDoubleSpaced: isOn(OPTIONS.doubleSpacing),
    isSummary: isOn(OPTIONS.summary),
    groupStartsPage: isOn(OPTIONS.groupStartsPage),
    isPlain: (bits & BITS.plain) !== 0,
    ejectsBefore: (bits & BITS.noEjectBefore) === 0,
    ejectsAfter: (bits & BITS.ejectAfter) !== 0,
  };
}

/** Gives labels unchanged, or throws if one of their sizes is impossible. */
export function checkedLabels(labels: LineLabels): LineLabels {
  const { path } = labels;
  sizeWithin(path, 'the height of a label', labels.lines.length, 1, 255);
  sizeWithin(path, 'the width of a label', labels.width, 1, 255);
  sizeWithin(path, 'the left margin', labels.leftMargin, 0, 255);
  sizeWithin(path, 'the number of labels across', labels.across, 1, 120);
  sizeWithin(path, 'the number of lines between labels', labels.linesBetween, 0, 255);
  sizeWithin(path, 'the number of blanks between labels', labels.blanksBetween, 0, 255);
  return labels;
}

/** Reads a .lbl file, or throws if it is damaged. */
export function readLineLabels(path: string, bytes: Buffer, pageOf: PageChooser): LineLabels {
  checkFrame(path, bytes, LBL.size, LBL.size - 1, 'a label file');
  const number = (at: number): number => bytes.readUInt16LE(at);
  const length = sizeWithin(path, 'the height of a label', number(LBL.height), 1, LBL.mostLines);
  const lines = Array.from({ length }, (_, index) =>
    bytes.subarray(LBL.lines + index * LBL.lineLength, LBL.lines + (index + 1) * LBL.lineLength),
  );
  const page = pageOf(lines);
  return checkedLabels({
    kind: 'labels',
    path,
    lines: lines.map((line) => decoded(line, page).trim()),
    width: number(LBL.width),
    leftMargin: number(LBL.leftMargin),
    across: number(LBL.across),
    linesBetween: number(LBL.linesBetween),
    blanksBetween: number(LBL.blanksBetween),
  });
}
