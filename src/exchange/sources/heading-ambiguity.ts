// Decides whether the row that was taken for the headings could as well be a record, which would then be lost.
import { excerpt } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import { isHeadingWord, wordsOf } from './heading-words.ts';
import { faultAt, Undecided, type Row, type Source } from './source.ts';

/** The first rows of a sheet that are not empty, divided at the row that was taken for the headings. */
export interface SheetStart {
  readonly above: readonly Row[];
  readonly header: Row;
  readonly below: readonly Row[];
  /** True if a blank follows each comma, which suggests one column of values such as "Smith, John". */
  readonly isSpaced?: boolean | undefined;
}

/** One cell of the supposed headings, with the values under it. */
interface HeadedColumn {
  readonly heading: string;
  readonly values: readonly string[];
}

/**
 * Matches a date, or a number that is no year. One such cell makes the headings ambiguous, whatever stands beside it.
 */
const DATUM = /^\d{1,4}([-/.])\d{1,2}\1\d{2,4}\b|^(?!(19|20)\d\d$)-?\d[\d.,]*$/;
const PLACEHOLDER = /^(n\/?a|n\.a\.|none|null|nan|unknown|tbd|[-–?*.]+)$/i;
const TITLE_WORD =
  /^(\d+|.*(list|liste|lista|lijst)|report|export|table|directory|register|summary|bericht)$/;
const LONGEST_PATTERNED = 300;

