// This file lays a condition out as an outline, in which a line that holds a condition has that one's lines under it.
import { conditionOf, deleteLine, linesOf, type Lines } from './lines.ts';
import type { Connector, LineGroup, Notation } from './notation.ts';

/** A notation that also knows which lines hold a condition of their own. */
export interface OutlineNotation extends Notation {
  readonly groupOf: (text: string) => LineGroup | undefined;
}

/** One row of an outline. */
export interface OutlineRow {
  /** These are the indexes of the lines that hold this one, from the outermost, and then its own. */
  readonly path: readonly number[];
  readonly text: string;
  readonly group: LineGroup | undefined;
  /** The lines that hold this one each speak of one record of these tables. */
  readonly inHand: readonly string[];
  readonly opens: number;
  /** What ends a line is shown on the last row under it. */
  readonly closes: number;
  /** This is the connector that ends the row, with the path of the line that it belongs to. */
  readonly end: { readonly connector: Connector; readonly path: readonly number[] } | undefined;
}

/** Gives the rows of an outline, from the top. */
export function outlineOf(
  lines: Lines,
  notation: OutlineNotation,
  above: Pick<OutlineRow, 'path' | 'inHand'> = { path: [], inHand: [] },
): OutlineRow[] {
  return lines.flatMap(({ text, opens, closes, connector }, index) => {
    const [group, path] = [notation.groupOf(text), [...above.path, index]];
    const inHand = [...above.inHand, ...(group?.alias ? [group.alias] : [])];
    const rows: OutlineRow[] = [
      { path, text, group, inHand: above.inHand, opens, closes: 0, end: undefined },
      ...outlineOf(linesOf(group?.condition ?? '', notation), notation, { path, inHand }),
    ];
    const last = rows.pop()!;
    const end = index < lines.length - 1 ? { connector, path } : undefined;
    return [...rows, { ...last, closes: last.closes + closes, end }];
  });
}

/** Gives the lines that the line at `path` holds. The empty path gives the outermost lines. */
export function linesUnder(root: Lines, path: readonly number[], notation: OutlineNotation): Lines {
  return path.reduce(
    (lines, index) => linesOf(notation.groupOf(lines[index]!.text)!.condition, notation),
    root,
  );
}

/** Gives the outermost lines, after those that the line at `path` holds have been replaced. */
export function withLinesUnder(
  root: Lines,
  [index, ...rest]: readonly number[],
  lines: Lines,
  notation: OutlineNotation,
): Lines {
  if (index === undefined) return lines;
  const group = notation.groupOf(root[index]!.text)!;
  const inner = withLinesUnder(linesOf(group.condition, notation), rest, lines, notation);
  const text = group.withCondition(conditionOf(inner, notation));
  return text === '' ? deleteLine(root, index) : root.with(index, { ...root[index]!, text });
}
