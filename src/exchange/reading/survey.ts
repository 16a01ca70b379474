// Makes a first pass over all the rows of a source, and chooses how each column is read.
import { dayOf, SECONDS_A_DAY } from '../../base/calendar.ts';
import { DOUBLE_DIGITS, parseDecimal } from '../../base/decimal.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { excerpt, listed } from '../../base/wording.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { BLANK, type Field, type Storable } from '../../data/field.ts';
import { faultAt, Undecided, type DateOrder, type Row, type Source } from '../sources/source.ts';
import { numberAmbiguity, typeFlag } from './ambiguities.ts';
import { runSurveyor } from './cell-shapes.ts';
import { ColumnSurvey, tidyText, type NumberReading, type Reading } from './column-survey.ts';
import { readLogical } from './logicals.ts';
import { NO_DATE, readMoment } from './moments.ts';
import { readNumber, statedNumber } from './numbers.ts';

/** What the first pass has found out about a source. */
export interface Survey {
  readonly source: Source;
  readonly columns: readonly ColumnSurvey[];
  readonly rowCount: number;
}

/** Turns a cell into a value for a field, or throws. `stated` is the type that the source gives the cell, if any. */
export type CellReader = (cell: string, stated: ValueType | undefined) => Storable;

/**
 * Reads every row of a source, and measures its text in `codePage`. It throws `Undecided` if the headings may be a
 * record.
 */
export function* survey(source: Source, epoch: number, codePage = 'utf-8'): Job<Survey> {
  if (source.ambiguity) throw source.ambiguity;
  const columns: ColumnSurvey[] = [];
  const grow = (): void => {
    while (columns.length < source.headings.length)
      columns.push(new ColumnSurvey(codePageNamed(codePage), epoch, source.columns?.[columns.length]?.type));
  };
  let rowCount = 0;
  const see = ({ cells, types, place }: Row): void => {
    rowCount++;
    grow();
    for (let index = 0; index < columns.length; index++)
      columns[index]!.see(cells[index], types?.[index], place);
  };
  yield* source.each(see, (memory) => {
    grow();
    const seeRun = runSurveyor(memory, columns);
    return (run) => {
      rowCount += run.count;
      seeRun(run);
    };
  });
  grow();
  return { source, columns, rowCount };
}

/** Gives what messages call a column: its heading, or else its number. */
export function headingAt({ headings }: Source, index: number): string {
  return headings[index] || String(index + 1);
}

/**
 * Chooses a column's reading, or throws `Undecided`. If none fits every value, it gives the one that came furthest,
 * whose fault is the most useful to report.
 */
function chosen<R extends Reading<string>>(
  { source }: Survey,
  index: number,
  readings: readonly R[],
  choice: 'dates' | 'decimal',
  hint?: string,
): R {
  const given = readings.find(({ style }) => style === source.reading[choice]);
  const standing = readings.filter(({ misfit }) => !misfit);
  const best =
    given ?? standing[0] ?? readings.reduce((one, other) => (other.fitted > one.fitted ? other : one));
  const clash = given ? undefined : standing.map(({ style }) => best.clashes.get(style)).find(Boolean);
  const hinted = standing.find(({ style }) => style === hint);
  if (!clash || hinted) return clash ? hinted! : best;
  const flags = listed(standing.map(({ style }) => `--${choice} ${style}`));
  throw new Undecided(
    faultAt(
      source,
      clash.place,
      `"${excerpt(clash.text)}" and all the rest can be read in more than one way.`,
      headingAt(source, index),
    ).message,
    `Say which with ${flags}. If these are codes, a new table can keep them with ${typeFlag(source, index, 'text')}.`,
    choice,
  );
}

/**
 * Gives the decimal mark that the rest of the file suggests. A file has only one, so any column of amounts that shows
 * it speaks for all. In a file that is divided by commas it is a point.
 */
function decimalHint({ source, columns }: Survey, own: ColumnSurvey): string | undefined {
  const shown = new Set(
    columns.flatMap((column, index) => {
      const standing = column.numbers.filter(({ misfit }) => !misfit);
      const mayBeCodes = column.hasCode || numberAmbiguity(source, index, column);
      return standing.length === 1 && !mayBeCodes ? standing[0]!.style : [];
    }),
  );
  if (source.reading.separator === ',' && own.numbers[0]!.decimals > 0 && !shown.has('comma')) return 'point';
  return shown.size === 1 ? [...shown][0] : undefined;
}

/** Gives the reading of a column as numbers. It throws `Undecided` if either decimal mark would do. */
export function numberReading(all: Survey, index: number): NumberReading {
  const own = all.columns[index]!;
  return chosen(all, index, own.numbers, 'decimal', decimalHint(all, own));
}

/** Gives the reading of a column as dates. It throws `Undecided` if more than one order would do. */
export function dateReading(all: Survey, index: number): Reading<DateOrder> {
  return chosen(all, index, all.columns[index]!.dates, 'dates');
}

function refuse(text: string, what: string): never {
  throw new UserError(`"${excerpt(text)}" is not ${what}. Mend it in the file.`);
}

function numberReader({ style }: NumberReading): CellReader {
  return (text, stated) => {
    const digits =
      (stated === 'N' ? statedNumber(text) : readNumber(text, style)) ??
      refuse(text, `a number with a decimal ${style}`);
    return digits.length > DOUBLE_DIGITS ? parseDecimal(digits)! : Number(digits) + 0;
  };
}

function momentReader({ style }: Reading<DateOrder>, epoch: number, hasTime: boolean): CellReader {
  return (text) => {
    if (NO_DATE.test(text)) return BLANK;
    const moment = readMoment(text, style, epoch) ?? refuse(text, 'a date');
    if (hasTime) return moment;
    if (moment % SECONDS_A_DAY === 0) return dayOf(moment);
    throw new UserError(
      `The field holds a date, so the time in "${text}" would be lost. Take it out in the file.`,
    );
  };
}

/**
 * Gives the function that reads a column's cells for a field. It throws `Undecided` if they can be read in two ways.
 */
export function cellReader(all: Survey, index: number, { kind: { valueType, isBinary } }: Field): CellReader {
  if (isBinary)
    return (cell) =>
      /^[\w+/]*={0,2}$/.test(cell)
        ? Buffer.from(cell, 'base64').toString('latin1')
        : refuse(cell, 'bytes in base64');
  if (valueType === 'C') return tidyText;
  const read: CellReader =
    valueType === 'L'
      ? (text) => (text === '?' ? BLANK : (readLogical(text) ?? refuse(text, 'yes or no')))
      : valueType === 'N'
        ? numberReader(numberReading(all, index))
        : momentReader(dateReading(all, index), all.columns[index]!.epoch, valueType === 'T');
  return (cell, stated) => (cell.trim() === '' ? BLANK : read(cell.trim(), stated));
}
