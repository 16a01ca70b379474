import type { Line, Statement } from '../source/blocks.ts';
import type { Routine } from '../source/program-file.ts';
import { FALSE, TRUE, type Box, type Datum } from '../values/datum.ts';
import type { Instance } from '../values/instance.ts';
import type { Owner, Slot } from './memory.ts';

/** One call of a routine. */
export class Frame implements Owner {
  readonly depth: number;
  readonly owned: Slot[] = [];
  /** The index of the line to run next. Past the last, the routine returns. */
  next = 0;
  /** The index of the line that was started last. */
  current = 0;
  line: Line | undefined;
  /** True while an IF or a DO CASE is looking for the branch to take. */
  isSeeking = false;
  locals: Map<string, Box> | undefined;
  /** The code that ends each round of a running FOR or SCAN, by the index of the loop's first line. */
  loops: Map<number, Statement> | undefined;
  /** The objects of the open WITH blocks, outermost first. */
  withs: Instance[] | undefined;
  result: Datum = TRUE;

  constructor(
    readonly routine: Routine,
    readonly caller: Frame | undefined,
    readonly args: readonly Box[],
    public self: Instance | undefined,
  ) {
    this.depth = caller ? caller.depth + 1 : 0;
  }

  /** The frames from this call outwards, without that of the dot prompt. */
  get chain(): Frame[] {
    const frames: Frame[] = [];
    if (this.caller) frames.push(this);
    for (let frame = this.caller; frame?.caller; frame = frame.caller) frames.push(frame);
    return frames;
  }

  makeLocal(name: string, box: Box = { value: FALSE }): Box {
    (this.locals ??= new Map()).set(name, box);
    return box;
  }
}
