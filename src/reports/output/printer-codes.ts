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
