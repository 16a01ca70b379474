// These functions run over all the records that a relation gives the current row. The engine does that work, so an
// entry only names its aggregate.
import { choiceOverload } from '../overload.ts';
import { overridableFunctions, type CompiledBody } from './entry.ts';

function over(childAggregate: string, signature: string): CompiledBody {
  return { childAggregate, overloads: [choiceOverload(signature)] };
}

/** The functions for the rows of a related table. */
export const CHILDREN = overridableFunctions({
  'CHILDCOUNT(alias, [condition])': {
    help: 'The number of related records, or of those that meet the condition',
    example: ['CHILDCOUNT("customer", customer->CREDIT >= 0)', '1'],
    ...over('COUNT', 'C L? -> N'),
  },
  'CHILDSUM(alias, number, [condition])': {
    help: 'The total over the related records, or 0 if there are none',
    example: ['CHILDSUM("customer", customer->CREDIT, customer->CREDIT < 0)', '0'],
    ...over('SUM', 'C N L? -> N'),
  },
  'CHILDAVG(alias, number, [condition])': {
    help: 'The average over the related records, or blank if there are none',
    example: ['CHILDAVG("rep", rep->REPNO)', 'REPNO'],
    ...over('AVG', 'C N L? -> N'),
  },
  'CHILDMIN(alias, value, [condition])': {
    help: 'The lowest value among the related records, or blank if there are none',
    example: ['CHILDMIN("rep", rep->REPNO)', 'REPNO'],
    ...over('MIN', 'C X L? -> X'),
  },
  'CHILDMAX(alias, value, [condition])': {
    help: 'The highest value among the related records, or blank if there are none',
    example: ['CHILDMAX("rep", rep->REPNO)', 'REPNO'],
    ...over('MAX', 'C X L? -> X'),
  },
});
