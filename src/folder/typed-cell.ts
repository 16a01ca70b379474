import { shownCell, type Cell, type Heading } from '../engine/rows/columns.ts';
import type { Rules } from '../query/rules.ts';

/** A value that carries its own type, since one column of a search or a comparison holds values of many fields. */
export interface TypedCell {
  readonly cell: Cell;
  readonly heading: Heading;
}

const TEXT: Heading = { name: '', type: 'C' };
const WHOLE_NUMBER: Heading = { name: '', type: 'N', decimals: 0 };

/** Makes a cell of some text. No text gives NULL. */
export function textCell(text: string | undefined): TypedCell {
  return { cell: text ?? null, heading: TEXT };
}

/** Makes a cell of a whole number. No number gives NULL. */
export function numberCell(number: number | undefined): TypedCell {
  return { cell: number === undefined ? null : String(number), heading: WHOLE_NUMBER };
}

/** Gives a cell as people read it, under their settings. */
export function shownText({ cell, heading }: TypedCell, rules: Rules): string {
  return shownCell(cell, heading, rules);
}
