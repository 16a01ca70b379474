// The lines of each block are linked, so that a jump costs nothing and lines that are skipped are never read.
import type { Place } from '../errors.ts';
import type { Steps } from '../steps.ts';
import { leadingWords, nameAmong } from './keywords.ts';
import type { CheckedLine } from './preprocess.ts';

/** A line of a routine, with its links to the other lines of its block. */
export interface Line extends Place {
  readonly textLines?: string[];
  fault?: string | undefined;
  readonly isExpression?: boolean;
  /** The line's keyword in full, if it opens, divides, leaves or closes a block. */
  role?: string | undefined;
  /**
   * This and the next two are indexes among the routine's lines: of the block's first line, its next branch, and
   * its last line.
   */
  start?: number;
  branch?: number;
  end?: number;
  /** The line's statement, which is made when the line is first reached. */
  statement?: Statement;
}

/** Runs one statement. It gives steps if it may have to wait, and else has done its work when it returns. */
export type Statement = () => void | Steps;

interface Shape {
  readonly branches: readonly string[];
  readonly closer: string;
  readonly isLoop?: true;
}

const SHAPES: Readonly<Record<string, Shape>> = {
  IF: { branches: ['ELSEIF', 'ELSE'], closer: 'ENDIF' },
  'DO CASE': { branches: ['CASE', 'OTHERWISE'], closer: 'ENDCASE' },
  'DO WHILE': { branches: [], closer: 'ENDDO', isLoop: true },
  FOR: { branches: [], closer: 'ENDFOR', isLoop: true },
  SCAN: { branches: [], closer: 'ENDSCAN', isLoop: true },
  DO: { branches: [], closer: 'UNTIL', isLoop: true },
  WITH: { branches: [], closer: 'ENDWITH' },
  'BEGIN SEQUENCE': { branches: ['RECOVER'], closer: 'END SEQUENCE' },
  TRY: { branches: ['CATCH', 'FINALLY'], closer: 'ENDTRY' },
};

const SPELLINGS: Readonly<Record<string, string>> = {
  WHILE: 'DO WHILE',
  NEXT: 'ENDFOR',
  ENDSEQUENCE: 'END SEQUENCE',
};
const INNER = Object.values(SHAPES).flatMap(({ branches, closer }) => [...branches, closer]);
const ROLES = [...Object.keys(SHAPES), ...INNER, ...Object.keys(SPELLINGS), 'END', 'LOOP', 'EXIT'];

function roleOf({ text, isExpression }: Line): string | undefined {
  const role = isExpression ? undefined : nameAmong(leadingWords(text), ROLES);
  return role === 'DO' && text.length > 2 ? undefined : role && (SPELLINGS[role] ?? role);
}

interface OpenBlock {
  readonly shape: Shape;
  /** The indexes of the block's first line and of its branches. */
  readonly heads: number[];
  /** The indexes of the LOOP and EXIT lines that belong to the block. */
  readonly leavers: number[];
}

function ownerOf(role: string): string {
  const [opener] =
    Object.entries(SHAPES).find(([, { branches, closer }]) => role === closer || branches.includes(role)) ??
    [];
  return opener ?? (role === 'END' ? 'block' : 'loop');
}

/** Words the error for a line whose block is never closed. */
export function missingCloser({ role }: Line): string {
  return `This ${role} has no ${(SHAPES[role!] ?? SHAPES[ownerOf(role!)] ?? SHAPES['DO WHILE']!).closer}. Add one.`;
}

/**
 * Tells whether a line opens a block that is never closed. dBASE let the end of a program close its blocks, so
 * such a block fails only if it must be left.
 */
export function isUnclosed({ role, end }: Line): boolean {
  return role !== undefined && role in SHAPES && end === undefined;
}

function startsWith({ text }: CheckedLine, command: string): boolean {
  return nameAmong(leadingWords(text), [command]) !== undefined;
}

/** Links the lines of a routine into blocks. A line that belongs to no block gets a fault. */
export function linkBlocks(sources: readonly CheckedLine[]): Line[] {
  const lines = linkLines(sources, (line) =>
    /^END\s/i.test(line.text) && startsWith(line, 'END TRANSACTION') ? undefined : roleOf(line),
  );
  // Any remark may follow END, so a line such as END trans still closes a block that nothing else would close.
  const isRemark = lines.some(isUnclosed) && !lines.some((line) => startsWith(line, 'BEGIN TRANSACTION'));
  return isRemark ? linkLines(sources, roleOf) : lines;
}

function linkLines(sources: readonly CheckedLine[], findRole: (line: Line) => string | undefined): Line[] {
  const lines: Line[] = sources.map((line) => ({ ...line }));
  const open: OpenBlock[] = [];
  for (const [index, line] of lines.entries()) {
    const role = (line.role = findRole(line));
    if (role === undefined) continue;
    const isLeaver = role === 'LOOP' || role === 'EXIT';
    const block = open.findLast(({ shape }) =>
      isLeaver ? shape.isLoop : role === 'END' || shape.closer === role || shape.branches.includes(role),
    );
    if (role in SHAPES) open.push({ shape: SHAPES[role]!, heads: [index], leavers: [] });
    else if (!block) line.fault ??= `This ${role} belongs to no ${ownerOf(role)}. Check the lines above it.`;
    else if (isLeaver) block.leavers.push(index);
    else {
      open.length = open.indexOf(block) + 1;
      lines[block.heads.at(-1)!]!.branch = index;
      line.start = block.heads[0];
      block.heads.push(index);
      if (block.shape.branches.includes(role)) continue;
      line.role = open.pop()!.shape.closer;
      for (const member of [...block.heads, ...block.leavers]) lines[member]!.end = index;
    }
  }
  return lines;
}
