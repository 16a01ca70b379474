import type { Grid } from '../folder/overview/overview-grids.ts';
import type { Settings } from '../workspace/settings.ts';
import { rowPrinter, type FormatOptions } from './print-rows.ts';

/** Prints rows of text and whole numbers in the format that the flags ask for. */
export function printGrid({ headings, rows }: Grid, options: FormatOptions, settings: Settings): void {
  const printer = rowPrinter(headings, options, settings);
  for (const row of rows) printer.row(row.map((cell) => (cell === null ? null : String(cell))));
  printer.end();
}
