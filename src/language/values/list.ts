import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { counted, excerpt, grouped } from '../../base/wording.ts';
import type { Collator } from '../../data/collations/collator.ts';
import { upper } from '../../query/values/text.ts';
import { asText, asWhole, datumOf, FALSE, kindOf, needs, type Datum } from './datum.ts';
import { Instance, type Members } from './instance.ts';

/** An array holds this many elements at most. */
export const ELEMENT_LIMIT = 10_000_000;

type TextOrder = Pick<Collator, 'compare'>;

function ordered(a: Datum, b: Datum, collator: TextOrder | undefined): number {
  if (!a || !b || a.type === 'O' || b.type === 'O' || a.type !== b.type)
    throw new UserError(`An array cannot be sorted while it holds both ${kindOf(a)} and ${kindOf(b)}.`);
  if (collator && a.type === 'C') return collator.compare(asText(a), asText(b));
  return a.value < b.value ? -1 : Number(a.value > b.value);
}

/** An array of one or two dimensions. Either kind can also be counted through with one subscript. */
export class List extends Instance {
  override readonly letter = 'A';
  /** The number of columns. It is 0 for an array of one dimension. */
  columns = 0;
  /** True if DIMENSION or the like made the array. Storing a value to its name then fills it, as in FoxPro. */
  isDeclared = false;

  constructor(public items: Datum[] = []) {
    super('ARRAY');
  }

  get rows(): number {
    return this.items.length / (this.columns || 1);
  }

  /** Changes the number of rows and columns. The elements stay in their order, whatever the new shape. */
  resize([rows = 0, columns = 0, third]: readonly number[]): this {
    const size = rows * (columns || 1);
    if (third !== undefined) throw new UserError('An array has one or two dimensions, and no more.');
    if (!(rows >= 0 && columns >= 0 && size <= ELEMENT_LIMIT))
      throw new UserError(`An array holds from 0 to ${grouped(ELEMENT_LIMIT)} elements. Check its size.`);
    while (this.items.length < size) this.items.push(FALSE);
    this.items.length = size;
    this.columns = columns;
    return this;
  }

  /** Gives the index in `items`, counted from 0, of the element with these subscripts. Throws if there is none. */
  placeOf(subscripts: readonly Datum[]): number {
    const { columns, items } = this;
    const row = asWhole(subscripts[0]);
    const column = subscripts.length > 1 ? asWhole(subscripts[1]) : undefined;
    const place = column === undefined ? row - 1 : (row - 1) * (columns || 1) + column - 1;
    const isInRow = column === undefined || (column >= 1 && column <= (columns || 1));
    if (place >= 0 && place < items.length && isInRow && subscripts.length <= 2) return place;
    const shape = columns > 0 ? `${this.rows} by ${columns}` : counted(items.length, 'element');
    throw new UserError(
      `There is no element ${subscripts.map(asWhole).join(', ')} in an array of ${shape}.`,
      'noElement',
    );
  }

  override element(subscripts: readonly Datum[]): Datum {
    return this.items[this.placeOf(subscripts)] as Datum;
  }

  override setElement(subscripts: readonly Datum[], value: Datum): void {
    this.items[this.placeOf(subscripts)] = value;
  }

  add(value: Datum): number {
    this.resize([this.items.length + 1]).items[this.items.length - 1] = value;
    return this.items.length;
  }

  /** Takes an element or a row out, or with `inserts` puts an empty one in. The size stays. */
  shift(position: number, inserts: boolean): void {
    const width = this.columns || 1;
    const at = this.placeOf([datumOf(position), datumOf(1)]);
    const empty = Array<Datum>(width).fill(FALSE);
    const [before, after] = [this.items.slice(0, at), this.items.slice(at)];
    this.items = inserts
      ? before.concat(empty, after.slice(0, -width))
      : before.concat(after.slice(width), empty);
  }

  /** Takes a column out, or with `inserts` puts an empty one in. The size stays. */
  shiftColumn(column: number, inserts: boolean): void {
    const width = this.columns || 1;
    const first = this.placeOf([datumOf(1), datumOf(column)]);
    for (let start = 0; start < this.items.length; start += width) {
      const [at, end] = [start + first, start + width];
      if (inserts) this.items.copyWithin(at + 1, at, end - 1);
      else this.items.copyWithin(at, at + 1, end);
      this.items[inserts ? at : end - 1] = FALSE;
    }
  }

