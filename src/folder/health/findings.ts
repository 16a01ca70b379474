// This file gathers what a check of a folder finds, and puts it in order.
import { counted } from '../../base/wording.ts';
import type { TableFile } from '../folder-tables.ts';

/** Lists the kinds of finding, worst first. All but notes are faults. */
export const LEVELS = ['unreadable', 'damage', 'index', 'rule', 'note'] as const;

/** Says how bad a finding is. A broken `rule` may be a duplicate key, or a record with no parent. */
export type Level = (typeof LEVELS)[number];

/** One thing that is wrong or unusual, perhaps in one record. */
export interface Problem {
  readonly text: string;
  readonly recno?: number | undefined;
  readonly field?: string | undefined;
}

/** The problems of one table that have the same level and the same next step. */
export interface Finding {
  readonly table: TableFile;
  readonly level: Level;
  /** This says what to do next. It is empty for a note that calls for nothing. */
  readonly step: string;
  /** These are the first problems, and `count` is the number of them all. */
  readonly problems: Problem[];
  count: number;
}

/** Notes one problem of a table. */
export type ReportProblem = (level: Level, problem: Problem, step: string) => void;

/** A table that is damaged all through has a problem in every record, and nobody reads them all. */
const MOST_KEPT = 1000;

/** Holds the findings for the tables of a folder. */
export class Findings {
  private readonly all = new Map<string, Finding>();

  /** Gives the function that takes the problems of one table. */
  reporterFor(table: TableFile): ReportProblem {
    return (level, problem, step) => {
      const name = [table.path, level, step].join('\0');
      const finding = this.all.get(name) ?? { table, level, step, problems: [], count: 0 };
      this.all.set(name, finding);
      if (finding.count++ < MOST_KEPT) finding.problems.push(problem);
    };
  }

  /** Lists the findings by their levels, and within a level those with the most problems first. */
  worstFirst(): Finding[] {
    return [...this.all.values()].sort(
      (a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level) || b.count - a.count,
    );
  }
}

/** Gives a finding's first problems. If there are more than `most`, a last one counts the rest. */
export function problemsOf({ problems, count }: Finding, most = MOST_KEPT): Problem[] {
  const first = problems.slice(0, most);
  return count > first.length
    ? [
        ...first,
        {
          text: `There ${count - first.length === 1 ? 'is' : 'are'} ${counted(count - first.length, 'more problem')} of this kind.`,
        },
      ]
    : first;
}

/** Lists the paths of the tables that have a fault. */
export function faultyTables(findings: readonly Finding[]): Set<string> {
  return new Set(findings.flatMap(({ level, table }) => (level === 'note' ? [] : table.path)));
}
