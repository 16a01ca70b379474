// These make nodes of a checked expression whose work the language does. The compiler treats them like any other.
import { tagged, type Typed } from '../../query/typed.ts';
import type { Steps } from '../steps.ts';
import { Composite, type Box, type Datum } from '../values/datum.ts';

/** Makes a node that calls `run` with the values of its arguments, and never waits. */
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

/** Makes a node that may have to wait, for instance because it calls a program's routine. */
export function pausing(run: (...args: never[]) => Steps<Datum>, args: readonly Typed[]): Typed {
  return { kind: 'pause', type: 'varies', run, args: args.map(tagged), nullable: true };
}

/** Carries a variable that is passed by reference to a routine, which may change it. */
export class Reference extends Composite {
  readonly letter = 'O';

  constructor(readonly box: Box) {
    super();
  }
}

/** Puts arguments into boxes. One that is passed by reference keeps the variable's own box. */
export function boxesOf(args: readonly Datum[]): Box[] {
  return args.map((value) => (value instanceof Reference ? value.box : { value }));
}
