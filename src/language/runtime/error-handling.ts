import { isOfKind, UserError } from '../../base/user-error.ts';
import type { ProgramDialect } from '../dialects/program-dialect.ts';
import { Interrupted, placeText, ProgramError } from '../errors.ts';
import { tooManyCalls, type CallStack } from './call-stack.ts';

/** The state of ON ERROR, ON ESCAPE and TRY, and the errors that a program may handle with them. */
export class ErrorHandling {
  /** The commands of ON ERROR and ON ESCAPE. */
  readonly handlers = new Map<'ERROR' | 'ESCAPE', string>();
  /** The number of open TRY blocks. While there is one, ON ERROR is not run. */
  tryDepth = 0;
  /** The error that ERROR() and MESSAGE() describe. */
  last: ProgramError | undefined;
  /** True while a handler runs. A further error then ends the program. */
  isHandling = false;
  /** RETRY sets this, so that the line that failed runs again once the handler returns. */
  isRetrying = false;
  /** The number of Clipper's handlers that are running in the middle of an expression, where a pause would lose their value. */
  substitutingDepth = 0;

  constructor(
    private readonly calls: CallStack,
    private readonly dialect: ProgramDialect,
    private readonly warn: (warning: string) => void,
  ) {}

  /** Adds the running line and the chain of calls to an error that does not have them yet. */
  placed(error: UserError): ProgramError {
    if (error instanceof ProgramError) return error;
    const { chain, line } = this.calls.frame;
    const calls = chain.flatMap(({ routine, caller }) =>
      caller?.line?.path === undefined ? [] : { name: routine.name, from: caller.line },
    );
    return new ProgramError(error, line ?? { path: undefined, number: 0, text: '' }, calls);
  }

  /** Gives the error in the shape that a program can handle, or undefined if no program may handle it. */
  catchable(error: unknown): ProgramError | undefined {
    const isStack = error instanceof RangeError && error.message.includes('call stack');
    const known = isStack ? tooManyCalls() : error;
    if (!(known instanceof UserError)) return undefined;
    const failure = this.placed(known);
    const isFinal = this.dialect.stopsAtUnsupported && failure.kind === 'unsupported';
    return isFinal || failure.fault instanceof Interrupted ? undefined : failure;
  }

  /**
   * Notes that a handler has taken an error. A line that is not understood may be the program's own slip, which its
   * handler expects, but the old product may also have run it. So the user is warned.
   */
  noteHandled(failure: ProgramError): void {
    if (
      this.dialect.stopsAtUnsupported &&
      isOfKind(failure, 'syntax', 'unreadable', 'noCommand', 'noFunction')
    )
      this.warn(
        `${placeText(failure.place)} was not run, and the program's own handler took the error: ${failure.reason}`,
      );
  }
}
