// Text that a spreadsheet would run as a formula is guarded by an apostrophe in front. Such text gets one even if it
// starts with an apostrophe already, so that an import can always take the guard off again.

/** A plain number, such as -5 in a text field, is not run as a formula. */
const FORMULA = /^'*(?:(?![+-]?\d*\.?\d*$)\s*[=+\-@]|[\t\r])/;

/** Says whether a text needs the apostrophe. */
export function needsGuard(text: string): boolean {
  return FORMULA.test(text);
}

/** Takes off the apostrophe that an export put on. */
export function withoutGuard(text: string): string {
  return text.startsWith("'") && needsGuard(text.slice(1)) ? text.slice(1) : text;
}
