// Checked nodes whose work the language does, for the one evaluator to compile with the rest.
import { tagged, type Typed } from '../../query/typed.ts';
import type { Steps } from '../steps.ts';
import { Thing, type Box, type Datum } from '../values/datum.ts';

export function computed(run: (...args: never[]) => Datum, args: readonly Typed[] = []): Typed {
  return {
    kind: 'call',
    name: 'PROGRAM',
    type: 'varies',
    run,
    args: args.map(tagged),
    takesNull: true,
    nullable: true,
    reads: 'anything',
  };
}

export function pausing(run: (...args: never[]) => Steps<Datum>, args: readonly Typed[]): Typed {
  return { kind: 'pause', type: 'varies', run, args: args.map(tagged), nullable: true };
}

/** A variable on its way to a routine that may change it. */
export class Reference extends Thing {
  readonly letter = 'O';

  constructor(readonly box: Box) {
    super();
  }
}

export function boxesOf(args: readonly Datum[]): Box[] {
  return args.map((value) => (value instanceof Reference ? value.box : { value }));
}
