// Text that a spreadsheet would run gets an apostrophe in front. So does such text that has one, so that it can be taken off again.

/** A plain number, such as -5 in a text field, is not run as a formula. */
const FORMULA = /^'*(?:(?![+-]?\d*\.?\d*$)\s*[=+\-@]|[\t\r])/;

export function needsGuard(text: string): boolean {
  return FORMULA.test(text);
}

export function withoutGuard(text: string): string {
  return text.startsWith("'") && needsGuard(text.slice(1)) ? text.slice(1) : text;
}
