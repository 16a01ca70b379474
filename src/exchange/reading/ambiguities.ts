// Finds the columns that can be read as numbers or dates, but may hold codes. They stay text unless the user says
// otherwise.
import { excerpt, grouped } from '../../base/wording.ts';
import { subjectOf } from '../sources/heading-words.ts';
import type { Source } from '../sources/source.ts';
import type { ColumnSurvey } from './column-survey.ts';
import type { Ambiguity } from './digit-patterns.ts';

/** Matches three short parts, as in the sort code 20-11-45 or the version 2024.1.2. */
const CODE_LIKE_DATE = /^\d\d?([-.])\d\d?\1\d\d$|^\d{4}\.\d\d?\.\d\d?$/;

/** Gives the reason why a column that reads as numbers may hold codes, if there is one. */
export function numberAmbiguity(source: Source, index: number, own: ColumnSurvey): Ambiguity | undefined {
  if (own.longCode) return { example: own.longCode, meaning: 'an account or phone number' };
  if (own.statesNumber) return undefined;
  return own.digitPatterns.ambiguity(subjectOf(source.headings[index] ?? ''), source.reading.decimal);
}

/** Gives the reason why a column that reads as dates may hold codes, if there is one. */
export function dateAmbiguity(source: Source, index: number, own: ColumnSurvey): Ambiguity | undefined {
  const { first, dates } = own;
  if (!first || own.hasTime || !CODE_LIKE_DATE.test(first.text)) return undefined;
  const heading = source.headings[index] ?? '';
  const subject = subjectOf(heading);
  // A column that is headed "Release" holds dates as often as versions, so only points make it ambiguous.
  const isCode = subject === 'code' || (subject === 'version' && first.text.includes('.'));
  // Those who write dates with points put the day first, so 10.15.20 is more likely to be a version.
  const isOddlyOrdered =
    /^\d\d\./.test(first.text) &&
    !source.reading.dates &&
    !/dat[eau]|day/i.test(heading) &&
    dates.every(({ style, misfit }) => style === 'mdy' || misfit);
  return isCode || isOddlyOrdered ? { example: first, meaning: 'a version number or a code' } : undefined;
}

/** Gives the flag that sets a column's type. A heading that a shell would split is replaced by the column's number. */
export function typeFlag({ headings }: Source, index: number, type: 'text' | 'number' | 'date'): string {
  const heading = headings[index] ?? '';
  const isAlone = headings.filter((other) => other.toUpperCase() === heading.toUpperCase()).length === 1;
  return `--type ${isAlone && /^\p{L}[\p{L}\d_]*$/u.test(heading) ? heading : index + 1}=${type}`;
}

/** Words an ambiguity as a clause that names the value and its place. */
export function ambiguityText({ unit }: Source, { example, meaning }: Ambiguity): string {
  return `"${excerpt(example.text)}" in ${unit} ${grouped(example.place)} may be ${meaning}`;
}
