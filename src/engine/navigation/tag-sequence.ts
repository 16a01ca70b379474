// Steps through a tag, and seeks in it. No lock is kept between uses, so it reads a stretch of entries at a time.
import { basename } from 'node:path';
import { isAsciiText } from '../../base/ascii.ts';
import { GrowingList } from '../../base/growing-list.ts';
import { firstNot } from '../../base/sort.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { trimBlanks, TYPE_NAMES } from '../../base/value.ts';
import { storedSpellings } from '../../data/code-pages/accents.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import { readIndex } from '../../data/indexes/index-file.ts';
import type { KeyValue } from '../../data/indexes/key-encodings.ts';
import type { Walk } from '../../data/indexes/tree.ts';
import { Table } from '../../data/table.ts';
import { conversionOf } from '../../query/match-overload.ts';
import type { Tagged } from '../../query/operands.ts';
import { bytesOfText } from '../../query/text-as-bytes.ts';
import type { Connection } from '../connection.ts';
import { readsOf } from '../indexes/key-text.ts';
import { withTag } from '../indexes/table-tags.ts';
import type { TagKeys } from '../indexes/tag-keys.ts';
import { verifyTag, type TagAccess, type TagVerifier } from '../indexes/tag-verifier.ts';
import type { Order } from '../plans/order.ts';
import { PendingKeys } from './pending-keys.ts';
import { NOTHING_PENDING, type Direction, type Pending, type Sequence } from './sequence.ts';

const STRETCH = { first: 8, growth: 8, most: 262_144 };
/** A tag is read into memory once there has been a seek for every so many records, which by then costs less. */
const RECORDS_A_SEEK = 100;
const MOST_HELD = 2_000_000;

interface Stretch {
  readonly direction: Direction;
  readonly recnos: readonly number[];
  /** The key of the first entry that was met. */
  readonly firstKey: string | undefined;
  /** This is absent if the tag ends with this stretch. */
  readonly lastKey: string | undefined;
  at: number;
}

/** Where a seek ends. */
export interface Landing {
  readonly recno: number;
  /** Tells whether a record's key is the one that was sought. */
  readonly matches: (record: RecordBytes) => boolean;
}

/** The keys that a pointer is limited to. An end that is absent is open. */
export interface KeyRange {
  readonly low: Tagged | undefined;
  readonly high: Tagged | undefined;
  /** Unless this is set, a text at an end stands for every key that starts with it. */
  readonly isExact: boolean;
  readonly excludesEnds: boolean;
}

/** The records of a table in the order of a tag. */
export class TagSequence implements Sequence {
  readonly fields: readonly Field[];
  private stretch: Stretch | undefined;
  private held: { readonly keys: string[]; readonly recnos: number[] } | undefined;
  /** These count the seeks since the table last changed, and between the two changes before that. */
  private seeks = 0;
  private earlierSeeks = 0;
  private readonly pendingKeys: PendingKeys;

  /** `sense` is -1 where the order runs against the tree. */
  constructor(
    private readonly connection: Connection,
    private readonly verifier: TagVerifier,
    private readonly sense: Direction,
    pending: Pending,
  ) {
    this.pendingKeys = new PendingKeys(verifier, pending);
    const { keys } = verifier;
    this.fields = keys.usesProgram ? keys.table.fields : readsOf(keys.table, keys.tag).fields;
  }

  get keys(): TagKeys {
    return this.verifier.keys;
  }

  edge(direction: Direction): number {
    return this.fill(direction, undefined, undefined, STRETCH.first);
  }

  step(from: Cursor, direction: Direction): number {
    const { stretch } = this;
    if (stretch?.direction !== direction || stretch.recnos[stretch.at] !== from.recno)
      return this.fill(direction, this.storedKeyOf(from), from.recno, STRETCH.first);
    if (stretch.at + 1 < stretch.recnos.length) return stretch.recnos[++stretch.at]!;
    const size = Math.min(STRETCH.most, stretch.recnos.length * STRETCH.growth);
    return stretch.lastKey === undefined ? 0 : this.fill(direction, stretch.lastKey, from.recno, size);
  }

