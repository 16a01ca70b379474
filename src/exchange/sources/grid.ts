// Reads a sheet of cells as people save it: perhaps a title, then headings, then rows with empty ones among them.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted, excerpt, grouped } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import { headingAmbiguity, type SheetStart } from './heading-ambiguity.ts';
import { SkippedRows } from './skipped-rows.ts';
import { COLUMN_LIMIT, faultAt, type Row, type RowRun, type RunVisit, type Source } from './source.ts';

/**
 * Starts a pass over a sheet. It gives the rows, and now and then a number from 0 to 1 that tells how far it has come.
 * If it is told the `header`, it may give rows below that in runs.
 */
export type Grid = (header?: Headings) => Iterable<Row | RowRun | number>;

/** A sheet's headings, and their place. */
export interface Headings {
  readonly place: number;
  readonly headings: readonly string[];
}

/** The number of rows from which the separator and the headings are detected. */
export const SAMPLE_ROWS = 100;
const MOST_TITLE_ROWS = 20;
const MOST_SHEET_ROWS = 2 ** 20;
const TOTAL = /^\s*(grand )?(total[es]?|totaal|sum|summe|gesamt)\b/i;

function isFilled(cell: Row['cells'][number]): boolean {
  return cell !== undefined && cell !== null && cell.trim() !== '';
}

function widthOf({ cells }: Row): number {
  return cells.findLastIndex(isFilled) + 1;
}

/** Gives the number that occurs most often, and how often. The larger number wins a tie. */
export function mostCommon(numbers: readonly number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  const [[value, count] = [0, 0]] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { value, count };
}

/** Gives the first rows of a sheet, starting at the line or row `from`. */
export function sampleOf(grid: Grid, from = 0): Row[] {
  const rows: Row[] = [];
  for (const row of grid())
    if (typeof row !== 'number' && 'cells' in row && row.place >= from && rows.push(row) === SAMPLE_ROWS)
      break;
  return rows;
}

/** Finds the first row that is not a title. A title fills few of the cells, or stands apart above the rest. */
function findHeader(rows: readonly Row[]): Row | undefined {
  const filledIn = (row: Row | undefined): number => row?.cells.filter(isFilled).length ?? 0;
  const used = rows.filter((row) => filledIn(row) > 0);
  const widest = Math.max(
    mostCommon(used.map(filledIn)).value,
    ...used
      .slice(0, MOST_TITLE_ROWS)
      .map(filledIn)
      .filter((count, _, all) => all.filter((other) => other >= count).length > 1),
  );
  const isTitle = (row: Row, index: number): boolean => {
    const [next, after] = [used[index + 1], used[index + 2]];
    if (!next || filledIn(row) >= widest) return false;
    const standsApart = next.place > row.place + 1 && (!after || after.place === next.place + 1);
    const isNarrow = row.cells.length < next.cells.length && filledIn(next) >= widest;
    return standsApart || isNarrow || (filledIn(row) <= widest / 2 && (isFilled(row.cells[0]) || widest > 2));
  };
  return used.find((row, index) => !isTitle(row, index));
}

function startOf(grid: Grid, about: Pick<Source, 'name' | 'unit'>, chosen: number | undefined): SheetStart {
  const sample = sampleOf(grid, chosen).filter((row) => widthOf(row) > 0);
  const around = (header: Row): SheetStart => ({
    above: sample.filter(({ place }) => place < header.place),
    header,
    below: sample.filter(({ place }) => place > header.place),
  });
  if (chosen === 0)
    return around({ place: 0, cells: Array<string>(Math.max(0, ...sample.map(widthOf))).fill('') });
  const header = chosen === undefined ? findHeader(sample) : sample.find(({ place }) => place === chosen);
  if (!header)
    throw new UserError(
      chosen
        ? `${about.name} has nothing in ${about.unit} ${chosen}. Give another with --header.`
        : `${about.name} is empty. Check that it is the right file.`,
    );
  return around(header);
}

