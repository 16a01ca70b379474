// Code can be a value: a pointer to a routine, or a block in braces.
import { call, runLines } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { BLOCK_NAME, type CallStack } from '../runtime/call-stack.ts';
import { Frame } from '../runtime/frame.ts';
import { linkBlocks } from '../source/blocks.ts';
import { statementsIn } from '../source/lines.ts';
import { parameterNames, type Routine } from '../source/program-file.ts';
import type { Steps } from '../steps.ts';
import type { Box, Datum } from '../values/datum.ts';
import { Callable, type Instance } from '../values/instance.ts';

/** A value that calls a routine, such as a method or an event handler. */
export class RoutinePointer extends Callable {
  readonly letter: 'FP' | 'CB' = 'FP';

  constructor(
    protected readonly machine: Machine,
    protected readonly routine: Routine,
  ) {
    super();
  }

  call(self: Instance | undefined, args: readonly Box[]): Steps<Datum> {
    return call(this.machine, this.routine, args, self);
  }
}

/** A block of code in braces. It keeps the local variables and the `this` of the place where it was made. */
export class CodeBlock extends RoutinePointer {
  override readonly letter = 'CB';
  private readonly maker = this.machine.calls.frame;

  override call(self: Instance | undefined, args: readonly Box[]): Steps<Datum> {
    const { machine, routine, maker } = this;
    const frame = new Frame(routine, machine.calls.frame, args, self ?? maker.self);
    frame.locals = new Map(maker.locals);
    return machine.calls.inFrame(frame, () => runLines(machine, frame, 0, routine.lines.length));
  }
}

/**
 * Makes the routine for what stands between the braces of {|a| a + 1} or {; statements}. Gives undefined for
 * anything else.
 */
export function blockRoutine(calls: CallStack, content: string): Routine | undefined {
  const [head, list] = /^\s*(?:\|([^|]*)\||(?=;))/.exec(content) ?? [];
  if (head === undefined) return undefined;
  const body = content.slice(head.length).trim();
  const texts = body.startsWith(';')
    ? statementsIn(body)
    : [/^\w+\s*:=/.test(body) ? body : `RETURN ${body}`];
  const { path, number = 0 } = calls.frame.line ?? {};
  const { file, owner } = calls.frame.routine;
  return {
    name: BLOCK_NAME,
    file,
    owner,
    parameters: parameterNames(list),
    lines: linkBlocks(texts.map((text) => ({ path, number, text }))),
  };
}