  forget(keepsPlaces: boolean): void {
    if (this.seeks > 0) this.earlierSeeks = this.seeks;
    [this.held, this.seeks] = [undefined, 0];
    if (!keepsPlaces) this.stretch = undefined;
  }

  showsPending(): boolean {
    if (this.pendingKeys.catchUp()) this.stretch = undefined;
    return this.pendingKeys.isComplete;
  }

  /** Finds the first record whose key is not before the value. Text need only start the key, unless `isExact`. */
  seek(sought: Tagged, isExact: boolean): Landing {
    const { value } = sought;
    if (typeof value !== 'string' || isAsciiText(value)) return this.seekAsSpelt(sought, isExact);
    const spellings = storedSpellings(value, this.keys.table.codePage);
    const found = spellings.length > 1 ? spellings.find((text) => this.hasKey(text, isExact)) : undefined;
    return this.seekAsSpelt({ ...sought, value: found ?? value }, isExact);
  }

  /** Gives the first record, going that way, that does not come before a range. It may lie after the range. */
  edgeOf(range: KeyRange, direction: Direction): number {
    const [least, most] = this.sortableEnds(range);
    const from = direction === this.sense ? least : most?.padEnd(this.keys.sortableLength + 8, '\xff');
    return this.fill(direction, from, undefined, STRETCH.first);
  }

  /** Tells where a record's key lies in this order: -1 before a range, 0 within it, and 1 after it. */
  sideOf(range: KeyRange, record: RecordBytes): number {
    const key = this.storedKeyOf(record);
    const [least, most] = this.sortableEnds(range);
    if (least !== undefined && (key.startsWith(least) ? range.excludesEnds : key < least)) return -this.sense;
    return most !== undefined && (key.startsWith(most) ? range.excludesEnds : key > most) ? this.sense : 0;
  }

  /** Gives the starts of the sortable keys at a range's ends, in the order of the tree. Throws if an end is no key of this tag. */
  private sortableEnds({ low, high, isExact }: KeyRange): (string | undefined)[] {
    const { keys } = this;
    const ends = [low, high].map((end) => {
      if (!end) return undefined;
      const value = this.keyValueOf(end);
      if (value === undefined)
        throw new UserError(
          `An end of the range has a character that ${keys.table.fileName} cannot hold. Change it.`,
        );
      return isExact ? keys.keyFor(value) : keys.startFor(value);
    });
    const [least, most] = keys.isInverted ? ends.toReversed() : ends;
    const isBackwards = least !== undefined && most !== undefined && least > most && !least.startsWith(most);
    // The ends of a descending tag may be given in either order, since the old products differ on that.
    return isBackwards && keys.tag.isDescending ? [most, least] : [least, most];
  }

  private hasKey(text: string, isExact: boolean): boolean {
    const value = this.verifier.unknown ? undefined : this.keyValueOf({ type: 'C', value: text });
    if (value === undefined) return false;
    const start = isExact ? this.keys.keyFor(value) : this.keys.startFor(value);
    return this.land(start).key?.startsWith(start) ?? false;
  }

  private seekAsSpelt(sought: Tagged, isExact: boolean): Landing {
    const { verifier } = this;
    if (verifier.unknown) throw new UserError(verifier.unknownText);
    const value = this.keyValueOf(sought);
    if (value === undefined) return { recno: 0, matches: () => false };
    const startOf = (keys: TagKeys): string => (isExact ? keys.keyFor(value) : keys.startFor(value));
    const { recno, key } = this.land(startOf(this.keys));
    if (!key?.startsWith(startOf(this.keys)) && verifier.learnFromMiss(this.access, startOf)) {
      this.forget(false);
      return this.seekAsSpelt(sought, isExact);
    }
    const isTooLong = typeof value === 'string' && trimBlanks(value).length > this.keys.tag.keyLength;
    if (typeof value === 'string' && !key?.startsWith(startOf(this.keys))) this.warnOfRules(value, isTooLong);
    const matches = (record: RecordBytes): boolean =>
      !isTooLong &&
      this.storedKeyOf(record).startsWith(startOf(this.keys)) &&
      (isExact || this.keys.hasBlanksOf(record, value));
    return { recno, matches };
  }

