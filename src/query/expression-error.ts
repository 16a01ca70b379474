import type { ErrorKind } from '../base/error-kinds.ts';
import { UserError } from '../base/user-error.ts';

const CONTEXT = { before: 40, after: 30 };

function pointer(whole: string, offset: number): string {
  const lineStart = offset === 0 ? 0 : whole.lastIndexOf('\n', offset - 1) + 1;
  const [text = ''] = whole.slice(lineStart).split('\n', 1);
  const at = offset - lineStart;
  const line = whole.trimEnd().includes('\n') ? `line ${whole.slice(0, lineStart).split('\n').length}, ` : '';
  const start = Math.max(0, at - CONTEXT.before);
  const end = at + CONTEXT.after;
  const lead = (start > 0 ? '...' : '') + text.slice(start, at);
  const shown = lead + text.slice(at, end) + (end < text.length ? '...' : '');
  return `  ${shown.replace(/\s/g, ' ')}\n  ${' '.repeat(lead.length)}^ ${line}column ${at + 1}`;
}

/** A fault at a known place in an expression. The message shows that place under the reason. */
export class ExpressionError extends UserError {
  constructor(
    readonly reason: string,
    readonly text: string,
    /** The position of the fault in `text`, counted from 0. */
    readonly at: number,
    kind?: ErrorKind,
  ) {
    super(`${reason}\n${pointer(text, at)}`, kind);
  }
}

/**
 * Returns an error's message without the pointer to its place, for use where the expression is on screen
 * already.
 */
export function reasonOf(error: UserError): string {
  return error instanceof ExpressionError ? error.reason : error.message;
}
