// Finds out what one column's values can be read as, by trying every one of them.
import { composed } from '../../base/accents.ts';
import { isAsciiText } from '../../base/ascii.ts';
import { SECONDS_A_DAY } from '../../base/calendar.ts';
import { trimBlanks, type ValueType } from '../../base/value.ts';
import { speltFor } from '../../data/code-pages/accents.ts';
import { codePageNamed, type CodePage } from '../../data/code-pages/code-page.ts';
import { DATE_ORDERS, DECIMAL_MARKS, type DateOrder, type DecimalMark } from '../sources/source.ts';
import { DigitPatterns, type Example } from './digit-patterns.ts';
import { readLogical } from './logicals.ts';
import { NO_DATE, readMoment } from './moments.ts';
import { CURRENCY, isCode, readNumber, statedNumber } from './numbers.ts';

/**
 * One way of reading a column, such as day-month-year. `fitted` counts the values that it read, up to the first
 * `misfit`.
 */
export interface Reading<Style> {
  readonly style: Style;
  fitted: number;
  misfit?: Example;
  /** Holds, for each other reading, a value that the two read differently. */
  readonly clashes: Map<Style, Example>;
}

/** A reading of a column as numbers with one decimal mark. */
export interface NumberReading extends Reading<DecimalMark> {
  /** The most characters that a value has before the point. `decimals` is the most after it. */
  whole: number;
  decimals: number;
}

const FIRST_VALUES = 100;
const OF_DIGITS = /^[-+($€£]*\d[\d.,/ :-]*\)?$/;

function readingOf<Style>(style: Style): Reading<Style> {
  return { style, fitted: 0, clashes: new Map() };
}

/** Tries a value on each reading that has no misfit yet, records the outcome, and gives what each made of it. */
function tryReadings<Style, T>(
  readings: readonly Reading<Style>[],
  read: (style: Style) => T | undefined,
  example: Example,
): (T | undefined)[] {
  const values = readings.map(({ misfit, style }) => (misfit ? undefined : read(style)));
  readings.forEach((reading, index) => {
    if (values[index] === undefined) return void (reading.misfit ??= example);
    reading.fitted++;
    readings.forEach(({ style }, other) => {
      if (values[other] !== undefined && values[other] !== values[index] && !reading.clashes.has(style))
        reading.clashes.set(style, example);
    });
  });
  return values;
}

/**
 * Trims a cell's blanks and composes its accents. Some systems write an accent as a character of its own, which no old
 * code page holds.
 */
export function tidyText(cell: string): string {
  return trimBlanks(composed(cell));
}

/** Collects the facts about one column that decide its type and size. Call `see` with each of its cells. */
export class ColumnSurvey {
  first: Example | undefined;
  /** Counts the first values and those of them that are made of digits, and keeps one that is not. */
  readonly start: { count: number; ofDigits: number; other?: Example } = { count: 0, ofDigits: 0 };
  hasNull = false;
  hasLines = false;
  fitsWestern = true;
  hasTime = false;
  /** True if some value would lose something by becoming a number, as 007 would. */
  hasCode = false;
  /** The first such value that has no zero in front, so that the user may not expect it to stay text. */
  longCode: Example | undefined;
  /** These say whether the source itself marks some value as text, and some value as a number. */
  statesText = false;
  statesNumber = false;
  /** These give the length of the longest value, in characters and in bytes of `page`. */
  characters = 0;
  bytes = 0;
  /** The words for true and false that were seen. It is undefined once a value is neither. */
  logicals: Set<string> | undefined = new Set();
  readonly digitPatterns = new DigitPatterns();
  readonly currencies = new Set<string>();
  readonly numbers = DECIMAL_MARKS.map((mark): NumberReading => ({
    ...readingOf(mark),
    whole: 1,
    decimals: 0,
  }));
  readonly dates = DATE_ORDERS.map((order): Reading<DateOrder> => readingOf(order));

  /** If `only` is given, the column's type is known, and no other is tried. */
  constructor(
    private readonly page: CodePage,
    readonly epoch: number,
    private readonly only?: ValueType,
  ) {}

