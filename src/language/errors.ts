// An error in a program has a place, a chain of calls, and FoxPro's number for ERROR().
import { relative, resolve, sep } from 'node:path';
import { PlacedError, UserError } from '../base/user-error.ts';
import { counted, excerpt } from '../base/wording.ts';
import { ExpressionError, reasonOf } from '../query/expression-error.ts';

/** A line of a program: its file, its number and its text. */
export interface Place {
  /** The file's path. A line that was typed at the dot prompt has none. */
  readonly path: string | undefined;
  readonly number: number;
  readonly text: string;
}

const MOST_CALLERS = 12;
const OTHER_ERROR = 1098;

/** FoxPro's numbers for the errors that old programs test for, each with a pattern that fits our messages. */
const NUMBERS: readonly (readonly [RegExp, number])[] = [
  [/^There is no index or tag/, 1683],
  [/^There is no (table|program|index|report|file) |does not exist/, 1],
  [/^The alias .* in use/, 24],
  [/is open already/, 3],
  [/^There is no record/, 5],
  [/exists already/, 7],
  [/^There is no (variable|field)/, 12],
  [/^There is no work area/, 13],
  [/^There is no command/, 16],
  [/has no order/, 26],
  [/^There is no element/, 31],
  [/too large|does not fit: the field holds \d+ digits/, 39],
  [/^SKIP cannot go past the end/, 4],
  [/^SKIP cannot go past the start/, 38],
  [/^There has been no LOCATE/, 42],
  [/^There is no popup/, 165],
  [/^There is no menu/, 168],
  [/^There is no window/, 214],
  [/^No table is open/, 52],
  [/^There is no function/, 1],
  [/does not work on/, 107],
  [/ is needed here| holds .*, but |true or false here/, 9],
  [/^Argument \d|does not take/, 11],
  [/record [\d,]+ is in use/, 109],
  [/ is in use|exclusive use/, 108],
  [/read-only|NOUPDATE/, 111],
  [/divided by zero/, 1307],
  [/is missing|does not belong|is never closed/, 10],
];

/** Names a line as file:number. A file outside the current folder is named in full, which says more than a chain of "..". */
export function placeText({ path, number }: Place): string {
  if (path === undefined) return 'the dot prompt';
  const near = relative('.', path);
  return `${near.startsWith(`..${sep}`) ? resolve(path) : near}:${number}`;
}

/** Words an error with its place, and shows the line with a mark under the column where that is known. */
export function faultText(error: UserError, place: Place): string {
  const text =
    error instanceof ExpressionError ? error.message : `${error.message}\n  ${excerpt(place.text, 200)}`;
  if (place.path === undefined) return error instanceof ExpressionError ? text : error.message;
  const isOtherText = error instanceof ExpressionError && error.text !== place.text;
  return `${placeText(place)}: ${text}${isOtherText ? `\n  from: ${excerpt(place.text, 200)}` : ''}`;
}

/** An error that happened in a running program. Its message names the line and the calls that led to it. */
export class ProgramError extends PlacedError {
  readonly reason: string;
  readonly code: number;

  /** `calls` are the routine that failed and those that led to it, each with the line that called it. */
  constructor(
    readonly fault: UserError,
    readonly place: Place,
    readonly calls: readonly { readonly name: string; readonly from: Place }[],
  ) {
    const chain = calls
      .slice(0, MOST_CALLERS)
      .map(({ name, from }) => `  in ${name}, called from ${placeText(from)}`);
    const rest =
      calls.length > MOST_CALLERS ? [`  and ${counted(calls.length - MOST_CALLERS, 'more call')}`] : [];
    super([faultText(fault, place), ...chain, ...rest].join('\n'));
    this.reason = reasonOf(fault);
    this.code = NUMBERS.find(([pattern]) => pattern.test(this.reason))?.[1] ?? OTHER_ERROR;
  }
}

/** Says that the user has pressed Esc or Ctrl+C. No CATCH or ON ERROR can handle it. */
export class Interrupted extends UserError {
  constructor(
    readonly isEscape: boolean,
    message = 'The program was stopped here.',
  ) {
    super(message);
  }
}
