import { UserError } from '../../base/user-error.ts';
import type { RandomNumbers } from '../../query/values/random.ts';
import { asNumber } from '../values/datum.ts';
import { Instance, type Members, type Method } from '../values/instance.ts';

const { E, LN2, LN10, LOG2E, LOG10E, PI, SQRT1_2, SQRT2 } = Math;
const { abs, acos, asin, atan, atan2, ceil, cos, exp, floor, log, max, min, pow, sin, sqrt, tan } = Math;

/** Each of these methods takes as many numbers as its function has parameters. */
const FUNCTIONS: Readonly<Record<string, (...numbers: number[]) => number>> = {
  ...{ abs, acos, asin, atan, atan2, ceil, cos, exp, floor, log, max, min, pow, sin, sqrt, tan },
  int: Math.trunc,
  round: (number) => Math.sign(number) * Math.round(abs(number)),
  dtor: (degrees) => (degrees / 180) * PI,
  rtod: (radians) => (radians / PI) * 180,
};

function methodOf(name: string, compute: (...numbers: number[]) => number): Method {
  return (...args) => {
    const numbers = Array.from({ length: Math.max(compute.length, args.length) }, (_, index) =>
      asNumber(args[index]),
    );
    const result = compute(...numbers);
    if (Number.isFinite(result)) return result + 0;
    throw new UserError(`${name}() has no answer for ${numbers.join(' and ')}. Test the value first.`);
  };
}

/** The stock class Math, which has the usual constants as properties and the usual functions as methods. */
export class MathObject extends Instance {
  constructor(private readonly random: RandomNumbers) {
    super('MATH');
    this.put({ E, LN2, LN10, LOG2E, LOG10E, PI, SQRT1_2, SQRT2 });
  }

  protected override members(): Members {
    return {
      ...super.members(),
      ...Object.fromEntries(
        Object.entries(FUNCTIONS).map(([name, compute]) => [name, methodOf(name, compute)]),
      ),
      random: (seed) => this.random.next(seed ? asNumber(seed) : undefined),
    };
  }
}
