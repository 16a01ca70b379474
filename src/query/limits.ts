import { UserError } from '../base/user-error.ts';
import { TEXT_LIMIT } from '../base/value.ts';
import { grouped } from '../base/wording.ts';

/** The greatest number of characters in an expression. */
export const LENGTH_LIMIT = 500_000;
/** The deepest nesting that an expression may have. */
export const DEPTH_LIMIT = 256;
/** The greatest number of arguments in one call. */
export const ARGUMENT_LIMIT = 10_000;

/** The error for input that passes a limit. Its message never repeats the input, which may be huge. */
export class LimitError extends UserError {}

/** Returns the error for an expression that is nested too deeply. */
export function tooDeep(): LimitError {
  return new LimitError(
    `The expression is nested past the limit of ${DEPTH_LIMIT} levels. Use fewer parentheses.`,
  );
}

/** Throws if text of this length would pass the limit. Call it before making the text. */
export function checkTextLength(length: number): void {
  if (length > TEXT_LIMIT) {
    throw new LimitError(
      `The text would pass the limit of ${grouped(TEXT_LIMIT)} characters. Use a smaller count.`,
    );
  }
}
