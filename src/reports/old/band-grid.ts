// Puts the objects of a FoxPro design on a grid of cells. DOS counts in cells already. Windows counts in
// ten-thousandths of an inch, so its objects are sorted into lines, and its cells are sized by its commonest font.
import { PAPERS, type PaperName } from '../paper.ts';
import { OBJECT_TYPES, type DesignRecord } from './design-records.ts';
import { sizeWithin, type BandPage, type Place } from './old-design.ts';

/** An object's record with its place in a band. */
export type Placed = Pick<Place, 'row' | 'x' | 'width' | 'height'> & { readonly record: DesignRecord };

/** Says how the measures of one platform become cells. */
export interface BandGrid {
  readonly page: BandPage;
  /** The room that the designer's own bar takes under each band. VPOS counts it, and the page does not. */
  readonly barSize: number;
  /** Places the objects of a band that starts at `top`, and gives the number of its lines. */
  place(
    records: readonly DesignRecord[],
    top: number,
    size: number,
    isDetail: boolean,
  ): { placed: Placed[]; lineCount: number };
  /** Gives the number of characters that a line of a field holds. */
  capacityOf(record: DesignRecord): number;
}

const [INCH, POINT, MILLIMETRE] = [10_000, 10_000 / 72, 10_000 / 25.4];
const WINDOWS_BAR = 2083.333;
/** A printer cannot reach this much of each edge, and a design's measures start inside it unless it is for the whole page. */
const UNPRINTABLE = INCH / 6;
/** These are parts of a font's size: the width of a cell, that of a narrow character, and the height of a line. */
const [CELL, NARROW, LEADING] = [0.54, 0.42, 1.35];
/** Gives Windows' sheets in millimetres by their numbers. */
const SHEETS: Readonly<Record<string, readonly [number, number]>> = {
  1: [215.9, 279.4],
  3: [279.4, 431.8],
  5: [215.9, 355.6],
  7: [184.2, 266.7],
  8: [297, 420],
  9: [210, 297],
  11: [148, 210],
  13: [182, 257],
  14: [215.9, 330.2],
  39: [377.8, 279.4],
};

/** Gives the grid of a design for DOS. */
export function dosGrid(path: string, head: DesignRecord): BandGrid {
  const size = (field: string, what: string, least = 0): number =>
    Math.round(sizeWithin(path, what, head.number(field), least, 999));
  const topLines = size('TOPMARGIN', 'the top margin');
  return {
    page: {
      size: size('HEIGHT', 'the length of the page', 1) - topLines - size('BOTMARGIN', 'the bottom margin'),
      lineSize: 1,
      topLines,
      leftMargin: size('OFFSET', 'the left margin'),
      columnCount: 1,
      columnStep: 0,
      fillsAcross: false,
    },
    barSize: 0,
    place: (records, top, bandSize) => ({
      lineCount: Math.round(sizeWithin(path, 'the height of a band', bandSize, 0, 999)),
      placed: records.map((record) => ({
        record,
        row: Math.round(record.number('VPOS') - top),
        x: Math.round(sizeWithin(path, "an object's column", record.number('HPOS'), 0, 999)),
        width: Math.round(sizeWithin(path, "an object's width", record.number('WIDTH'), 0, 999)),
        height: Math.round(sizeWithin(path, "an object's height", record.number('HEIGHT'), 0, 999)) || 1,
      })),
    }),
    capacityOf: (record) => Math.round(record.number('WIDTH')) || 1,
  };
}

const hasText = ({ type }: DesignRecord): boolean =>
  type === OBJECT_TYPES.text || type === OBJECT_TYPES.field;
const fontOf = (record: DesignRecord): number => Math.max(4, record.number('FONTSIZE') || 10) * POINT;

/** Gives the sheet's width and height in the design's unit. A design that names no sheet is given one that it fits. */
function sheetOf(path: string, head: DesignRecord, paper: PaperName, reach: number): [number, number] {
  const own = ['PAPERWIDTH', 'PAPERLENGTH'].map((name) => Number(head.property(name)) / 10);
  const named = SHEETS[head.property('PAPERSIZE')];
  const sides = named ?? (own.every((side) => side > 0) ? own : [PAPERS[paper].width, PAPERS[paper].height]);
  const [short, long] = sides.map(
    (side) => sizeWithin(path, 'a side of the sheet, in millimetres,', side, 1, 3500) * MILLIMETRE,
  ) as [number, number];
  const orientation = head.property('ORIENTATION');
  const [width, height] =
    orientation === '1' || (orientation === '' && reach > short) ? [long, short] : [short, long];
  return [Math.max(width, reach + 2 * UNPRINTABLE), height];
}

