import type { Machine } from '../machine.ts';
import { Frame } from '../runtime/frame.ts';
import type { Line } from '../source/blocks.ts';
import type { Routine } from '../source/program-file.ts';
import type { Steps } from '../steps.ts';
import { needs, type Box, type Datum } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';
import { Callable, type Instance } from '../values/instance.ts';

/** A code block of Clipper. It shares the local variables of the call that made it, even after that has returned. */
export class ClipperBlock extends Callable {
  readonly letter = 'CB';
  private readonly locals: Map<string, Box> | undefined;
  private readonly line: Line | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly routine: Routine,
    readonly body: Evaluable & { readonly text: string },
  ) {
    super();
    ({ locals: this.locals, line: this.line } = machine.calls.frame);
  }

  call(_: Instance | undefined, args: readonly Box[]): Steps<Datum> {
    const { machine, routine, body, locals } = this;
    const frame = new Frame(routine, machine.calls.frame, args, undefined);
    frame.locals = routine.parameters.length > 0 ? new Map(locals) : locals;
    frame.line = this.line;
    return machine.calls.inFrame(frame, function* () {
      frame.result = yield* body.steps();
    });
  }
}

/** Gives the text of a block's expression, for what keeps an expression as text. */
export function blockText(block: Datum | undefined): string {
  if (block instanceof ClipperBlock) return block.body.text;
  throw needs('A code block', block);
}
