// This file gives the findings of a diagnosis as text to read, and as rows to browse.
import { counted } from '../../../base/wording.ts';
import { BLANK } from '../../../data/field.ts';
import type { ResultColumn, ResultValue } from '../../../data/result-table.ts';
import type { Diagnosis } from './diagnose.ts';
import type { Finding } from './finding.ts';

const MOST_DESCRIBED = 30;

/** These are the columns of the rows that `findingRow` gives. */
export const FINDING_COLUMNS: readonly ResultColumn[] = [
  { name: 'part', type: 'C' },
  { name: 'recno', type: 'N', decimals: 0 },
  { name: 'found', type: 'C' },
  { name: 'remedy', type: 'C' },
  { name: 'loss', type: 'C' },
];

/** Gives a finding as a row of `FINDING_COLUMNS`. */
export function findingRow({ part, recno, found, remedy, loss }: Finding): ResultValue[] {
  return [part, recno ?? BLANK, found, remedy, loss ?? ''];
}

/** Gives the lines that say what was found in one place, what would be done, and what would be lost. */
export function findingLines({ found, remedy, loss, isLeft }: Finding): string[] {
  if (isLeft) return [`Found:  ${found}`, `To do:  ${remedy}`];
  return [`Found:  ${found}`, `Repair: ${remedy}`, `Lost:   ${loss ?? 'Nothing.'}`];
}

/** Describes the findings, a paragraph for each. Of very many, those about records are cut short. */
export function findingsText({ findings }: Diagnosis, whereAllAre: string): string {
  const hidden = new Set(findings.filter(({ part }) => part === 'Records').slice(MOST_DESCRIBED));
  const paragraphs = findings.filter((one) => !hidden.has(one)).map((one) => findingLines(one).join('\n'));
  const more =
    hidden.size > 0
      ? [`The records are damaged in ${counted(hidden.size, 'more place')}. ${whereAllAre}`]
      : [];
  return [...paragraphs, ...more].join('\n\n');
}
