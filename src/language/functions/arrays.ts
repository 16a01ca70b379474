import { collatorNamed } from '../../data/collations/collator.ts';
import { ownLongName } from '../../data/database-container.ts';
import type { Field } from '../../data/field.ts';
import { functionTable } from '../../query/functions/entry.ts';
import { partsOf } from '../../query/values/text-parts.ts';
import { upper } from '../../query/values/text.ts';
import type { Machine, ProgramBody } from '../machine.ts';
import type { CallStack } from '../runtime/call-stack.ts';
import { asText, asWhole, datumOf, type Datum, type Plain } from '../values/datum.ts';
import { asList, declaredList, ELEMENT_LIMIT, List } from '../values/list.ts';

function copyElements(from: Datum, to: List, start = 1, count = -1, at = 1): number {
  const items = asList(from).items.slice(start - 1, count < 0 ? undefined : start - 1 + count);
  if (to.items.length < at - 1 + items.length) to.resize([at - 1 + items.length]);
  for (const [index, item] of items.entries()) to.items[at - 1 + index] = item;
  return items.length;
}

/** Gives the array that a function's argument names, in the given shape. It is made if need be. */
export function arrayForArgument(calls: CallStack, name: Datum, shape: readonly number[]): List {
  const box = calls.boxNamed(
    asText(name)
      .toUpperCase()
      .replace(/^M(->|\.)/, ''),
  );
  return (box.value = declaredList(box.value, shape));
}

/** Makes the body of a function that changes an array in place, and gives 1 as in FoxPro. */
function changing(change: (list: List, ...args: Datum[]) => void): ProgramBody['run'] {
  return (_, list, ...args) => {
    change(asList(list), ...args);
    return 1;
  };
}

function shifting(inserts: boolean): (list: List, place: Datum, which?: Datum) => void {
  return (list, place, which) =>
    which && asWhole(which) >= 2
      ? list.shiftColumn(asWhole(place), inserts)
      : list.shift(asWhole(place), inserts);
}

const SCAN_FLAGS = { anyCase: 1, exact: 2, overridesExact: 4, givesRow: 8 };

/** Runs ASCAN. With a column, `start` and `count` go by rows. A negative number leaves an argument at its default. */
function scan({ settings }: Machine, array: Datum, sought: Datum, ...more: Datum[]): number {
  const list = asList(array);
  const [start, count, column = 0, flags = 0] = more
    .map(asWhole)
    .map((number) => (number < 0 ? undefined : number));
  const width = list.columns || 1;
  const first = column > 0 ? list.placeOf([datumOf(1), datumOf(column)]) : 0;
  const folded = (item: Datum): Datum =>
    flags & SCAN_FLAGS.anyCase && item?.type === 'C' ? datumOf(upper(asText(item))) : item;
  const items = column > 0 ? list.items.filter((_, index) => index % width === first) : list.items;
  const isExact = flags & SCAN_FLAGS.overridesExact ? (flags & SCAN_FLAGS.exact) !== 0 : settings.exact;
  const searched = new List(flags & SCAN_FLAGS.anyCase ? items.map(folded) : items);
  const found = searched.scan(folded(sought), isExact, start, count);
  const element = column > 0 && found > 0 ? (found - 1) * width + column : found;
  return flags & SCAN_FLAGS.givesRow ? list.subscript(element, 1) : element;
}

/** Visual FoxPro's AFIELDS has these further columns after the sixth. They describe its database, and are left blank. */
const DATABASE_COLUMNS: readonly Plain[] = [...Array<string>(10).fill(''), 0, 0];

function listFields(machine: Machine, name: Datum, area?: Datum): number {
  const { table } = machine.areas.required(area);
  const { fields, header } = table;
  const rowOf = ({ type, length, decimals, isNull, kind, label }: Field, index: number): Plain[] => [
    ...[(ownLongName(table, fields[index]!) ?? label).toUpperCase(), type, length, decimals],
    ...(header.dialect.isVisualFoxPro
      ? [isNull !== undefined, kind.isBinary ?? false, ...DATABASE_COLUMNS]
      : []),
  ];
  const rows = fields.map(rowOf);
  arrayForArgument(machine.calls, name, [rows.length, rows[0]?.length ?? 0]).items = rows.flat().map(datumOf);
  return rows.length;
}

/** Runs ALINES. The flags may be left out before the endings, or be a logical value that asks for trimming. */
function listLines(machine: Machine, name: Datum, text: Datum, ...more: Datum[]): number {
  const given = more[0]?.type === 'N' || more[0]?.type === 'L' ? more.shift() : undefined;
  const items: Datum[] = [];
  for (const part of partsOf(text === null ? '' : asText(text), Number(given?.value ?? 0), more.map(asText)))
    if (items.push(datumOf(part)) > ELEMENT_LIMIT) break;
  arrayForArgument(machine.calls, name, [items.length || 1]).items = items.length > 0 ? items : [datumOf('')];
  return items.length || 1;
}

