import { collatorNamed } from '../../data/collations/collator.ts';
import { declaredList } from '../commands/variables.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import { asText, asWhole, datumOf, type Datum } from '../values/datum.ts';
import { asList, List } from '../values/list.ts';

function copyElements(from: Datum, to: List, start = 1, count = -1, at = 1): number {
  const items = asList(from).items.slice(start - 1, count < 0 ? undefined : start - 1 + count);
  if (to.items.length < at - 1 + items.length) to.resize([at - 1 + items.length]);
  for (const [index, item] of items.entries()) to.items[at - 1 + index] = item;
  return items.length;
}

/** For a function that makes its array if need be. */
export function madeList(machine: Machine, name: Datum, shape: readonly number[]): List {
  const box = machine.boxOf(
    machine.memory.slot(
      asText(name)
        .toUpperCase()
        .replace(/^M(->|\.)/, ''),
    ),
  );
  return (box.value = declaredList(box.value, shape));
}

function changing(
  usage: string,
  help: string,
  change: (list: List, ...args: Datum[]) => unknown,
): ProgramFunction {
  const run = (_: Machine, list: Datum, ...args: Datum[]): number => {
    change(asList(list), ...args);
    return 1;
  };
  return { usage, help, run };
}

export const ARRAY_FUNCTIONS: readonly ProgramFunction[] = [
  {
    usage: 'ALEN(array, [which])',
    help: 'The number of elements; with 1 of rows, with 2 of columns',
    run: (_, array, which) =>
      [asList(array).items.length, asList(array).rows, asList(array).columns][which ? asWhole(which) : 0] ??
      0,
  },
  {
    usage: 'LEN(value)',
    help: 'The length of text, or of an array',
    run: (_, value) => (value instanceof List ? value.items.length : value && asText(value).length),
  },
  {
    usage: 'ASCAN(array, value, [start], [count])',
    help: 'The first element that matches, or 0',
    run: ({ settings }, list, sought, ...span) =>
      asList(list).scan(
        sought,
        settings.exact,
        ...span.map(asWhole).map((number) => (number < 0 ? undefined : number)),
      ),
  },
  {
    usage: 'ASORT(array, [start], [count], [descending])',
    help: 'Sorts the rows by the column of the starting element',
    run(machine, list, ...args) {
      asList(list).sortBy(args, collatorNamed(machine.comparesBy, machine.codePage));
      return 1;
    },
  },
  changing('ADEL(array, row)', 'Takes an element or a row out; the size stays', (list, row) =>
    list.shift(asWhole(row), false),
  ),
  changing('AINS(array, row)', 'Puts an empty one in; the last is lost', (list, row) =>
    list.shift(asWhole(row), true),
  ),
  changing('AFILL(array, value, [start], [count])', 'Gives elements one value', (list, value, ...span) =>
    list.fill(value, ...span.map(asWhole)),
  ),
  {
    usage: 'AADD(array, value)',
    help: 'Adds an element at the end',
    run: (_, list, value) => (asList(list).add(value), value),
  },
  {
    usage: 'ACOPY(array, @target, [start], [count], [place])',
    help: 'Copies elements, and makes the target if there is none',
    run(machine, from, name, ...span) {
      const old = machine.variable(asText(name).toUpperCase());
      const { rows, columns } = asList(from);
      return copyElements(
        from,
        old instanceof List ? old : madeList(machine, name, [rows, columns]),
        ...span.map(asWhole),
      );
    },
  },
  {
    usage: 'AELEMENT(array, row, [column])',
    help: "An element's number",
    run: (_, list, row, column = datumOf(1)) => asList(list).placeOf([row, column]) + 1,
  },
  {
    usage: 'ASUBSCRIPT(array, element, which)',
    help: 'Its row, or with 2 its column',
    run: (_, list, element, which) => asList(list).subscript(asWhole(element), asWhole(which)),
  },
  {
    usage: 'AFIELDS(@array)',
    help: 'Makes a row for each field, with its name, type, width and decimals',
    run(machine, name) {
      const { fields } = machine.areas.here.table;
      madeList(machine, name, [fields.length, 4]).items = fields.flatMap(
        ({ label, type, length, decimals }) => [label.toUpperCase(), type, length, decimals].map(datumOf),
      );
      return fields.length;
    },
  },
];