  /** Gives the number of the first element that matches, or 0. Text matches by its start unless `isExact`. */
  scan(sought: Datum, isExact: boolean, start = 1, count = Infinity): number {
    const matches = (item: Datum): boolean => {
      if (item?.type !== 'C' || sought?.type !== 'C')
        return item?.type === sought?.type && item?.value === sought?.value;
      return isExact
        ? trimBlanks(asText(item)) === trimBlanks(asText(sought))
        : asText(item).startsWith(asText(sought));
    };
    return (
      this.items.findIndex(
        (item, index) => index >= start - 1 && index < start - 1 + count && matches(item),
      ) + 1
    );
  }

  /** Sorts whole rows. The element `start` is in the first row to sort, and in the column to sort by. */
  sort(start = 1, count = -1, isDescending = false, collator?: TextOrder): void {
    const width = this.columns || 1;
    const [first, column] = [Math.floor((start - 1) / width), (start - 1) % width];
    const length = Math.max(0, Math.min(count > 0 ? count : Infinity, this.rows - first));
    const rows = Array.from({ length }, (_, row) =>
      this.items.slice((first + row) * width, (first + row + 1) * width),
    );
    rows.sort((a, b) => (isDescending ? -1 : 1) * ordered(a[column]!, b[column]!, collator));
    for (const [index, item] of rows.flat().entries()) this.items[first * width + index] = item;
  }

  /** Sorts by the arguments of ASORT, in which -1 leaves one at its default. */
  sortBy(args: readonly Datum[], collator?: Collator): void {
    const [start = 1, count, order = 0, flags] = args.map(asWhole);
    const inAnyCase: TextOrder = {
      compare: (a, b) => ordered(datumOf(upper(a)), datumOf(upper(b)), collator),
    };
    this.sort(Math.max(1, start), count, order > 0, flags === 1 ? inAnyCase : collator);
  }

  fill(value: Datum, start = 1, count = Infinity): void {
    this.items.fill(value, start - 1, start - 1 + count);
  }

  protected override members(): Members {
    return {
      ...super.members(),
      size: { get: () => this.items.length, set: (size) => void this.resize([asWhole(size)]) },
      dimensions: { get: () => (this.columns > 0 ? 2 : 1) },
      count: () => this.items.length,
      add: (value) => this.add(value ?? null),
      delete: (position) => this.shift(asWhole(position), false),
      insert: (position) => this.shift(asWhole(position), true),
      grow: () => this.resize([this.rows + 1, this.columns]).items.length,
      resize: (...sizes) => this.resize(sizes.slice(0, 2).map(asWhole)).items.length,
      fill: (value, ...span) => this.fill(value ?? null, ...span.map(asWhole)),
      scan: (sought, ...span) => this.scan(sought ?? null, false, ...span.map(asWhole)),
      sort: (...args) => this.sortBy(args),
      element: (...subscripts) => this.placeOf(subscripts) + 1,
      subscript: (element, which) => this.subscript(asWhole(element), asWhole(which)),
    };
  }

  /** Gives the row of an element, or with 2 its column. */
  subscript(element: number, which: number): number {
    const width = this.columns || 1;
    return which === 2 ? ((element - 1) % width) + 1 : Math.ceil(element / width);
  }
}

/** Gives the array that a value is, or throws if it is none. */
export function asList(datum: Datum | undefined): List {
  if (datum instanceof List) return datum;
  throw needs('An array', datum);
}

/** An associative array. Its keys are text, in which letter case counts. */
export class KeyedList extends Instance {
  readonly entries = new Map<string, Datum>();

  constructor() {
    super('ASSOCARRAY');
  }

  override element([key]: readonly Datum[]): Datum {
    const value = this.entries.get(asText(key));
    if (value === undefined)
      throw new UserError(
        `There is no element "${excerpt(asText(key))}". Test with isKey() first.`,
        'noElement',
      );
    return value;
  }

  override setElement([key]: readonly Datum[], value: Datum): void {
    this.entries.set(asText(key), value);
  }

  protected override members(): Members {
    const keys = (): string[] => [...this.entries.keys()];
    return {
      ...super.members(),
      firstKey: { get: () => keys()[0] ?? '' },
      count: () => this.entries.size,
      isKey: (key) => this.entries.has(asText(key)),
      nextKey: (key) => keys()[keys().indexOf(asText(key)) + 1] ?? '',
      removeKey: (key) => this.entries.delete(asText(key)),
      removeAll: () => this.entries.clear(),
    };
  }
}

/** Gives the array for a declaration: the variable's old array in the new shape, or else a new one. */
export function declaredList(old: Datum | undefined, shape: readonly number[], isDeclared = true): List {
  return Object.assign(old instanceof List ? old : new List(), { isDeclared }).resize(shape);
}
