// Steps through a tag, and seeks in it. No lock is kept between uses, so it reads a stretch of entries at a time.
import { basename } from 'node:path';
import { isAsciiText } from '../../data/code-pages/code-page.ts';
import type { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import { readIndex } from '../../data/indexes/index-file.ts';
import type { KeyValue } from '../../data/indexes/key-encodings.ts';
import { firstNot, type Walk } from '../../data/indexes/tree.ts';
import { finish } from '../../data/job.ts';
import { UserError } from '../../data/user-error.ts';
import { trimBlanks, TYPE_NAMES } from '../../data/value.ts';
import { conversionOf } from '../../query/match-form.ts';
import type { Tagged } from '../../query/operands.ts';
import { readsOf } from '../../workspace/indexes/key-text.ts';
import { withTag } from '../../workspace/indexes/table-tags.ts';
import { keysOf, type TagKeys } from '../../workspace/indexes/tag-keys.ts';
import { fieldsIn } from '../../workspace/record-scope.ts';
import { Selection } from '../../workspace/rows/selection.ts';
import type { WorkArea } from '../../workspace/work-area.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { listedSequence, naturalSequence, type Direction, type Sequence } from './sequence.ts';

const STRETCH = { first: 8, growth: 8, most: 262_144 };
/** A tag is read into memory once there has been a seek for every so many records, which by then costs less. */
const RECORDS_A_SEEK = 100;
const MOST_HELD = 2_000_000;

interface Stretch {
  readonly direction: Direction;
  readonly recnos: readonly number[];
  /** Absent if the tag ends with this stretch. */
  readonly lastKey: string | undefined;
  at: number;
}

export interface Landing {
  readonly recno: number;
  /** Whether a record's key is the one that was sought. */
  readonly matches: (record: RecordBytes) => boolean;
}

export class TagSequence implements Sequence {
  readonly fields: readonly Field[];
  private stretch: Stretch | undefined;
  private held: { readonly keys: string[]; readonly recnos: number[] } | undefined;
  private seeks = 0;

  /** `sense` is -1 where the order runs against the tree. */
  constructor(
    private readonly workspace: Workspace,
    readonly keys: TagKeys,
    private readonly path: string,
    private readonly sense: Direction,
  ) {
    this.fields = keys.usesProgram ? keys.table.fields : readsOf(keys.table, keys.tag).fields;
  }

  edge(direction: Direction): number {
    return this.fill(direction, undefined, undefined, STRETCH.first);
  }

  step(from: Cursor, direction: Direction): number {
    const { stretch } = this;
    if (stretch?.direction !== direction || stretch.recnos[stretch.at] !== from.recno)
      return this.fill(direction, this.keys.keyOf(from, false), from.recno, STRETCH.first);
    if (stretch.at + 1 < stretch.recnos.length) return stretch.recnos[++stretch.at]!;
    const size = Math.min(STRETCH.most, stretch.recnos.length * STRETCH.growth);
    return stretch.lastKey === undefined ? 0 : this.fill(direction, stretch.lastKey, from.recno, size);
  }

  forget(keepsPlaces: boolean): void {
    [this.held, this.seeks] = [undefined, 0];
    if (!keepsPlaces) this.stretch = undefined;
  }

  /** The first record whose key is not before the value. Text need only start the key, unless `isExact`. */
  seek(sought: Tagged, isExact: boolean): Landing {
    const { keys, sense } = this;
    const value = this.keyValueOf(sought);
    if (value === undefined) return { recno: 0, matches: () => false };
    const start = keys.keyFor(value, !isExact);
    const from = sense > 0 ? start : start.padEnd(keys.tag.keyLength + 8, '\xff');
    const isTooLong = typeof value === 'string' && trimBlanks(value).length > keys.tag.keyLength;
    const matches = (record: RecordBytes): boolean =>
      !isTooLong && keys.keyOf(record, false)!.startsWith(start);
    const held = this.heldEntries();
    if (!held) return { recno: this.fill(1, from, undefined, STRETCH.first), matches };
    const place = firstNot(held.keys.length, (index) =>
      sense > 0 ? held.keys[index]! < from : held.keys[index]! <= from,
    );
    return { recno: held.recnos[sense > 0 ? place : place - 1] ?? 0, matches };
  }

  /** Undefined for text that the table cannot hold, and which therefore is not in it. */
  private keyValueOf({ type, value, exact }: Tagged): KeyValue | undefined {
    const { source, table, tag } = this.keys;
    const wanted = source.expression.type;
    const conversion = conversionOf(type, wanted);
    if (type !== wanted && !conversion)
      throw new UserError(
        `The key of ${tag.name} holds ${TYPE_NAMES[wanted]}, but what is sought is ${TYPE_NAMES[type]}.`,
      );
    if (typeof value !== 'string') return conversion?.(Number(value)) ?? exact ?? value;
    return isAsciiText(value) ? value : table.codePage.encode(value)?.toString('latin1');
  }

  private heldEntries(): typeof this.held {
    const { recordCount } = this.keys.table;
    if (this.held || recordCount > MOST_HELD || ++this.seeks < 3 + recordCount / RECORDS_A_SEEK)
      return this.held;
    const held = { keys: [] as string[], recnos: [] as number[] };
    this.walk(this.sense, undefined, (key, recno) => {
      held.keys.push(key);
      held.recnos.push(recno);
    });
    return (this.held = held);
  }

  /** Reads the entries from `from` on, but for those of that key up to the record `after`. Gives the first. */
  private fill(
    direction: Direction,
    from: string | undefined,
    after: number | undefined,
    size: number,
  ): number {
    const recnos: number[] = [];
    let lastKey: string | undefined;
    let isPast = after === undefined;
    this.walk(direction, from, (key, recno) => {
      // Some programs do not keep equal keys in the order of their records, so the record itself is looked for.
      if (!isPast && key === from && recno === after) {
        [isPast, recnos.length] = [true, 0];
        return false;
      }
      isPast ||= key !== from;
      if (isPast || (recno - after!) * direction * this.sense > 0) recnos.push(recno);
      if (isPast && recnos.length >= size) lastKey = key;
      return lastKey !== undefined;
    });
    this.stretch = { direction, recnos, lastKey, at: 0 };
    return recnos[0] ?? 0;
  }

  private walk(direction: number, from: string | undefined, visit: Walk['visit']): void {
    const { keys } = this;
    readIndex(this.path, this.workspace.settings, (index) => {
      const tag = index.tags.find(({ name }) => name === keys.tag.name);
      if (!tag?.key.equals(keys.tag.key))
        throw new UserError(
          `Another program has changed the tags of ${basename(this.path)}. Open the table again.`,
        );
      const tree = keys.treeIn(index, tag);
      if (direction * this.sense > 0) tree.walk({ from, visit });
      else tree.walkBack(visit, from);
    });
  }
}

export function sequenceOf(workspace: Workspace, area: WorkArea): Sequence {
  const { table, order } = area;
  const listed = (fields: readonly Field[]): Sequence =>
    listedSequence(
      table,
      () => finish(new Selection(workspace, area, { order, showsDeleted: true }).recnos()),
      fields,
    );
  if (order.tag === undefined)
    return order.key === undefined && !order.isDescending
      ? naturalSequence(table)
      : listed(fieldsIn(order.key ?? '0', table));
  return withTag(workspace, table, order.tag, (index, tag) => {
    const keys = keysOf(table, index, tag, workspace.settings);
    const isTurned = (tag.isDescending && !index.format.storesDescending) !== order.isDescending;
    return typeof keys === 'string'
      ? listed(table.fields)
      : new TagSequence(workspace, keys, index.file.path, isTurned ? -1 : 1);
  });
}
