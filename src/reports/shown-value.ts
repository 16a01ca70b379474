import { parseDecimal } from '../base/decimal.ts';
import { shownCell, type Cell, type Column, type Heading } from '../engine/rows/columns.ts';
import type { Rules } from '../query/rules.ts';
import { pictured } from '../query/values/picture.ts';

/** The texts of so many values of one column are remembered. */
const MOST_REMEMBERED = 16_384;

/** Sets apart the thousands of a number that has decimals. Whole numbers are as often codes, and are left alone. */
function withThousands(text: string, { point, separator }: Rules): string {
  const at = text.indexOf(point);
  if (at < 0) return text;
  const mark = separator === point ? (point === ',' ? '.' : ',') : separator;
  const firstDigit = text.startsWith('-') ? 1 : 0;
  let [end, rest] = [at, text.slice(at)];
  for (; end - 3 > firstDigit; end -= 3) rest = mark + text.slice(end - 3, end) + rest;
  return text.slice(0, end) + rest;
}

/** Gives a cell as a report shows it. A number that its picture cannot hold is shown in full without it. */
export function shownFigure(cell: Cell, heading: Heading, rules: Rules, picture?: string): string {
  if (cell === null || heading.type !== 'N') return shownCell(cell, heading, rules);
  if (picture === undefined) return withThousands(shownCell(cell, heading, rules), rules);
  const digits = { exact: () => parseDecimal(cell)!, decimals: heading.decimals };
  const isCut = /^@\S*S\d/i.test(picture);
  const inPicture = isCut ? undefined : pictured({ type: 'N', value: Number(cell) }, picture, rules, digits);
  if (inPicture !== undefined && (/\d/.test(inPicture) || !inPicture.includes('*'))) return inPicture.trim();
  return withThousands(shownCell(cell, heading, rules), rules);
}

/** Gives a column's value in the current row, as a report shows it. */
export function shownValue(column: Column, rules: Rules, picture?: string): string {
  const { type, expression } = column;
  const cell = column.cell();
  if (cell !== null && picture !== undefined && type !== 'N')
    return pictured({ type, value: expression.value()! }, picture, rules).trimEnd();
  return shownFigure(cell, column, rules, picture);
}

/** Gives `shownValue` for row after row. A field's dates and small numbers repeat, so their texts are remembered. */
export function valueFormatter(column: Column, rules: Rules, picture?: string): () => string {
  const { source, value } = column.expression;
  const show = (): string => shownValue(column, rules, picture);
  // A longer number may have more digits than its double does.
  const isCached =
    source && (column.type === 'D' || (source.field.type === 'N' && source.field.length <= 15));
  if (!isCached) return show;
  const texts = new Map<unknown, string>();
  return () => {
    // A zero may stand for a blank, which is shown differently. Where the values do not repeat, none is looked up.
    const found = texts.size < MOST_REMEMBERED && value();
    if (!found) return show();
    return texts.get(found) ?? texts.set(found, show()).get(found)!;
  };
}
