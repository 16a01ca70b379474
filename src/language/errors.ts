// An error in a program has a place, a chain of calls, and FoxPro's number for ERROR().
import { relative, resolve, sep } from 'node:path';
import type { ErrorKind } from '../base/error-kinds.ts';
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

/** FoxPro's numbers for the errors that old programs test for. */
const NUMBERS: Readonly<Partial<Record<ErrorKind, number>>> = {
  noFile: 1, noTable: 1, noIndex: 1, noFunction: 1, tableOpen: 3, fileOpen: 3, pastEnd: 4, noRecord: 5, fileExists: 7,
  fieldType: 9, notLogical: 9, valueType: 9, mixedTypes: 9, syntax: 10, arguments: 11, noVariable: 12, noAlias: 13,
  noCommand: 16, aliasInUse: 24, noOrder: 26, noElement: 31, pastStart: 38, overflow: 39, noLocate: 42, emptyArea: 52,
  operands: 107, fileInUse: 108, recordInUse: 109, readOnly: 111, noPopup: 165, noMenu: 168, noWindow: 214,
  zeroDivisor: 1307, noTag: 1683,
}; // prettier-ignore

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
    super([faultText(fault, place), ...chain, ...rest].join('\n'), fault.kind);
    this.reason = reasonOf(fault);
    this.code = (fault.kind && NUMBERS[fault.kind]) ?? OTHER_ERROR;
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
