// Finds a relation's child record by key. The index is a hash table of our own, so no index file is needed,
// and a stale one cannot change an answer.
import type { Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Table } from '../../data/table.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { asStored, dependsOnFlags, type KeyPair } from '../batches/deciding-fields.ts';
import type { KeyBytes } from '../keys/key-bytes.ts';
import { KeyTable } from '../keys/key-table.ts';
import { storedKeyReader, valueKeyReader, type KeyReader } from '../keys/keys.ts';
import { scan } from '../rows/scan.ts';
import type { Relation } from '../work-area.ts';

/** A larger table may well have few distinct keys, so its index starts at this size and grows. */
const MOST_EXPECTED = 1_000_000;

/** A hash index that gives the records of a table which have a key. */
export class RelationIndex {
  /** Holds, for each key, the first record that has it. */
  private readonly firsts: KeyTable;
  /**
   * Links the live records that share a key, and is made only when a key does repeat. The first record leads to the last,
   * the last to the second, and any other to the next. One number for each record is thus enough to add and to walk.
   */
  private links: Uint32Array | undefined;

  constructor(
    readonly recordCount: number,
    expectedKeys = recordCount,
    slotBytes?: number,
  ) {
    this.firsts = new KeyTable(Math.min(expectedKeys, MOST_EXPECTED), slotBytes);
  }

  get hasRepeats(): boolean {
    return this.links !== undefined;
  }

  /** Gives the first record that has the key, or 0 if none has. */
  firstWith(key: KeyBytes | undefined): number {
    return key ? this.firsts.numberOf(key) : 0;
  }

  /** Gives the record after `recno` among those whose first is `first`, or 0 if it is the last. */
  nextAfter(recno: number, first: number): number {
    const { links } = this;
    const last = links === undefined ? 0 : links[first]!;
    return last === 0 || recno === last ? 0 : links![recno === first ? last : recno]!;
  }

  /** Gives an array by record number, which has 1 for each record that is the first with its key. */
  firstRecords(): Uint8Array {
    const marks = new Uint8Array(this.recordCount + 1);
    this.firsts.markNumbers(marks);
    return marks;
  }

  allWith(key: KeyBytes | undefined): number[] {
    const recnos: number[] = [];
    const first = this.firstWith(key);
    for (let recno = first; recno !== 0; recno = this.nextAfter(recno, first)) recnos.push(recno);
    return recnos;
  }

  add(key: KeyBytes, recno: number, isDeleted: boolean): void {
    const first = this.firsts.numberOf(key, recno);
    if (first === recno || isDeleted) return;
    const links = (this.links ??= new Uint32Array(this.recordCount + 1));
    const last = links[first]!;
    links[recno] = last === 0 ? recno : links[last]!;
    if (last !== 0) links[last] = recno;
    links[first] = recno;
  }

  /** Forgets all records, and keeps the memory for the next ones. */
  clear(): void {
    this.firsts.clear();
    this.links?.fill(0);
  }
}

/** Compiles the child's key over a cursor of its own. */
export function compileChildKey(
  { child, on, rules }: Relation,
  scope: Scope,
): { key: Expression; cursor: Cursor } {
  const cursor = new Cursor(child.table);
  const area = { alias: child.alias, table: child.table, locate: () => cursor };
  return { key: compileExpression(on, { ...scope, rules, current: area, reachable: [area] }), cursor };
}

function statedPage({ encoding, codePage }: Table): string | undefined {
  return encoding.source === 'guess' ? undefined : codePage.name;
}

/** Gives readers whose bytes are equal just when the two keys are. Text fields in one code page are matched by their stored bytes, with no decoding. */
export function keyReaders(
  parentKey: Expression,
  childKey: Expression,
): { ofParent: KeyReader; ofChild: KeyReader; areStored: boolean } {
  const [ofParent, ofChild] = [storedKeyReader(parentKey), storedKeyReader(childKey)];
  if (
    ofParent &&
    ofChild &&
    statedPage(parentKey.source!.area.table) === statedPage(childKey.source!.area.table)
  ) {
    return { ofParent, ofChild, areStored: true };
  }
  return { ofParent: valueKeyReader(parentKey), ofChild: valueKeyReader(childKey), areStored: false };
}

/** Gives the fields of two keys, if each is just a field, and equal bytes in them are sure to be equal keys. */
export function keyPairOf(
  parentKey: Expression,
  childKey: Expression,
  index: RelationIndex | undefined,
): KeyPair | undefined {
  const [sought, own] = [parentKey.source, childKey.source];
  if (!index || !sought || !own) return undefined;
  const [a, b] = [asStored(sought.area.table, sought.field), asStored(own.area.table, own.field)];
  const areAlike = a.kind === b.kind && a.length === b.length && a.decimals === b.decimals;
  const isPlain = !a.kind.isMemo && !dependsOnFlags(a) && !dependsOnFlags(b);
  return areAlike && isPlain && (parentKey.type !== 'C' || keyReaders(parentKey, childKey).areStored)
    ? { sought: parentKey.node, parent: sought.area, own: b, foundRecords: () => index.firstRecords() }
    : undefined;
}

/** Indexes a table by a key. Deleted records, where they are shown at all, are added last: a live record with the same key wins. */
export function* buildIndex(cursor: Cursor, readKey: KeyReader, hidesDeleted: boolean): Job<RelationIndex> {
  const { recordCount } = cursor.table;
  const index = new RelationIndex(recordCount);
  const visit = (): void => {
    const key = readKey();
    if (key) index.add(key, cursor.recno, cursor.isDeleted);
  };
  yield* scan({ cursor, hidesDeleted: true, visit });
  if (!hidesDeleted)
    yield* scan({ cursor, hidesDeleted: false, holds: () => cursor.isDeleted, visit }, recordCount);
  return index;
}
