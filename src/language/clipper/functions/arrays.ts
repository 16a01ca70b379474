// Clipper's arrays have one dimension, and may hold other arrays. Most of these functions give the array back.
import { functionTable } from '../../../query/functions/entry.ts';
import type { Steps } from '../../steps.ts';
import { asWhole, type Datum } from '../../values/datum.ts';
import { Callable } from '../../values/instance.ts';
import { asList, List } from '../../values/list.ts';
import { compare } from '../operators.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { nestedList } from '../statements.ts';
import { itemsOf, wholeOr, type Argument } from '../values.ts';

/** Gives the indexes, counted from 0, at which a run of elements starts and ends. */
function spanOf(array: Argument, start: Argument, count: Argument): [from: number, to: number] {
  const { length } = itemsOf(array);
  const from = Math.max(1, wholeOr(start, 1)) - 1;
  return [from, Math.min(length, from + Math.max(0, wholeOr(count, length)))];
}

function cloned(value: Datum, copies = new Map<List, List>()): Datum {
  if (!(value instanceof List)) return value;
  const known = copies.get(value);
  if (known) return known;
  const copy = new List();
  copies.set(value, copy);
  copy.items = value.items.map((item) => cloned(item, copies));
  return copy;
}

/** Sorts by merging, since a block that compares may have to wait, which the sort of an array does not allow. */
function* sorted(items: Datum[], isBefore: (a: Datum, b: Datum) => Steps<boolean>): Steps<Datum[]> {
  if (items.length < 2) return items;
  const middle = items.length >> 1;
  const [left, right] = [
    yield* sorted(items.slice(0, middle), isBefore),
    yield* sorted(items.slice(middle), isBefore),
  ];
  const merged: Datum[] = [];
  let [a, b] = [0, 0];
  while (a < left.length && b < right.length)
    merged.push((yield* isBefore(right[b]!, left[a]!)) ? right[b++]! : left[a++]!);
  return merged.concat(left.slice(a), right.slice(b));
}

function* sort(runtime: Runtime, ...[array, start, count, block]: Argument[]): Steps<Argument> {
  const [items, [from, to]] = [itemsOf(array), spanOf(array, start, count)];
  const rank = (value: Datum): number => (value ? 'OCLDN'.indexOf(value.type) : 5);
  const part = items.slice(from, to);
  const result = block
    ? yield* sorted(part, function* (a, b) {
        return (yield* runtime.invoke(block, a, b))?.value === true;
      })
    : part.sort((a, b) =>
        a?.type === 'C' && b?.type === 'C'
          ? compare(runtime.machine, a, b)! || -compare(runtime.machine, b, a)!
          : (compare(runtime.machine, a, b) ?? rank(a) - rank(b)),
      );
  for (const [index, item] of result.entries()) items[from + index] = item;
  return array;
}

function* scan(runtime: Runtime, ...[array, sought, start, count]: Argument[]): Steps<number> {
  const [items, [from, to]] = [itemsOf(array), spanOf(array, start, count)];
  for (let index = from; index < to; index++) {
    const item = items[index] ?? null;
    const isFound =
      sought instanceof Callable
        ? (yield* runtime.invoke(sought, item, index + 1))?.value === true
        : item === (sought ?? null) || compare(runtime.machine, item, sought ?? null) === 0;
    if (isFound) return index + 1;
  }
  return 0;
}

function shifting(shift: (items: Datum[], index: number) => void): ClipperBody['run'] {
  return (_, array, place) => {
    const [items, index] = [itemsOf(array), Math.max(1, wholeOr(place, 1)) - 1];
    if (index < items.length) shift(items, index);
    return array;
  };
}

/** Clipper's functions for arrays and code blocks. */
export const ARRAY_FUNCTIONS = functionTable<ClipperBody>({
  'ARRAY(size, ...)': {
    help: 'A new array of NIL',
    example: ['? LEN(ARRAY(2, 3)[2])', '3'],
    run: (_, ...sizes) => (sizes.length > 0 ? nestedList(sizes.map(asWhole)) : null),
  },
  'AADD(array, value)': {
    help: 'Adds an element at the end',
    example: ['a := {}; ? AADD(a, 7), LEN(a)', '7 1'],
    run: (_, array, value) => (asList(array).add(value ?? null), value),
  },
  'ASIZE(array, size)': {
    help: 'Makes an array longer or shorter',
    example: ['? ASIZE({1}, 2)[2]', 'NIL'],
    run(_, array, size) {
      const { length } = asList(array).items;
      asList(array)
        .resize([Math.max(0, asWhole(size))])
        .items.fill(null, length);
      return array;
    },
  },
  'ATAIL(array)': {
    help: 'The last element',
    example: ['? ATAIL({1, 2})', '2'],
    run: (_, array) => itemsOf(array).at(-1),
  },
  'ADEL(array, place)': {
    help: 'Takes an element out, and leaves NIL at the end',
    example: ['? ADEL({1, 2}, 1)[1]', '2'],
    run: shifting((items, index) => void (items.splice(index, 1), items.push(null))),
  },
  'AINS(array, place)': {
    help: 'Puts NIL in, and drops the last element',
    example: ['? AINS({1, 2}, 1)[2]', '1'],
    run: shifting((items, index) => void (items.splice(index, 0, null), items.pop())),
  },
  'AFILL(array, value, [start], [count])': {
    help: 'Gives elements a value',
    example: ['? AFILL({1, 2}, 9, 2)[2]', '9'],
    run: (_, array, value, start, count) => (
      itemsOf(array).fill(value ?? null, ...spanOf(array, start, count)),
      array
    ),
  },
  'ACOPY(array, target, [start], [count], [place])': {
    help: 'Copies elements into another array',
    example: ['? ACOPY({1, 2}, {0, 0}, 2)[1]', '2'],
    run(_, array, target, start, count, place) {
      const [items, at] = [itemsOf(target), Math.max(1, wholeOr(place, 1)) - 1];
      const copied = itemsOf(array).slice(...spanOf(array, start, count));
      for (const [index, item] of copied.entries()) if (at + index < items.length) items[at + index] = item;
      return target;
    },
  },
  'ACLONE(array)': {
    help: 'A copy of an array, and of the arrays in it',
    example: ['a := {{1}}; b := ACLONE(a); a[1, 1] := 2; ? b[1, 1]', '1'],
    run: (_, array) => (array instanceof List ? cloned(array) : null),
  },
  'ASCAN(array, value, [start], [count])': {
    help: 'The place of a value, or of the first element that a block accepts, or 0',
    example: ['? ASCAN({1, 5}, {|n| n > 2})', '2'],
    steps: scan,
  },
  'ASORT(array, [start], [count], [block])': {
    help: 'Sorts an array. The block says whether one element comes before another',
    example: ['? ASORT({1, 3, 2},,, {|a, b| a > b})[1]', '3'],
    steps: sort,
  },
  'AEVAL(array, block, [start], [count])': {
    help: 'Calls a block with each element and its place',
    example: ['AEVAL({7, 8}, {|n, i| QOUT(n * i)})', '7 16'],
    *steps(runtime, array, block, start, count) {
      const [from, to] = spanOf(asList(array), start, count);
      for (let index = from; index < Math.min(to, itemsOf(array).length); index++)
        yield* runtime.invoke(block, itemsOf(array)[index], index + 1);
      return array;
    },
  },
});
