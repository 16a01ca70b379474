import { UserError } from '../base/user-error.ts';
import { TEXT_LIMIT } from '../base/value.ts';
import { grouped } from '../base/wording.ts';

export const LENGTH_LIMIT = 500_000;
export const DEPTH_LIMIT = 256;
export const ARGUMENT_LIMIT = 10_000;

/** Its message never repeats the input, which may be huge. */
export class LimitError extends UserError {}

export function tooDeep(): LimitError {
  return new LimitError(
    `The expression is nested past the limit of ${DEPTH_LIMIT} levels. Use fewer parentheses.`,
  );
}

/** Call before making text of this length, not after. */
export function checkTextLength(length: number): void {
  if (length > TEXT_LIMIT) {
    throw new LimitError(
      `The text would pass the limit of ${grouped(TEXT_LIMIT)} characters. Use a smaller count.`,
    );
  }
}
