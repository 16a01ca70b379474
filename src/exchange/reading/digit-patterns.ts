// Tells amounts from addresses, versions, accounts and phone numbers, by how a whole column is written.
import type { Subject } from '../sources/heading-words.ts';
import type { DecimalMark } from '../sources/source.ts';
import { CURRENCY } from './numbers.ts';

/** A value that a message can quote, with the number of its line, row or record. */
export interface Example {
  readonly text: string;
  readonly place: number;
}

/** The reason why a column that could be read as numbers or dates may hold neither. */
export interface Ambiguity {
  readonly example: Example;
  /** What the example may be instead. The words follow "may be" in a message. */
  readonly meaning: string;
  /** True if the values are so unlike amounts that not even a numeric field is reason enough to take them. */
  readonly isStrong?: boolean;
}

const GROUPED = /^\+?(\d{1,3})([., \u00a0\u202f'’])\d{2,3}(?:\2\d{2,3})*$/;
const ADDRESS = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;
const VERSION = /^\d{1,2}\.(?:0|[1-9]\d?)$/;
const FEW_PARTS = /^\d+\.\d+$/;

/** Each of these is a number by itself, but a column of nothing else is more likely to be a list of codes. */
const CODE_PATTERNS = [
  {
    pattern: /^\+\d+$|^\+\d{1,3}(?:\.\d{9,}|(?:[. ]\d{3}){2,})$/,
    meaning: 'a phone number or dialling code',
  },
  { pattern: /^\(\d+\)$|^\d+-$/, meaning: 'a code' },
  { pattern: /^\d+E[-+]\d+$/, meaning: 'a part number' },
] as const;

/**
 * Collects how a column's numbers are written. Give it only values that can be read as numbers, and none that the file
 * itself marks as a number.
 */
export class DigitPatterns {
  private first: Example | undefined;
  private codePatterns: readonly (typeof CODE_PATTERNS)[number][] = CODE_PATTERNS;
  /** True once a value has a currency sign, a minus, or groups and decimals both. No code is written so. */
  private showsAmount = false;
  private firstGrouped: Example | undefined;
  private firstWithPoint: Example | undefined;
  private separator = '';
  /** The numbers of three-digit groups that the whole numbers have, or would have. */
  private readonly groupCounts = new Set<number>();
  private hasShortFirstGroup = false;
  private areAllRound = true;
  private readonly counts = { values: 0, grouped: 0, addresses: 0 };
  /** Holds the values for as long as all are like 1.9 or 1.10. There are only some ten thousand such values. */
  private versions: Map<string, Example> | undefined = new Map();

  see(example: Example): void {
    if (this.showsAmount) return;
    const { text } = example;
    this.first ??= example;
    this.counts.values++;
    if (this.codePatterns.length > 0)
      this.codePatterns = this.codePatterns.filter(({ pattern }) => pattern.test(text));
    if (this.versions && !VERSION.test(text)) this.versions = undefined;
    this.versions?.set(text, example);
    if (/^\d+$/.test(text)) {
      if (text !== '0') this.groupCounts.add(Math.ceil(text.length / 3));
      return;
    }
    if (!this.firstWithPoint && FEW_PARTS.test(text)) this.firstWithPoint = example;
    const [, firstGroup, separator] = (/\D\d{3}$/.test(text) && GROUPED.exec(text)) || [];
    if (firstGroup && separator) this.seeGroups(example, firstGroup, separator);
    else this.showsAmount = CURRENCY.test(text) || /^[-−–]|\d\D\d{3}[.,]\d|^\(.*\d[.,]\d/.test(text);
  }

  /** Tells whether the digits of further values like this one, which was just seen, no longer matter. */
  goesByShapeOf(text: string): boolean {
    return this.showsAmount || (!this.versions && !/^\d{1,3}\.\d{3}$/.test(text));
  }

  /** Counts so many more values whose digits do not matter. */
  seeAgain(count: number): void {
    if (!this.showsAmount) this.counts.values += count;
  }

  /**
   * Gives the reason why the column may not hold amounts, if there is one. `mark` is the decimal mark that the user has
   * given, which also says what divides thousands.
   */
  ambiguity(subject: Subject | undefined, mark: DecimalMark | undefined): Ambiguity | undefined {
    if (this.showsAmount || !this.first) return undefined;
    const { firstGrouped, firstWithPoint } = this;
    if (firstGrouped && this.counts.addresses >= this.counts.grouped / 2 && subject !== 'amount')
      return { example: firstGrouped, meaning: 'a network address', isStrong: true };
    if (subject === 'amount') return undefined;
    const telltale = this.telltaleVersion();
    if (firstWithPoint && (telltale || subject === 'version'))
      return {
        example: telltale ?? firstWithPoint,
        meaning: 'a version number',
        isStrong: telltale !== undefined && subject !== undefined,
      };
    const [code] = this.codePatterns;
    if (code) return { example: this.first, meaning: code.meaning };
    return firstGrouped && this.mayGroupsBeCodes(subject !== undefined, mark)
      ? { example: firstGrouped, meaning: 'an account, phone or version number' }
      : undefined;
  }

  private seeGroups(example: Example, firstGroup: string, separator: string): void {
    const { text } = example;
    this.firstGrouped ??= example;
    this.separator = separator;
    this.groupCounts.add(text.split(separator).length);
    this.hasShortFirstGroup ||= firstGroup.length < 3;
    this.areAllRound &&= text.endsWith('000');
    this.counts.grouped++;
    if (ADDRESS.test(text)) this.counts.addresses++;
  }

  /** Finds a value such as 1.10 in a column that also has 1.1 or 1.9, which suggests version numbers. */
  private telltaleVersion(): Example | undefined {
    const { versions } = this;
    return [...(versions?.values() ?? [])].find(
      ({ text }) =>
        /\.[1-9]0$/.test(text) &&
        (versions!.has(text.slice(0, -1)) ||
          (text.endsWith('.10') && versions!.has(text.replace(/10$/, '9')))),
    );
  }

  /**
   * Says whether grouped digits may be codes. Amounts differ in size or are round, whereas codes all have one length.
   */
  private mayGroupsBeCodes(isHeadedAsCode: boolean, mark: DecimalMark | undefined): boolean {
    const { separator, groupCounts } = this;
    const most = Math.max(...groupCounts);
    const isMark = separator === '.' || separator === ',';
    // Codes are divided by points and blanks. The other signs are seldom seen outside amounts.
    const isUsualInCodes = separator === '.' || separator === ' ';
    // With one point or comma the value may have decimals, which is another question.
    if (isMark && most <= 2)
      return isHeadedAsCode && separator === '.' && this.counts.grouped === this.counts.values;
    if (isHeadedAsCode && (isUsualInCodes || groupCounts.size === 1)) return true;
    if (groupCounts.size > 1 || this.areAllRound || (isMark && mark !== undefined)) return false;
    return (isUsualInCodes && most > 2) || !this.hasShortFirstGroup;
  }
}