/** Gives each text or field a line. Those at nearly the same height share one, and no others do. */
function rowsOf(records: readonly DesignRecord[], top: number, lineSize: number): Map<DesignRecord, number> {
  const rows = new Map<DesignRecord, number>();
  let [row, start] = [-1, -Infinity];
  for (const record of records.toSorted((a, b) => a.number('VPOS') - b.number('VPOS'))) {
    const y = record.number('VPOS') - top;
    if (y - start > 0.55 * lineSize) [row, start] = [Math.max(row + 1, Math.floor(y / lineSize + 0.3)), y];
    rows.set(record, row);
  }
  return rows;
}

/** Gives the grid of a design for Windows. `paper` is used if the design names no sheet. */
export function windowsGrid(
  path: string,
  head: DesignRecord,
  records: readonly DesignRecord[],
  paper: PaperName,
): BandGrid {
  const measure = (record: DesignRecord, field: string): number =>
    sizeWithin(path, `an object's ${field}`, record.number(field), -10 * INCH, 140 * INCH);
  const texts = records.filter(hasText);
  const font = texts.map(fontOf).sort((a, b) => a - b)[texts.length >> 1] ?? 10 * POINT;
  const [cell, lineSize] = [font * CELL, font * LEADING];
  const cells = (length: number): number => Math.max(0, Math.round(length / cell));
  const columnCount = sizeWithin(path, 'the number of columns', Math.round(head.number('VPOS')) || 1, 1, 50);
  const reach = texts.reduce((most, one) => Math.max(most, measure(one, 'HPOS') + measure(one, 'WIDTH')), 0);
  const [width, height] = sheetOf(path, head, paper, reach + measure(head, 'HPOS'));
  const margin = head.isOn('TOP') ? 0 : UNPRINTABLE;
  const step =
    measure(head, 'WIDTH') > 0 ? head.number('WIDTH') + measure(head, 'HEIGHT') : width / columnCount;
  return {
    page: {
      size: height - 2 * margin,
      lineSize,
      topLines: 0,
      leftMargin: cells(head.number('HPOS')),
      columnCount,
      columnStep: cells(step),
      fillsAcross: head.isOn('BOTTOM'),
      sheet: {
        width: width / MILLIMETRE,
        height: height / MILLIMETRE,
        margin: margin / MILLIMETRE,
        cellWidth: cell / MILLIMETRE,
        lineHeight: lineSize / MILLIMETRE,
      },
    },
    barSize: WINDOWS_BAR,
    place(inBand, top, size, isDetail) {
      sizeWithin(path, 'the height of a band', size, 0, 140 * INCH);
      const across = (record: DesignRecord): Omit<Placed, 'row' | 'height'> => ({
        record,
        x: cells(measure(record, 'HPOS')),
        width: Math.max(1, cells(measure(record, 'WIDTH'))),
      });
      const rows = rowsOf(inBand.filter(hasText), top, lineSize);
      const placed: Placed[] = [...rows].map(([record, row]) => ({
        ...across(record),
        row,
        height: Math.max(1, Math.floor(measure(record, 'HEIGHT') / (1.2 * fontOf(record)) + 0.1)),
      }));
      const taken = new Set(rows.values());
      const ownCount = Math.max(Math.round(size / lineSize), ...[...taken].map((row) => row + 1));
      // A line, or the top or bottom of a box, is drawn where a line of the grid is free for it.
      for (const record of inBand.filter((one) => !hasText(one) && measure(one, 'WIDTH') > 2 * cell)) {
        const y = record.number('VPOS') - top;
        for (const edge of record.type === OBJECT_TYPES.box ? [y, y + measure(record, 'HEIGHT')] : [y]) {
          const above = [...rows].filter(([text]) => text.number('VPOS') + fontOf(text) / 2 - top < edge);
          const after = Math.max(-1, ...above.map(([, row]) => row));
          const before = Math.min(ownCount + (isDetail ? 0 : 1), ...[...taken].filter((row) => row > after));
          const row = Math.min(before - 1, Math.max(after + 1, Math.floor(edge / lineSize)));
          if (row > after) placed.push({ ...across(record), row, height: 1 });
        }
      }
      return { placed, lineCount: Math.max(ownCount, ...placed.map(({ row }) => row + 1)) };
    },
    capacityOf: (record) =>
      Math.max(
        1,
        Math.floor(record.number('WIDTH') / (fontOf(record) * (record.isOn('STRETCH') ? CELL : NARROW))),
      ),
  };
}