/** The functions for arrays. */
export const ARRAY_FUNCTIONS = functionTable<ProgramBody>({
  'ALEN(array, [which])': {
    help: 'The number of elements; with 1 of rows, with 2 of columns',
    example: ['DIMENSION a[2, 3]; ? ALEN(a), ALEN(a, 1), ALEN(a, 2)', '6 2 3'],
    run: (_, array, which) =>
      [asList(array).items.length, asList(array).rows, asList(array).columns][which ? asWhole(which) : 0] ??
      0,
  },
  'LEN(value)': {
    help: 'The length of text, or of an array',
    example: ['? LEN(ITEM), LEN({7, 8})', '5 2'],
    run: (_, value) => (value instanceof List ? value.items.length : value && asText(value).length),
  },
  'ASCAN(array, value, [start], [count], [column], [flags])': {
    help: 'The first element that matches, or 0. The flags add up: 1 in any letter case, 6 exactly, 8 gives the row',
    example: ['a = {"Mask", "Fins"}; ? ASCAN(a, "Fi"), ASCAN(a, "fi")', '2 0'],
    run: scan,
  },
  'ASORT(array, [start], [count], [descending], [any case])': {
    help: 'Sorts the rows by the column of the starting element',
    example: ['a = {3, 1, 2}; =ASORT(a); ? a[1], a[2], a[3]', '1 2 3'],
    run(machine, list, ...args) {
      asList(list).sortBy(args, collatorNamed(machine.comparesBy, machine.codePage));
      return 1;
    },
  },
  'ADEL(array, place, [which])': {
    help: 'Takes an element or a row out, or with 2 a column; the size stays',
    example: ['a = {7, 8, 9}; =ADEL(a, 1); ? a[1], a[2], a[3]', '8 9 .F.'],
    run: changing(shifting(false)),
  },
  'AINS(array, place, [which])': {
    help: 'Puts an empty one in; the last is lost',
    example: ['a = {7, 8, 9}; =AINS(a, 1); ? a[1], a[2], a[3]', '.F. 7 8'],
    run: changing(shifting(true)),
  },
  'AFILL(array, value, [start], [count])': {
    help: 'Gives elements one value',
    example: ['a = {7, 8, 9}; =AFILL(a, 0, 2); ? a[1], a[2], a[3]', '7 0 0'],
    run: changing((list, value, ...span) => list.fill(value, ...span.map(asWhole))),
  },
  'AADD(array, value)': {
    help: 'Adds an element at the end',
    example: ['a = {7, 8}; =AADD(a, 9); ? ALEN(a), a[3]', '3 9'],
    run: (_, list, value) => (asList(list).add(value), value),
  },
  'ACOPY(array, @target, [start], [count], [place])': {
    help: 'Copies elements, and makes the target if there is none',
    example: ['a = {7, 8, 9}; ? ACOPY(a, b, 2, 2), b[1]', '2 8'],
    run(machine, from, name, ...span) {
      const old = machine.calls.variable(asText(name).toUpperCase());
      const { rows, columns } = asList(from);
      return copyElements(
        from,
        old instanceof List ? old : arrayForArgument(machine.calls, name, [rows, columns]),
        ...span.map(asWhole),
      );
    },
  },
  'AELEMENT(array, row, [column])': {
    help: "An element's number",
    example: ['DIMENSION a[2, 3]; ? AELEMENT(a, 2, 1)', '4'],
    run: (_, list, row, column = datumOf(1)) => asList(list).placeOf([row, column]) + 1,
  },
  'ASUBSCRIPT(array, element, which)': {
    help: 'Its row, or with 2 its column',
    example: ['DIMENSION a[2, 3]; ? ASUBSCRIPT(a, 6, 1), ASUBSCRIPT(a, 6, 2)', '2 3'],
    run: (_, list, element, which) => asList(list).subscript(asWhole(element), asWhole(which)),
  },
  'AFIELDS(@array, [area])': {
    help: 'Makes a row for each field, with its name, type, width and decimals',
    example: ['? AFIELDS(a), a[2, 1], a[2, 2], a[2, 3]', '4 QTY N 3'],
    run: listFields,
  },
  'ALINES(@array, text, [flags], [ending], ...)': {
    help: 'Makes an element of each line, and gives their number. The flags add up: 1 trims them, 4 drops empty ones',
    example: ['? ALINES(a, "one,two", ","), a[2]', '2 two'],
    isOverridable: true,
    run: listLines,
  },
});