  /** A program works out what it seeks by dbfdesk's rules, so a miss in a tag that follows others may be no true miss. */
  private warnOfRules(sought: string, isTooLong: boolean): void {
    const { candidates, keys, path } = this.verifier;
    const { strWidth, letterCase, zeroDecimals } = keys.rules.dialect;
    const about = `The tag ${keys.tag.name} of ${basename(path)}`;
    if (isTooLong && candidates.uses('strWidth') && strWidth === 'source')
      this.connection.warn(
        `${about} has Clipper's widths for STR(), so a longer key is never found in it. Give STR() a length.`,
      );
    if (candidates.uses('zeroDecimals') && zeroDecimals === 'kept' && !/\.\d/.test(sought))
      this.connection.warn(
        `${about} holds whole numbers with their decimals, as 4.00, but TRANSFORM() gives 4. Give TRANSFORM() a picture.`,
      );
    if (
      candidates.uses('letterCase') &&
      letterCase === 'ascii' &&
      !isAsciiText(sought) &&
      /^[^a-z]*$/.test(sought)
    )
      this.connection.warn(
        `${about} keeps small accented letters as they are, so UPPER() of a text that has one is not found in it. Use LOCATE for such a text.`,
      );
  }

  /** Gives the first entry, in the order's own direction, whose key is not before those that begin with `start`. */
  private land(start: string): { readonly recno: number; readonly key: string | undefined } {
    const { sense } = this;
    const from = sense > 0 ? start : start.padEnd(this.keys.sortableLength + 8, '\xff');
    const held = this.heldEntries();
    if (!held) return { recno: this.fill(1, from, undefined, STRETCH.first), key: this.stretch!.firstKey };
    const next = firstNot(held.keys.length, (index) =>
      sense > 0 ? held.keys[index]! < from : held.keys[index]! <= from,
    );
    const place = sense > 0 ? next : next - 1;
    if (this.pendingKeys.isEmpty) return { recno: held.recnos[place] ?? 0, key: held.keys[place] };
    let first: ReturnType<typeof this.land> = { recno: 0, key: undefined };
    const takeFirst = (key: string, recno: number): boolean => Boolean((first = { recno, key }));
    this.showsPending();
    this.pendingKeys.walk(sense, from, takeFirst, (visit) => {
      for (let at = place; at in held.keys; at += sense) if (visit(held.keys[at]!, held.recnos[at]!)) return;
    });
    return first;
  }

  /** Gives the sortable key under which the tag would hold a record, were it not for the tag's condition. */
  private storedKeyOf(record: RecordBytes): string {
    const { order } = this.keys;
    const plain = this.verifier.storedKeyOf(record, this.access, false)!;
    if (this.keys.order !== order) this.forget(false);
    return this.keys.sortable(plain);
  }

  /** Gives undefined for text that the table cannot hold, and which therefore is not in it. */
  private keyValueOf({ type, value, exact }: Tagged): KeyValue | undefined {
    const { source, table, tag } = this.keys;
    const wanted = source.expression.type;
    const conversion = conversionOf(type, wanted);
    if (type !== wanted && !conversion)
      throw new UserError(
        `The key of ${tag.name} holds ${TYPE_NAMES[wanted]}, but what is sought is ${TYPE_NAMES[type]}.`,
        'mixedTypes',
      );
    if (typeof value !== 'string') return conversion?.(Number(value)) ?? exact ?? value;
    const bytes = attempt(() => bytesOfText(value, table.codePage));
    return bytes instanceof UserError ? undefined : bytes;
  }