/** The facts besides the cells that help to tell headings from a record. */
interface HeadingEvidence extends Pick<SheetStart, 'isSpaced'> {
  /** The table that the rows are added to. */
  readonly target: Table | undefined;
}

/** Makes a source of a sheet. It finds the headings, and leaves out the title, empty rows and repeated headings. */
export function gridSource(
  grid: Grid,
  about: Pick<Source, 'name' | 'unit' | 'reading' | 'notes' | 'sheets'>,
  { target, isSpaced }: HeadingEvidence,
): Source {
  const { unit, notes } = about;
  const start = startOf(grid, about, about.reading.header);
  const { header } = start;
  const headings = Array.from(header.cells, (cell) => cell?.trim() ?? '');
  const own = widthOf(header);
  if (own > COLUMN_LIMIT)
    throw new UserError(
      `${about.name} has more columns than the limit of ${grouped(COLUMN_LIMIT)}. Remove some.`,
    );
  const isHeader = ({ cells }: Row): boolean =>
    own > 1 && headings.every((heading, index) => heading === (cells[index]?.trim() ?? ''));

  function* each(visit: (row: Row) => void, runVisit?: RunVisit): Job {
    let takeRun: ((run: RowRun) => void) | undefined;
    let last: Row | undefined;
    let title: Row | undefined;
    const short = { count: 0, first: 0 };
    let previous = header.place;
    const rows = new SkippedRows(about, visit);
    for (const row of grid({ place: header.place, headings })) {
      if (typeof row === 'number') {
        yield row;
        continue;
      }
      if (!('cells' in row)) {
        rows.beforeRecords();
        takeRun ??= runVisit?.(row.memory);
        if (takeRun) takeRun(row);
        else for (let index = 0; index < row.count; index++) visit(row.rowAt(index));
        last = row.rowAt(row.count - 1);
        continue;
      }
      const width = widthOf(row);
      // A workbook does not store its empty rows.
      if (unit === 'row' && row.place <= MOST_SHEET_ROWS)
        while (++previous < row.place) rows.addEmpty(previous);
      previous = Math.max(row.place, header.place);
      if (row.place <= header.place) {
        if (width > 0 && row.place < header.place) title ??= row;
      } else if (width === 0) {
        // Where there are several columns, a line without even a separator is only spacing.
        if (unit === 'row' || row.cells.length > 1 || headings.length === 1) rows.addEmpty(row.place);
      } else if (isHeader(row)) rows.addRepeatedHeadings(row);
      else if (width > headings.length && (unit === 'line' || width > COLUMN_LIMIT))
        throw faultAt(
          about,
          row.place,
          `It has ${counted(width, 'value')}, but there ${headings.length === 1 ? 'is one heading' : `are ${headings.length} headings`}. Put quotes around text that holds the separator, or see --separator and --header.`,
        );
      else {
        while (headings.length < width) headings.push('');
        if (unit === 'line' && row.cells.length < own && short.count++ === 0) short.first = row.place;
        rows.addRecord((last = row));
      }
    }
    if (title)
      notes.add(
        `What stands above the headings in ${unit} ${header.place} was left out, starting with "${excerpt(title.cells.find(isFilled)!.trim())}".`,
      );
    if (last && TOTAL.test(last.cells.find(isFilled)!))
      notes.add(
        `The last row, in ${unit} ${grouped(last.place)}, looks like a total. If it is one, delete its record.`,
      );
    rows.finish();
    if (short.count > 0)
      notes.add(
        `${counted(short.count, 'line')} had fewer values than headings, the first being line ${grouped(short.first)}. The rest were left blank.`,
      );
  }
  const ambiguity =
    about.reading.header === undefined ? headingAmbiguity({ ...start, isSpaced }, about, target) : undefined;
  return { ...about, reading: { ...about.reading, header: header.place }, headings, ambiguity, each };
}