  see(cell: string | null | undefined, stated: ValueType | undefined, place: number): void {
    this.hasNull ||= cell === null;
    if (!cell) return;
    this.measure(tidyText(cell));
    const text = cell.trim();
    if (text === '') return;
    const example = { text, place };
    const { only } = this;
    this.first ??= example;
    if (this.start.count < FIRST_VALUES) this.seeStart(example);
    this.statesText ||= stated === 'C';
    this.statesNumber ||= stated === 'N';
    if (this.logicals && readLogical(text) === undefined) this.logicals = undefined;
    this.logicals?.add(text.toLowerCase());
    if ((only ?? 'N') === 'N' && this.numbers.some(({ misfit }) => !misfit))
      this.seeNumber(example, stated === 'N');
    if ('DT'.includes(only ?? 'D') && this.dates.some(({ misfit }) => !misfit) && !NO_DATE.test(text))
      this.seeDate(example);
  }

  /** True once no reading but that as text is left, so that only the length of further values matters. */
  get isOnlyText(): boolean {
    return (
      !this.logicals && this.numbers.every(({ misfit }) => misfit) && this.dates.every(({ misfit }) => misfit)
    );
  }

  /** Tells, of a value that was just seen, whether further ones of its shape would do nothing but add to the counts. */
  goesByShapeOf(text: string): boolean {
    // Fourteen digits may or may not be a date with a time.
    const mayBeMoment = /^\d{14}$/.test(text) && this.dates.some(({ misfit }) => !misfit);
    const mayBeCode = this.numbers.some(({ misfit }) => !misfit) && !this.digitPatterns.goesByShapeOf(text);
    return this.start.count >= FIRST_VALUES && !mayBeMoment && !mayBeCode;
  }

  /** Counts so many more values, each of the shape of one for which `goesByShapeOf` was true. */
  seeAgain(count: number): void {
    if (count === 0) return;
    for (const readings of [this.numbers, this.dates])
      for (const reading of readings) if (!reading.misfit) reading.fitted += count;
    if (this.numbers.some(({ misfit }) => !misfit)) this.digitPatterns.seeAgain(count);
  }

  private seeStart(example: Example): void {
    this.start.count++;
    if (OF_DIGITS.test(example.text)) this.start.ofDigits++;
    else this.start.other ??= example;
  }

  private measure(text: string): void {
    const isAscii = isAsciiText(text);
    this.characters = Math.max(this.characters, text.length);
    this.bytes = Math.max(
      this.bytes,
      isAscii
        ? text.length
        : ((this.page.encode(text) ?? this.page.encode(speltFor(this.page, text)))?.length ?? text.length),
    );
    this.fitsWestern &&= isAscii || codePageNamed('cp1252').encode(text) !== undefined;
    this.hasLines ||= text.includes('\n') || text.includes('\r');
  }

  private seeNumber(example: Example, isStated: boolean): void {
    const { text } = example;
    const values = tryReadings(
      this.numbers,
      (mark) => (isStated ? statedNumber(text) : readNumber(text, mark)),
      example,
    );
    this.numbers.forEach((reading, index) => {
      const value = values[index] ?? '';
      const point = value.indexOf('.');
      reading.whole = Math.max(reading.whole, point < 0 ? value.length : point);
      reading.decimals = Math.max(reading.decimals, point < 0 ? 0 : value.length - point - 1);
    });
    if (!isStated) this.digitPatterns.see(example);
    if (!isStated && isCode(text)) {
      this.hasCode = true;
      if (!/^\D?0/.test(text)) this.longCode ??= example;
    }
    const currency = CURRENCY.exec(text)?.[0];
    if (currency) this.currencies.add(currency);
  }

  private seeDate(example: Example): void {
    const { text } = example;
    // An ISO date reads the same in every order.
    const same = text[4] === '-' ? readMoment(text, 'ymd', this.epoch) : undefined;
    const values = tryReadings(this.dates, (order) => same ?? readMoment(text, order, this.epoch), example);
    this.hasTime ||= values.some((moment) => moment !== undefined && moment % SECONDS_A_DAY !== 0);
  }
}
