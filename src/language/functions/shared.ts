// These functions are described with those of every expression, but a program runs them by its own rules: with its
// area numbers and SET MEMOWIDTH, and with error 9, not NULL or error 11, for an argument of the wrong type.
import { attempt } from '../../base/user-error.ts';
import { Pointer } from '../../engine/navigation/pointer.ts';
import { EXPRESSION_FUNCTIONS } from '../../query/functions/index.ts';
import { fieldNameAt } from '../../query/functions/records.ts';
import { LINE_FINDERS, linesOf } from '../../query/functions/text-search.ts';
import type { ProgramBody, ProgramFunction } from '../machine.ts';
import { asText, asWhole } from '../values/datum.ts';
import { ofArea, openPath } from './areas.ts';

function lineFinder(name: keyof typeof LINE_FINDERS): ProgramBody['run'] {
  return ({ memoWidth }, sought, text) =>
    sought && text && LINE_FINDERS[name](asText(sought), asText(text), memoWidth);
}

const BODIES: Readonly<Record<string, ProgramBody['run']>> = {
  ALIAS: ofArea(({ alias }) => alias, ''),
  DBF: ofArea(({ table }, machine) => openPath(machine, table.path), ''),
  FCOUNT: ofArea(({ table }) => table.fields.length, 0),
  HEADER: ofArea(({ table }) => table.header.headerLength, 0),
  RECSIZE: ofArea(({ table }) => table.header.recordLength, 0),
  USED: ({ areas }, area) => attempt(() => areas.optional(area)) instanceof Pointer,
  FIELD({ areas }, which, area) {
    const table = areas.optional(area)?.table;
    return table ? fieldNameAt(table, which?.type === 'C' ? asText(which) : asWhole(which)) : '';
  },
  MEMLINES: ({ memoWidth }, text, width) =>
    text && linesOf(asText(text), width ? asWhole(width) : memoWidth).length,
  ATLINE: lineFinder('ATLINE'),
  ATCLINE: lineFinder('ATCLINE'),
  RATLINE: lineFinder('RATLINE'),
};

/** The functions of every expression that have a body of their own in a program. */
export const SHARED_FUNCTIONS: readonly ProgramFunction[] = Object.entries(BODIES).map(([name, run]) => ({
  ...EXPRESSION_FUNCTIONS.required(name),
  run,
}));