  private heldEntries(): typeof this.held {
    const { recordCount } = this.keys.table;
    // A loop that sought so often during one batch is likely to do so during the next.
    const seeks = Math.max(++this.seeks, this.earlierSeeks);
    if (this.held || recordCount > MOST_HELD || seeks < 3 + recordCount / RECORDS_A_SEEK) return this.held;
    const held = { keys: [] as string[], recnos: [] as number[] };
    this.walkStored(1, undefined, (key, recno) => {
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
    let firstKey: string | undefined;
    let lastKey: string | undefined;
    let isPast = after === undefined;
    this.walk(direction, from, (key, recno) => {
      firstKey ??= key;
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
    this.stretch = { direction, recnos, firstKey, lastKey, at: 0 };
    return recnos[0] ?? 0;
  }

  private walk(direction: Direction, from: string | undefined, visit: Walk['visit']): void {
    const way = direction === this.sense ? 1 : -1;
    if (this.pendingKeys.isEmpty) return this.walkStored(way, from, visit);
    this.showsPending();
    this.pendingKeys.walk(way, from, visit, (visitStored) => this.walkStored(way, from, visitStored));
  }

  /** `way` is the direction through the tree, whichever way the order runs. */
  private walkStored(way: Direction, from: string | undefined, visit: Walk['visit']): void {
    this.access((index, tag) => {
      const tree = this.keys.treeIn(index, tag);
      if (way > 0) tree.walk({ from, visit });
      else tree.walkBack(visit, from);
    });
  }

  private readonly access: TagAccess = (use) => {
    const { keys, path } = this.verifier;
    return readIndex(path, this.connection.settings, (index) => {
      const tag = index.tags.find(({ name }) => name === keys.tag.name);
      if (tag?.key.equals(keys.tag.key)) return use(index, tag);
      throw new UserError(`Another program has changed the tags of ${basename(path)}. Open the table again.`);
    });
  };
}

/** Gives the sequence of an order's tag, or else the reason why the tag's keys cannot be worked out here. */
export function tagSequenceOf(
  connection: Connection,
  table: Table,
  order: Order,
  pending: Pending,
): TagSequence | string {
  return withTag(connection, table, order.tag!, (index, tag) => {
    const verifier = verifyTag(table, index, tag, connection.settings);
    const isTurned = (tag.isDescending && !index.format.storesDescending) !== Boolean(order.isReversed);
    if (typeof verifier === 'string')
      return `The key of the tag ${tag.name} cannot be worked out here: the tag ${verifier}. If it calls a function, load that with SET PROCEDURE.`;
    return verifier.unknown
      ? verifier.unknownText
      : new TagSequence(connection, verifier, isTurned ? -1 : 1, pending);
  });
}

/** Gives the records whose key in a tag starts with a value, in the tag's order, or undefined if the tag cannot be searched. */
export function recordsUnderKey(
  connection: Connection,
  table: Table,
  tag: string,
  key: Tagged,
): Uint32Array | undefined {
  const state = [tag, table.stamp, connection.settings];
  const known = connection.soughtTags.get(table);
  const isKnown =
    known?.sequence instanceof TagSequence && state.every((part, index) => part === known.state[index]);
  const sequence = isKnown
    ? (known.sequence as TagSequence)
    : tagSequenceOf(connection, table, { keys: [], tag }, NOTHING_PENDING);
  connection.soughtTags.set(table, { state, sequence });
  if (typeof sequence === 'string') return undefined;
  const [found, cursor] = [new GrowingList(), new Cursor(table)];
  const { recno, matches } = sequence.seek(key, false);
  for (cursor.goTo(recno); !cursor.isPastEnd && matches(cursor); cursor.goTo(sequence.step(cursor, 1)))
    found.push(cursor.recno);
  return found.filled;
}
