import { parseDecimal } from '../data/decimal.ts';
import type { Rules } from '../query/rules.ts';
import { pictured } from '../query/values/picture.ts';
import { shownCell, withoutSoftBreaks, type Cell, type Column, type Heading } from '../workspace/columns.ts';

/** Amounts have their thousands set apart. Whole numbers are as often codes, and do not. */
function withThousands(text: string, { point, separator }: Rules): string {
  const at = text.indexOf(point);
  if (at < 0) return text;
  const mark = separator === point ? (point === ',' ? '.' : ',') : separator;
  return text.slice(0, at).replace(/\B(?=(\d{3})+$)/g, mark) + text.slice(at);
}

/** A number that its picture cannot hold is shown in full without it. */
export function shownFigure(cell: Cell, heading: Heading, rules: Rules, picture?: string): string {
  if (cell === null || heading.type !== 'N') return shownCell(cell, heading, rules);
  const digits = { exact: () => parseDecimal(cell)!, decimals: heading.decimals };
  const isCut = /^@\S*S\d/i.test(picture ?? '');
  const inPicture =
    picture === undefined || isCut
      ? undefined
      : pictured({ type: 'N', value: Number(cell) }, picture, rules, digits);
  if (inPicture !== undefined && (/\d/.test(inPicture) || !inPicture.includes('*'))) return inPicture.trim();
  return withThousands(shownCell(cell, heading, rules), rules);
}

/** The value in the row in hand. */
export function shownValue(column: Column, rules: Rules, picture?: string): string {
  const { type, expression } = column;
  const cell = column.cell();
  if (cell !== null && picture !== undefined && type !== 'N')
    return pictured({ type, value: expression.value()! }, picture, rules).trimEnd();
  const text = shownFigure(cell, column, rules, picture);
  return expression.source?.field.kind.isMemo
    ? withoutSoftBreaks(text, expression.source.area.table.codePage)
    : text;
}
