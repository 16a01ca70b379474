// Tells amounts from addresses, versions, accounts and phone numbers, by how a whole column is written.
import type { Subject } from '../sources/heading-words.ts';
import type { DecimalMark } from '../sources/source.ts';
import { CURRENCY } from './numbers.ts';

export interface Example {
  readonly text: string;
  readonly place: number;
}

/** Why a column that could be read as numbers or dates may hold neither. */
export interface Doubt {
  readonly example: Example;
  /** What the example may be, to follow "may be". */
  readonly meaning: string;
  /** True if the values are so unlike amounts that not even a numeric field is reason enough to take them. */
  readonly isStrong?: boolean;
}

const GROUPED = /^\+?(\d{1,3})([., \u00a0\u202f'’])\d{2,3}(?:\2\d{2,3})*$/;
const ADDRESS = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;
const VERSION = /^\d{1,2}\.(?:0|[1-9]\d?)$/;
const FEW_PARTS = /^\d+\.\d+$/;

/** Each of these is a number by itself, but a column of nothing else is more likely to be a list of codes. */
const CODE_FORMS = [
  { form: /^\+\d+$|^\+\d{1,3}(?:\.\d{9,}|(?:[. ]\d{3}){2,})$/, meaning: 'a phone number or dialling code' },
  { form: /^\(\d+\)$|^\d+-$/, meaning: 'a code' },
  { form: /^\d+E[-+]\d+$/, meaning: 'a part number' },
] as const;

/** Sees those values of a column that can be read as numbers, apart from any that the file says are numbers. */
export class DigitForms {
  private first: Example | undefined;
  private codeForms: readonly (typeof CODE_FORMS)[number][] = CODE_FORMS;
  /** True once a value has a currency sign, a minus, or groups and decimals both. No code is written so. */
  private showsAmount = false;
  private firstGrouped: Example | undefined;
  private firstWithPoint: Example | undefined;
  private separator = '';
  /** How many groups of three digits the whole numbers have, or would have. */
  private readonly groupCounts = new Set<number>();
  private hasShortFirstGroup = false;
  private areAllRound = true;
  private readonly counts = { values: 0, grouped: 0, addresses: 0 };
  /** The values, for as long as all are like 1.9 or 1.10. The form admits only some ten thousand. */
  private versions: Map<string, Example> | undefined = new Map();

  see(example: Example): void {
    if (this.showsAmount) return;
    const { text } = example;
    this.first ??= example;
    this.counts.values++;
    if (this.codeForms.length > 0) this.codeForms = this.codeForms.filter(({ form }) => form.test(text));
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

  /** `mark` is the decimal mark that the user has given, which also says what divides thousands. */
  doubt(subject: Subject | undefined, mark: DecimalMark | undefined): Doubt | undefined {
    if (this.showsAmount || !this.first) return undefined;
    const { firstGrouped, firstWithPoint } = this;
    if (firstGrouped && this.counts.addresses >= this.counts.grouped / 2 && subject !== 'amount')
      return { example: firstGrouped, meaning: 'a network address', isStrong: true };
    if (subject === 'amount') return undefined;
    const twin = this.twinVersion();
    if (firstWithPoint && (twin || subject === 'version'))
      return {
        example: twin ?? firstWithPoint,
        meaning: 'a version number',
        isStrong: twin !== undefined && subject !== undefined,
      };
    const [code] = this.codeForms;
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

  /** Finds a value such as 1.10 that stands beside 1.1 or 1.9. */
  private twinVersion(): Example | undefined {
    const { versions } = this;
    return [...(versions?.values() ?? [])].find(
      ({ text }) =>
        /\.[1-9]0$/.test(text) &&
        (versions!.has(text.slice(0, -1)) ||
          (text.endsWith('.10') && versions!.has(text.replace(/10$/, '9')))),
    );
  }

  /** Amounts differ in size or are round, where codes all have one length. */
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
