// A workbook can hold a phone or account number as a number, and keep its zeros and hyphens in the cell's format.

const DIGIT_PLACES = /[0#]/g;

function laidOut(digits: string, pattern: string): string {
  let unused = digits.length - pattern.match(DIGIT_PLACES)!.length;
  const extra = digits.slice(0, Math.max(0, unused));
  const filled = pattern.replace(DIGIT_PLACES, (place) => digits[unused++] ?? (place === '0' ? '0' : ''));
  return (extra + filled).trim();
}

/** For a format such as 000-00-0000 or (###) ###-####, gives a function that spells a whole number as it is shown. */
export function codeSpeller(format: string): ((value: number) => string) | undefined {
  const patterns = format
    .replace(/\[[^\]]*\]|["\\]/g, '')
    .split(';')
    .filter((pattern) => /^[-0#()+ /]+$/.test(pattern) && /[0#]-[0#]|00 00/.test(pattern));
  if (patterns.length === 0) return undefined;
  return (value) => {
    const digits = String(value);
    const fitting = patterns.find((pattern) => pattern.match(DIGIT_PLACES)!.length >= digits.length);
    return laidOut(digits, fitting ?? patterns.at(-1)!);
  };
}
