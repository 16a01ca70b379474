// Old programs steer the printer with the escape codes of Epson's ESC/P and of Hewlett-Packard's PCL.

/* eslint-disable no-control-regex */
const ESCAPE_CODES =
  /\x1b(?:[&()*][a-z]?[\d.+\-a-z]*[A-Z@]|C\0[^]|[WSCxwkptrRUNAJlQ3!-][^]|[^])|[\0\x0e\x0f\x12\x14]/g;

/** Tells whether text holds codes that only a printer understands. */
export function hasPrinterCodes(text: string): boolean {
  return text.search(ESCAPE_CODES) >= 0;
}

/** Gives printed text without its codes, for showing it where there is no printer. */
export function withoutPrinterCodes(text: string): string {
  return text.replace(ESCAPE_CODES, '');
}

/** One place on a printed line: its character, and the codes that are sent just before it. */
export interface PrintedCell {
  readonly codes: string;
  readonly character: string;
}

/** Cuts a line into its places on the paper. The last cell has no character, and holds the codes that end the line. */
export function printedCells(line: string): PrintedCell[] {
  const cells: PrintedCell[] = [];
  let codes = '';
  // The pattern has one group, so plain text and codes alternate.
  for (const [index, part] of line.split(new RegExp(`(${ESCAPE_CODES.source})`)).entries()) {
    if (index % 2 === 1) codes += part;
    else
      for (const character of part) {
        cells.push({ codes, character });
        codes = '';
      }
  }
  return [...cells, { codes, character: '' }];
}
