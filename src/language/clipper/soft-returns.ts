// Clipper's editor stores byte 141 and a line feed where it has wrapped a line. That pair is called a soft return.
import { ifPossible } from '../../base/user-error.ts';
import { characterIn } from '../../query/functions/text-shaping.ts';
import type { Machine } from '../machine.ts';

const SOFT_MARK = 141;

/** Gives the characters that byte 141 stands for in the program's own text and in that of its open tables. */
export function softMarksOf({ codePage, sourcePage, areas }: Machine): string {
  const pages = new Set([codePage, sourcePage, ...areas.open.map(({ table }) => table.codePage)]);
  return Array.from(pages, (page) => ifPossible(() => characterIn(SOFT_MARK, page)) ?? '').join('');
}

/** Puts other text in place of the hard returns and the soft ones. */
export function withReturns(machine: Machine, text: string, hard: string, soft: string): string {
  const marks = softMarksOf(machine);
  return text.replace(/([^\n]?)\n/g, (_, before: string) =>
    before !== '' && marks.includes(before) ? soft : (before === '\r' ? '' : before) + hard,
  );
}
