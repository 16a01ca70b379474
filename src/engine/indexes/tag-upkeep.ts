import { basename } from 'node:path';
import { isAsciiText } from '../../base/ascii.ts';
import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import { PlacedError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import { buildTree, type PageStore } from '../../data/indexes/build-tree.ts';
import { checkTree } from '../../data/indexes/check-tree.ts';
import type { IndexFile } from '../../data/indexes/index-file.ts';
import type { Tag, TreeEnds } from '../../data/indexes/index-format.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import { sortedEntries } from '../../data/indexes/sorted-entries.ts';
import { OutOfOrder, TreeEditor, type Entry } from '../../data/indexes/tree-editor.ts';
import type { Tree } from '../../data/indexes/tree.ts';
import type { Table } from '../../data/table.ts';
import { checkSure, duplicateKey, inTagOrder, sortableList } from './sorted-keys.ts';
import type { TagAccess, TagVerifier } from './tag-verifier.ts';
import { passesKeysOn, passKeysOn } from './unique-keys.ts';

/** Tells whether a record was marked as deleted before the change, so that the user does not see it. */
function isDeleted(table: Table, recno: number): boolean {
  if (recno > table.recordCount) return false;
  const cursor = new Cursor(table);
  cursor.goTo(recno);
  return cursor.isDeleted;
}

/** Past this many changes it is quicker, and takes less memory, to fill the tag's pages anew. */
const MOST_EDITS = 5000;

/** At most this many records at the end of a table are taken to be other programs' unfinished appends. */
const MOST_PENDING = 100;

/** What the upkeep of a tag needs from the change that it is part of. */
export interface UpkeepContext {
  /** Reads the tag while the change is being worked out, when its index is not locked for writing yet. */
  readonly access: TagAccess;
  readonly isLockedByOther: (recno: number) => boolean;
  readonly warn: (warning: string) => void;
}

function entryAt(list: KeyList, index: number): Entry {
  return { key: list.keyAt(index), recno: list.recnoAt(index) };
}

/**
 * Keeps one tag up to date during a change. It gathers the keys to remove and to add, and applies them to the
 * tree at the end.
 */
export class TagUpkeep {
  /** These two hold plain keys until the change is applied, and sortable ones from then on. */
  private removed: KeyList;
  private added: KeyList;
  /** In a UNIQUE tag, this holds for each added key the number of keys that had been removed before it. */
  private readonly removedBefore = new GrowingList();
  private hasNewRecords = false;

  constructor(
    private readonly verifier: TagVerifier,
    private readonly context: UpkeepContext,
  ) {
    this.removed = new KeyList(verifier.keys.tag.keyLength);
    this.added = new KeyList(verifier.keys.tag.keyLength);
  }

  /** True if there is any key to remove or to add. */
  get isChanged(): boolean {
    return this.removed.length + this.added.length > 0;
  }

  /** Notes the keys of a record that is new, or in which a field that the tag reads has changed. */
  see(old: RecordBytes | undefined, fresh: RecordBytes): void {
    const { verifier } = this;
    const { access } = this.context;
    verifier.sample(access, 'quick');
    const from = old && verifier.storedKeyOf(old, access);
    let outcomes = verifier.choice.outcomesOf(fresh);
    if (outcomes.length > 1) outcomes = verifier.sample(access, 'deep').choice.outcomesOf(fresh);
    verifier.checkKnown();
    const to = verifier.choice.keyToWrite(fresh, outcomes);
    if (from === to) return;
    if (from !== undefined) this.removed.add(from, fresh.recno);
    if (to === undefined) return;
    checkSure(verifier.keys, to, fresh.recno);
    this.added.add(to, fresh.recno);
    if (verifier.keys.tag.isUnique) this.removedBefore.push(this.removed.length);
    this.hasNewRecords ||= !old;
  }

  /** Applies the gathered keys to the tag's tree. The caller holds the index's lock. */
  *apply(index: IndexFile, tag: Tag, sink: PageStore['sink'], allocate: () => number): Job<TreeEnds> {
    const { verifier } = this;
    const access: TagAccess = (use) => use(index, tag);
    const withLetter = verifier.mayBeNational ? this.recordWithLetter() : undefined;
    if (withLetter !== undefined || verifier.choice.hasAmbiguousOrder)
      verifier.sample(access, 'order').checkKnown();
    const last = this.hasNewRecords ? this.lastEntries(access) : [];
    if (this.hasNewRecords && verifier.highestRecno > verifier.keys.table.recordCount)
      throw this.refusal(
        `is stale: it lists record ${grouped(verifier.highestRecno)}, which the table does not have`,
      );
    const { keys } = verifier;
    const tree = keys.treeIn(index, tag);
    const store = { codec: tree.codec, sink, allocate };
    try {
      const editor = new TreeEditor(tree, store);
      this.checkListed(editor, last);
      const passesOn = tag.isUnique && (yield* stage(0, 0, passesKeysOn(verifier, editor, this.removed)));
      if (passesOn) yield* stage(0, 0, passKeysOn(verifier.choice, this.removed, this.added));
      [this.removed, this.added] = [sortableList(keys, this.removed), sortableList(keys, this.added)];
      const isFew = this.removed.length + this.added.length <= MOST_EDITS;
      const ends =
        isFew || (tag.isUnique && !passesOn)
          ? this.edit(tree, editor, passesOn)
          : yield* this.refill(tree, store);
      const warnOnce = (warning: string): void => {
        if (!verifier.hasWarned) this.context.warn(warning);
        verifier.hasWarned = true;
      };
      verifier.choice.finish(warnOnce, verifier.isNewToLetters ? withLetter : undefined);
      return ends;
    } catch (error) {
      if (!(error instanceof OutOfOrder)) throw error;
      throw new PlacedError(
        `${this.subject} has keys out of order. It is damaged, or uses a national collation. "dbfdesk check" tells which.`,
      );
    }
  }

  /** Gives the first record whose new key is not all ASCII. */
  private recordWithLetter(): number | undefined {
    const { added } = this;
    for (let at = 0; at < added.length; at++) if (!isAsciiText(added.keyAt(at))) return added.recnoAt(at);
    return undefined;
  }

  private edit(tree: Tree, editor: TreeEditor, passesOn: boolean): TreeEnds {
    const { removed, added, verifier } = this;
    const { isUnique, isCandidate } = verifier.keys.tag;
    if (verifier.choice.hasAmbiguousOrder) this.checkPlaces(tree);
    let gone = 0;
    const removeUpTo = (count: number): void => {
      for (; gone < count; gone++) {
        const entry = entryAt(removed, gone);
        const isAmiss = isUnique && verifier.isStale && editor.holderOf(entry.key) === undefined;
        if (isAmiss || (!editor.remove(entry) && !isUnique)) throw this.lacks(entry.recno);
      }
    };
    for (let at = 0; at < added.length; at++) {
      // Where keys are dropped, it matters whether a key had been given up by the time that another record takes it.
      removeUpTo(isUnique && !passesOn ? this.removedBefore.items[at]! : removed.length);
      const entry = entryAt(added, at);
      const holder = isUnique || isCandidate ? editor.holderOf(entry.key) : undefined;
      if (holder !== undefined && isCandidate)
        throw duplicateKey(verifier.keys, entry.recno, holder, isDeleted(verifier.keys.table, holder));
      if (holder !== undefined && (!passesOn || holder <= entry.recno)) continue;
      if (holder !== undefined) editor.remove({ key: entry.key, recno: holder });
      editor.insert(entry);
    }
    removeUpTo(removed.length);
    return editor.flush();
  }

  /** Checks that every order that fits the tag would put the new keys between the same neighbours. */
  private checkPlaces(tree: Tree): void {
    const { added, verifier } = this;
    const entries: Entry[] = [];
    const addNeighbour = (key: string): boolean => entries.push({ key, recno: 0 }) > 0;
    for (let at = 0; at < added.length; at++) {
      const entry = entryAt(added, at);
      entries.push(entry);
      tree.walk({ from: entry.key, visit: addNeighbour });
      tree.walkBack(addNeighbour, entry.key);
    }
    entries.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
    verifier.choice.checkPlaces(entries.length, (place) => ({
      plain: verifier.keys.plain(entries[place]!.key),
      recno: entries[place]!.recno,
    }));
  }

  /** Rebuilds the tree in its own pages, from its old entries and the gathered ones. */
  private *refill(tree: Tree, store: PageStore): Job<TreeEnds> {
    const { removed, added } = this;
    const { keys, choice } = this.verifier;
    // For each record that loses its key, this holds its position in `removed`, plus one.
    const places = new Uint32Array(keys.table.recordCount + 1);
    for (let index = 0; index < removed.length; index++) places[removed.recnoAt(index)] = index + 1;
    const { isInOrder, pages } = checkTree(tree, (key, recno) => {
      if (places[recno] && removed.keyAt(places[recno] - 1) === key) places[recno] = 0;
      else if (places[recno]) throw this.lacks(recno);
      else added.add(key, recno);
    });
    if (!isInOrder) throw new OutOfOrder();
    const missing = keys.tag.isUnique ? -1 : places.findIndex(Boolean);
    if (missing >= 0) throw this.lacks(missing);
    const entries = yield* stage(0, 0.5, inTagOrder(choice, sortedEntries(added)));
    pages.sort((a, b) => b - a);
    const allocate = (): number => pages.pop() ?? store.allocate();
    return yield* stage(0.5, 1, buildTree({ ...store, allocate }, entries));
  }

  /**
   * Returns the entry that the table's last record should have, with a plain key. A new record has no old key
   * to look for, so this entry must show that the tag is up to date. Clipper adds a new record's keys only
   * when it unlocks the record, so records that other programs have locked are skipped. A UNIQUE tag need not
   * list a record at all.
   */
  private lastEntries(access: TagAccess): Entry[] {
    const { verifier, context } = this;
    const { table, tag } = verifier.keys;
    if (tag.isUnique && !verifier.isStale) return [];
    let recno = table.recordCount;
    while (recno > Math.max(0, table.recordCount - MOST_PENDING) && context.isLockedByOther(recno)) recno--;
    if (recno === 0) return [];
    const cursor = new Cursor(table);
    cursor.readBlock(recno, 1);
    const key = verifier.storedKeyOf(cursor, access);
    verifier.checkKnown();
    return key === undefined ? [] : [{ key, recno }];
  }

  private checkListed(editor: TreeEditor, entries: readonly Entry[]): void {
    const { keys } = this.verifier;
    for (const { key: plain, recno } of entries) {
      const key = keys.sortable(plain);
      if (keys.tag.isUnique ? editor.holderOf(key) === undefined : !editor.has({ key, recno }))
        throw this.lacks(recno);
    }
  }

  private get subject(): string {
    const { table, tag } = this.verifier.keys;
    return `${table.fileName} was not changed: the tag ${tag.name} of ${basename(this.verifier.path)}`;
  }

  private lacks(recno: number): PlacedError {
    return this.refusal(
      `does not have the key that record ${grouped(recno)} has here. It may be out of date`,
    );
  }

  private refusal(state: string): PlacedError {
    return new PlacedError(
      `${this.subject} ${state}. "dbfdesk check" tells more, and "dbfdesk reindex" builds it again.`,
    );
  }
}
