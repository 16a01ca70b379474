// A tag's entries as they will be once a program's batch is written: those in the file, corrected by the batch's own.
import { firstNot } from '../../base/sort.ts';
import type { Walk } from '../../data/indexes/tree.ts';
import { agreedKeyOf } from '../buffer/batch-check.ts';
import type { TagKeys } from '../indexes/tag-keys.ts';
import type { TagVerifier } from '../indexes/tag-verifier.ts';
import type { Direction, Pending, PendingChange } from './sequence.ts';

interface Entry {
  readonly key: string;
  readonly recno: number;
}

function compare(entry: Entry, key: string, recno: number): number {
  return entry.key === key ? entry.recno - recno : entry.key < key ? -1 : 1;
}

/** The keys of a batch's finished changes, in the order of one tag. */
export class PendingKeys {
  /** False if the key of some pending record cannot be known yet, so that it must be written before the tag is searched. */
  isComplete = true;
  /** These are in the tree's order, with sortable keys. */
  private entries: Entry[] = [];
  /** The records whose entries in the file no longer count. */
  private readonly moved = new Set<number>();
  private taken:
    { readonly changes: readonly PendingChange[]; readonly keys: TagKeys; count: number } | undefined;

  constructor(
    private readonly verifier: TagVerifier,
    private readonly pending: Pending,
  ) {}

  get isEmpty(): boolean {
    return this.pending.changes.length === 0;
  }

  /** Takes in the changes that have joined the batch since the last call. Gives true if any record has moved. */
  catchUp(): boolean {
    const [{ changes }, { keys }] = [this.pending, this.verifier];
    let hasMoved = false;
    if (this.taken?.changes !== changes || this.taken.keys !== keys) {
      hasMoved = this.moved.size > 0;
      this.taken = { changes, keys, count: 0 };
      this.entries = [];
      this.moved.clear();
      this.isComplete = true;
    }
    while (this.taken.count < changes.length) if (this.take(changes[this.taken.count++]!)) hasMoved = true;
    return hasMoved;
  }

  /** Visits the entries from the key `from` on, that way through the tree. `walkStored` does so for those in the file. */
  walk(
    direction: Direction,
    from: string | undefined,
    visit: Walk['visit'],
    walkStored: (visit: Walk['visit']) => void,
  ): void {
    const { entries, moved } = this;
    const { recordCount } = this.pending;
    let next = this.placeOf(direction, from);
    let isOver = false;
    const visitOwn = (comesFirst: (entry: Entry) => boolean): void => {
      for (let entry; !isOver && (entry = entries[next]) && comesFirst(entry); next += direction)
        isOver = visit(entry.key, entry.recno) === true;
    };
    walkStored((key, recno) => {
      // A record that another program has just added may have the number that a pending one has for now.
      if (moved.has(recno) || recno > recordCount || this.pending.isNew(recno)) return false;
      visitOwn((entry) => direction * compare(entry, key, recno) < 0);
      return (isOver ||= visit(key, recno) === true);
    });
    visitOwn(() => true);
  }

  private placeOf(direction: Direction, from: string | undefined): number {
    const { entries } = this;
    if (from === undefined) return direction > 0 ? 0 : entries.length - 1;
    return direction > 0
      ? firstNot(entries.length, (at) => entries[at]!.key < from)
      : firstNot(entries.length, (at) => entries[at]!.key <= from) - 1;
  }

  private take({ old, fresh }: PendingChange): boolean {
    const { verifier, entries } = this;
    const [from, to] = [old && agreedKeyOf(verifier, old), agreedKeyOf(verifier, fresh)];
    if (from === null || to === null) return (this.isComplete = false);
    if (from === to) return false;
    const { recno } = fresh;
    const placeOf = (key: string): number =>
      firstNot(entries.length, (at) => compare(entries[at]!, key, recno) < 0);
    if (from !== undefined && this.moved.has(recno)) entries.splice(placeOf(verifier.keys.sortable(from)), 1);
    this.moved.add(recno);
    const key = to && verifier.keys.sortable(to);
    if (key !== undefined) entries.splice(placeOf(key), 0, { key, recno });
    return true;
  }
}
