// While a program is suspended, typed commands run as if its routine had them.
import { runLines } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { Frame } from '../runtime/frame.ts';
import { linkBlocks } from '../source/blocks.ts';
import { logicalLines } from '../source/lines.ts';
import { Halt, type Steps } from '../steps.ts';

/** Is thrown by RESUME, or by DEBUG with no name, to leave the dot prompt of a suspended program. */
export class Resume extends Halt {
  constructor(readonly way: 'resume' | 'debug') {
    super('cancel');
  }
}

/**
 * Runs a typed line with the variables of the suspended routine, to which any new variable belongs too. The program's
 * ON ERROR and TRY do not hear of its errors.
 */
export function* runWhileSuspended(machine: Machine, typed: string): Steps {
  const { calls, errors, areas, output } = machine;
  const { frame: suspended, prompt } = calls;
  const { last, tryDepth, isHandling } = errors;
  const lines = linkBlocks(
    logicalLines(undefined, typed).map(({ text }) => ({
      path: undefined,
      number: 1,
      text: /^\d+$/.test(text) ? `GO ${text}` : text,
    })),
  );
  const frame = new Frame({ ...suspended.routine, lines }, suspended.caller, suspended.args, suspended.self);
  frame.locals = suspended.locals ??= new Map();
  frame.withs = suspended.withs;
  calls.frame = calls.prompt = frame;
  // An open TRY also keeps Clipper's error block out of it.
  errors.tryDepth = 1;
  areas.refresh();
  try {
    yield* runLines(machine, frame, 0, lines.length);
  } finally {
    suspended.owned.push(...frame.owned);
    Object.assign(calls, { frame: suspended, prompt });
    Object.assign(errors, { last, tryDepth, isHandling });
    output.flush();
    areas.release();
  }
}