/** The patterns that values have and headings seldom do. The first that fits is the value's pattern. */
const PATTERNS = Object.entries({
  year: /^(19|20)\d\d$/,
  digits: /^[-+−($€£ ]*\d[-\d.,:/'’()\s]*[%$€£]?$/,
  email: /^[^\s@]+@[^\s@]+\.\w+$/,
  link: /^(https?:\/\/|www\.)\S+$/i,
  logical: /^(true|false|\.[tf]\.)$/i,
  date: /^(\d\d?[-. ]+\p{L}{3,}|\p{L}{3,}\.? \d\d?)[-., ]+(\d\d){1,2}$|^\d{4}-\d\d-\d\dT/u,
  code: /^\p{Lu}{1,4}[-_/]?\d{3}[-\d\p{Lu}]*$/u,
  street: /^\d+[a-z]? \p{Lu}\p{L}+ \p{L}/u,
});

/** The patterns that headings have often enough. Undefined stands for ordinary words. */
const PATTERNS_OF_HEADINGS = [undefined, 'year', 'code', 'digits', 'date', 'street', 'logical'];

function patternOf(text: string): string | undefined {
  return text.length > LONGEST_PATTERNED
    ? undefined
    : PATTERNS.find(([, pattern]) => pattern.test(text))?.[0];
}

function filledCells({ cells }: Row): string[] {
  return cells.map((cell) => cell?.trim() ?? '').filter((cell) => cell !== '');
}

function columnsOf({ header, below }: SheetStart): HeadedColumn[] {
  const textAt = ({ cells }: Row, index: number): string => cells[index]?.trim() ?? '';
  const records = below.filter((row) => filledCells(row).join() !== filledCells(header).join());
  return Array.from(header.cells, (_, index) => ({
    heading: textAt(header, index),
    values: records.map((row) => textAt(row, index)).filter((text) => text && !PLACEHOLDER.test(text)),
  })).filter(({ heading }) => heading !== '' && !PLACEHOLDER.test(heading));
}

function holdsForMost(values: readonly string[], test: (value: string) => boolean): boolean {
  return values.filter(test).length > values.length / 2;
}

/** True for a word above numbers, dates or the like, and for a year above other numbers. */
function differsInPattern({ heading, values }: HeadedColumn): boolean {
  const own = patternOf(heading);
  if (own === 'year') return holdsForMost(values, (value) => patternOf(value) === 'digits');
  if (own === 'code') return holdsForMost(values, (value) => ![own, undefined].includes(patternOf(value)));
  // A house may have a name in place of a number, so streets prove nothing.
  return own === undefined && holdsForMost(values, (value) => (patternOf(value) ?? 'street') !== 'street');
}

/** True if all the headings are in capitals, or in small letters, and the values of some column are not. */
function differInCase(columns: readonly HeadedColumn[]): boolean {
  return [/^[^\p{Ll}]*$/u, /^[^\p{Lu}]*$/u].some(
    (style) =>
      columns.every(({ heading }) => style.test(heading)) &&
      columns.some(
        ({ heading, values }) =>
          /\p{L}/u.test(heading) && values.length > 0 && !values.some((value) => style.test(value)),
      ),
  );
}

function isUsualHeading(heading: string, target: Table | undefined): boolean {
  const words = wordsOf(heading);
  return target?.fieldNamed(heading) !== undefined || (words.length > 0 && words.every(isHeadingWord));
}

function resemblesItsValues({ heading, values }: HeadedColumn): boolean {
  const own = patternOf(heading);
  if (own !== undefined) return holdsForMost(values, (value) => patternOf(value) === own);
  // A questionnaire repeats a heading as the only value of its column, to show that a box was ticked.
  return values.includes(heading) && values.some((value) => value !== heading);
}

/** True unless the row could be the headings itself, of fewer columns than the rows below seem to have. */
function isPlainTitle(row: Row, { header, isSpaced }: SheetStart): boolean {
  const [text = '', ...others] = filledCells(row);
  const words = wordsOf(text);
  const isAlone = others.length === 0;
  if (isAlone && words.length === 0) return true;
  if (isSpaced && row.cells.length === 1) return false;
  if (isAlone && (/^(#|\/\/)/.test(text) || words.some((word) => TITLE_WORD.test(word)))) return true;
  if (isHeadingWord(words.at(-1) ?? '')) return false;
  return header.place > row.place + 1 || (isAlone && words.length > 2);
}

/** The row is surely the headings, is taken for them for want of any sign, or may be a record for the given cause. */
type Verdict = 'sure' | 'assumed' | { readonly cause: string };

function verdictOn(start: SheetStart, target: Table | undefined): Verdict {
  const { header, above } = start;
  const cells = filledCells(header);
  const likeData = (cell: string): Verdict => ({
    cause: `"${excerpt(cell)}" looks like data, not a heading.`,
  });
  const datum = cells.find((cell) => DATUM.test(cell));
  if (datum) return likeData(datum);
  const columns = columnsOf(start);
  const isUsual = (cell: string): boolean => isUsualHeading(cell, target);
  const usual = cells.filter(isUsual).length;
  if (usual > cells.length / 2 || columns.some(differsInPattern)) return 'sure';
  // A record may hold a usual word too, such as "Sales", so a few of them outweigh only the weaker signs.
  const alike = columns.find(
    (column) =>
      resemblesItsValues(column) &&
      (usual === 0 || !PATTERNS_OF_HEADINGS.includes(patternOf(column.heading))),
  );
  if (alike) return likeData(alike.heading);
  const isUnderHeadings = above.some((row) => filledCells(row).every(isUsual));
  if (!isUnderHeadings && (usual > 0 || differInCase(columns))) return 'sure';
  if (above.every((row) => isPlainTitle(row, start))) return 'assumed';
  return { cause: `"${excerpt(cells.join(', '))}" could be the headings, or a record.` };
}

/** True if the first of these lines, which a program has declared to be headings, looks like a record. */
export function mayBeRecord(lines: readonly (readonly string[])[], target: Table): boolean {
  const [header, ...below] = lines.map((cells, index) => ({ place: index + 1, cells }));
  return header !== undefined && typeof verdictOn({ above: [], header, below }, target) !== 'string';
}

/**
 * Gives the question to ask if the headings may be a record. If nothing speaks either way, it only adds a note.
 * `target` is the table that the rows are added to, if there is one.
 */
export function headingAmbiguity(
  start: SheetStart,
  about: Pick<Source, 'name' | 'unit' | 'notes'>,
  target: Table | undefined,
): Undecided | undefined {
  const verdict = verdictOn(start, target);
  const { header, above } = start;
  if (verdict === 'assumed')
    about.notes.add(
      `The headings were taken from ${about.unit} ${header.place}: "${excerpt(filledCells(header).join(', '))}". If that is a record, set --header to 0.`,
    );
  if (typeof verdict === 'string') return undefined;
  const rival = above.find((row) => !isPlainTitle(row, start)) ?? above.at(-1);
  const ways = [
    '--header 0 if there are no headings',
    ...(rival ? [`--header ${rival.place} if they are "${excerpt(filledCells(rival).join(', '))}"`] : []),
    `or --header ${header.place} if these are`,
  ];
  return new Undecided(
    faultAt(about, header.place, verdict.cause).message,
    `Give ${ways.join(', ')}.`,
    'header',
    [...(rival ? [rival] : []), header].map((row) => ({
      place: row.place,
      text: filledCells(row).join(', '),
    })),
  );
}
