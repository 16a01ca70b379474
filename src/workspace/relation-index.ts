// Finds a relation's child record by key. The index is a hash table in memory, so no index file is needed
// and none can be stale.
import { Cursor } from '../data/cursor.ts';
import type { Table } from '../data/table.ts';
import { compileExpression, type Expression } from '../query/compile.ts';
import type { Scope } from '../query/scope.ts';
import { GrowingList } from './growing-list.ts';
import type { Job } from './job.ts';
import { KeyTable, NOT_FOUND, type KeyBytes } from './key-table.ts';
import { storedKeyReader, valueKeyReader, type KeyReader } from './keys.ts';
import { scan } from './scan.ts';
import type { Relation } from './work-area.ts';

export class RelationIndex {
  private readonly keys = new KeyTable();
  /** For each key, the first record that has it. */
  private readonly recnos = new GrowingList();
  /** For each key that several live records have, the others. */
  private readonly repeats = new Map<number, number[]>();

  /** 0 when no record has the key. */
  firstWith(key: KeyBytes | undefined): number {
    const number = key ? this.keys.find(key) : NOT_FOUND;
    return number === NOT_FOUND ? 0 : this.recnos.items[number]!;
  }

  allWith(key: KeyBytes | undefined): number[] {
    const first = this.firstWith(key);
    return first === 0 ? [] : [first, ...(this.repeats.get(this.keys.find(key!)) ?? [])];
  }

  get hasRepeats(): boolean {
    return this.repeats.size > 0;
  }

  add(key: KeyBytes, recno: number, isDeleted: boolean): void {
    const number = this.keys.add(key);
    if (number === this.recnos.length) this.recnos.push(recno);
    else if (!isDeleted && !this.repeats.get(number)?.push(recno)) this.repeats.set(number, [recno]);
  }
}

/** The child's key, compiled over a cursor of its own. */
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

/** Text fields in one code page are matched by their stored bytes, with no decoding. */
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

/** Deleted records, where they are shown at all, are added last: a live record with the same key wins. */
export function* buildIndex(cursor: Cursor, readKey: KeyReader, hidesDeleted: boolean): Job<RelationIndex> {
  const index = new RelationIndex();
  const visit = (): void => {
    const key = readKey();
    if (key) index.add(key, cursor.recno, cursor.isDeleted);
  };
  yield* scan({ cursor, hidesDeleted: true, visit });
  if (!hidesDeleted) yield* scan({ cursor, hidesDeleted: false, holds: () => cursor.isDeleted, visit });
  return index;
}
