// A finding is one piece of damage, in the words that the user reads before agreeing to a repair.
import { counted, grouped, listed } from '../../../base/wording.ts';

/** Names the part of a table that a finding is about. */
export type DamagedPart = 'Header' | 'Record count' | 'Records' | 'Memos' | 'Index' | 'Code page';

/** Describes one piece of damage, what a repair does about it, and what that costs. Each text is whole sentences. */
export interface Finding {
  readonly part: DamagedPart;
  readonly found: string;
  readonly remedy: string;
  /** This is absent if nothing is lost. */
  readonly loss?: string | undefined;
  /** True if a repair cannot mend this. `remedy` then says what the user can do. */
  readonly isLeft?: true | undefined;
  /** The first record that is concerned, by the number that it has after the repair. */
  readonly recno?: number | undefined;
}

const MOST_RANGES = 12;
const LONGEST_QUOTE = 100;

/** Words a run of records, such as "record 7" or "records 7 to 9". */
export function recordRange(first: number, count: number): string {
  return count === 1
    ? `record ${grouped(first)}`
    : `records ${grouped(first)} to ${grouped(first + count - 1)}`;
}

/** Gathers rising record numbers, and words them as runs. */
export class RecordRuns {
  count = 0;
  private readonly runs: { readonly first: number; last: number }[] = [];

  get first(): number | undefined {
    return this.runs[0]?.first;
  }

  /** This is a text such as "records 1 to 4, 9 and 30 others". */
  get text(): string {
    const others = this.runs.reduce((rest, { first, last }) => rest - (last - first + 1), this.count);
    const words = this.runs.map(
      ({ first, last }) => grouped(first) + (last > first ? ` to ${grouped(last)}` : ''),
    );
    const all = others > 0 ? [...words, counted(others, 'other')] : words;
    return `${this.count === 1 ? 'record' : 'records'} ${listed(all, 'and')}`;
  }

  add(recno: number): void {
    const run = this.runs.at(-1);
    this.count++;
    if (run?.last === recno - 1) run.last = recno;
    else if (this.runs.length < MOST_RANGES) this.runs.push({ first: recno, last: recno });
  }
}

/** Gives the readable part of some text in quotes, or undefined if none of it is readable. */
export function quoted(text: string): string | undefined {
  const readable = text.replace(/[\p{Cc}\s]+/gu, ' ').trim();
  return readable === ''
    ? undefined
    : `"${readable.slice(0, LONGEST_QUOTE)}${readable.length > LONGEST_QUOTE ? '...' : ''}"`;
}
