// This file sums up the faults of a check by their causes.
import type { UserError } from '../../base/user-error.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Place } from '../errors.ts';

/** A line that would stop a run, with the error that it would give. */
export interface Fault {
  readonly line: Place;
  readonly error: UserError;
}

/** One cause, with the number of lines and of files that it stops, and the first of those lines. */
export interface Cause {
  readonly text: string;
  readonly lineCount: number;
  readonly fileCount: number;
  readonly first: Place;
}

/** A cause is the first sentence of an error. Where that does not name what is wrong, the command's word is added. */
function causeOf({ line, error }: Fault): string {
  const [sentence = ''] = reasonOf(error).split(/(?<=\.)\s+(?=[A-Z])|\n/);
  const isVague = error.kind === 'syntax';
  return isVague ? `${/^(SET\s+\w+|\w+|\S)/i.exec(line.text)?.[0].toUpperCase()}: ${sentence}` : sentence;
}

/** Groups faults by cause, with the commonest first. */
export function causesOf(faults: readonly Fault[]): Cause[] {
  const groups = new Map<string, Fault[]>();
  for (const fault of faults) {
    const key = causeOf(fault).toUpperCase();
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(fault);
  }
  return [...groups.values()]
    .map((group) => ({
      text: causeOf(group[0]!),
      lineCount: group.length,
      fileCount: new Set(group.map(({ line }) => line.path)).size,
      first: group[0]!.line,
    }))
    .sort((a, b) => b.lineCount - a.lineCount || b.fileCount - a.fileCount);
}
