// One tag's part in a change: the keys that go and come are gathered, and worked into the tree at the end.
import { basename } from 'node:path';
import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import { PlacedError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { isAsciiText } from '../../data/code-pages/code-page.ts';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import { buildTree, type PageStore } from '../../data/indexes/build-tree.ts';
import { checkTree } from '../../data/indexes/check-tree.ts';
import type { IndexFile } from '../../data/indexes/index-file.ts';
import type { Tag, TreeEnds } from '../../data/indexes/index-format.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import { OutOfOrder, TreeEditor } from '../../data/indexes/tree-editor.ts';
import type { Tree } from '../../data/indexes/tree.ts';
import { checkSure, duplicateKey, inTagOrder, sortableList } from './sorted-keys.ts';
import type { TagAccess, TagProof } from './tag-proof.ts';
import { passesKeysOn, passKeysOn } from './unique-keys.ts';

/** Past this many changes it is quicker, and takes less memory, to fill the tag's pages anew. */
const MOST_EDITS = 5000;

/** At most this many records at the end of a table are taken to be other programs' unfinished appends. */
const MOST_PENDING = 100;

export interface UpkeepSurroundings {
  /** Reads the tag while the change is being worked out, when its index is not locked for writing yet. */
  readonly access: TagAccess;
  readonly isLockedByOther: (recno: number) => boolean;
  readonly warn: (warning: string) => void;
}

interface Entry {
  readonly key: string;
  readonly recno: number;
}

function entryAt(list: KeyList, index: number): Entry {
  return { key: list.keyAt(index), recno: list.recnoAt(index) };
}

export class TagUpkeep {
  /** These two hold plain keys until the change is applied, and sortable ones from then on. */
  private going: KeyList;
  private coming: KeyList;
  /** In a UNIQUE tag, for each key that comes, how many had gone by then. */
  private readonly goneBefore = new GrowingList();
  private hasNewRecords = false;

  constructor(
    private readonly proof: TagProof,
    private readonly surroundings: UpkeepSurroundings,
  ) {
    this.going = new KeyList(proof.keys.tag.keyLength);
    this.coming = new KeyList(proof.keys.tag.keyLength);
  }

  get isChanged(): boolean {
    return this.going.length + this.coming.length > 0;
  }

  /** Takes note of a record that is new, or in which a field that the tag reads has changed. */
  see(old: RecordBytes | undefined, fresh: RecordBytes): void {
    const { proof } = this;
    const { access } = this.surroundings;
    proof.sample(access, 'quick');
    const from = old && proof.storedKeyOf(old, access);
    let outcomes = proof.choice.outcomesOf(fresh);
    if (outcomes.length > 1) outcomes = proof.sample(access, 'deep').choice.outcomesOf(fresh);
    proof.checkKnown();
    const to = proof.choice.keyToWrite(fresh, outcomes);
    if (from === to) return;
    if (from !== undefined) this.going.add(from, fresh.recno);
    if (to === undefined) return;
    checkSure(proof.keys, to, fresh.recno);
    this.coming.add(to, fresh.recno);
    if (proof.keys.tag.isUnique) this.goneBefore.push(this.going.length);
    this.hasNewRecords ||= !old;
  }

  /** Works the change into the tag. The caller holds the index's lock. */
  *apply(index: IndexFile, tag: Tag, sink: PageStore['sink'], allocate: () => number): Job<TreeEnds> {
    const { proof } = this;
    const access: TagAccess = (use) => use(index, tag);
    const withLetter = proof.mayBeNational ? this.recordWithLetter() : undefined;
    if (withLetter !== undefined || proof.choice.hasRivalOrders) proof.sample(access, 'order').checkKnown();
    const last = this.hasNewRecords ? this.lastEntries(access) : [];
    if (this.hasNewRecords && proof.highestRecno > proof.keys.table.recordCount)
      throw this.refusal(
        `is stale: it lists record ${grouped(proof.highestRecno)}, which the table does not have`,
      );
    const { keys } = proof;
    const tree = keys.treeIn(index, tag);
    const store = { codec: tree.codec, sink, allocate };
    try {
      const editor = new TreeEditor(tree, store);
      this.checkListed(editor, last);
      const passesOn = tag.isUnique && (yield* stage(0, 0, passesKeysOn(proof, editor, this.going)));
      if (passesOn) yield* stage(0, 0, passKeysOn(proof.choice, this.going, this.coming));
      [this.going, this.coming] = [sortableList(keys, this.going), sortableList(keys, this.coming)];
      const isFew = this.going.length + this.coming.length <= MOST_EDITS;
      const ends =
        isFew || (tag.isUnique && !passesOn)
          ? this.edit(tree, editor, passesOn)
          : yield* this.refill(tree, store);
      const warnOnce = (warning: string): void => {
        if (!proof.hasWarned) this.surroundings.warn(warning);
        proof.hasWarned = true;
      };
      proof.choice.finish(warnOnce, proof.isNewToLetters ? withLetter : undefined);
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
    const { coming } = this;
    for (let at = 0; at < coming.length; at++) if (!isAsciiText(coming.keyAt(at))) return coming.recnoAt(at);
    return undefined;
  }

  private edit(tree: Tree, editor: TreeEditor, passesOn: boolean): TreeEnds {
    const { going, coming, proof } = this;
    const { isUnique, isCandidate } = proof.keys.tag;
    if (proof.choice.hasRivalOrders) this.checkPlaces(tree);
    let gone = 0;
    const removeUpTo = (count: number): void => {
      for (; gone < count; gone++) {
        const entry = entryAt(going, gone);
        const isAmiss = isUnique && proof.isStale && editor.holderOf(entry.key) === undefined;
        if (isAmiss || (!editor.remove(entry) && !isUnique)) throw this.lacks(entry.recno);
      }
    };
    for (let at = 0; at < coming.length; at++) {
      // Where keys are dropped, it matters whether a key had been given up by the time that another record takes it.
      removeUpTo(isUnique && !passesOn ? this.goneBefore.items[at]! : going.length);
      const entry = entryAt(coming, at);
      const holder = isUnique || isCandidate ? editor.holderOf(entry.key) : undefined;
      if (holder !== undefined && isCandidate) throw duplicateKey(proof.keys, entry.recno, holder);
      if (holder !== undefined && (!passesOn || holder <= entry.recno)) continue;
      if (holder !== undefined) editor.remove({ key: entry.key, recno: holder });
      editor.insert(entry);
    }
    removeUpTo(going.length);
    return editor.flush();
  }

  /** Checks that every order that fits the tag would put the new keys between the same neighbours. */
  private checkPlaces(tree: Tree): void {
    const { coming, proof } = this;
    const entries: Entry[] = [];
    const addNeighbour = (key: string): boolean => entries.push({ key, recno: 0 }) > 0;
    for (let at = 0; at < coming.length; at++) {
      const entry = entryAt(coming, at);
      entries.push(entry);
      tree.walk({ from: entry.key, visit: addNeighbour });
      tree.walkBack(addNeighbour, entry.key);
    }
    entries.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
    proof.choice.checkPlaces(entries.length, (place) => ({
      plain: proof.keys.plain(entries[place]!.key),
      recno: entries[place]!.recno,
    }));
  }

  private *refill(tree: Tree, store: PageStore): Job<TreeEnds> {
    const { going, coming } = this;
    const { keys, choice } = this.proof;
    // For each record that loses its key, this holds its place in `going`, plus one.
    const places = new Uint32Array(keys.table.recordCount + 1);
    for (let index = 0; index < going.length; index++) places[going.recnoAt(index)] = index + 1;
    const { isInOrder, pages } = checkTree(tree, (key, recno) => {
      if (places[recno] && going.keyAt(places[recno] - 1) === key) places[recno] = 0;
      else if (places[recno]) throw this.lacks(recno);
      else coming.add(key, recno);
    });
    if (!isInOrder) throw new OutOfOrder();
    const missing = keys.tag.isUnique ? -1 : places.findIndex(Boolean);
    if (missing >= 0) throw this.lacks(missing);
    const order = yield* stage(0, 0.5, inTagOrder(choice, coming));
    pages.sort((a, b) => b - a);
    return yield* stage(
      0.5,
      1,
      buildTree({ ...store, allocate: () => pages.pop() ?? store.allocate() }, coming, order),
    );
  }

  /**
   * A new record has no old key to look for, so the last record's key must show that the tag is up to date. This gives
   * its entry, with a plain key. Clipper adds a new record's keys only when it lets go of the record, so records that
   * other programs have locked are passed over. A UNIQUE tag need not list a record at all.
   */
  private lastEntries(access: TagAccess): Entry[] {
    const { proof, surroundings } = this;
    const { table, tag } = proof.keys;
    if (tag.isUnique && !proof.isStale) return [];
    let recno = table.recordCount;
    while (recno > Math.max(0, table.recordCount - MOST_PENDING) && surroundings.isLockedByOther(recno))
      recno--;
    if (recno === 0) return [];
    const cursor = new Cursor(table);
    cursor.readBlock(recno, 1);
    const key = proof.storedKeyOf(cursor, access);
    proof.checkKnown();
    return key === undefined ? [] : [{ key, recno }];
  }

  private checkListed(editor: TreeEditor, entries: readonly Entry[]): void {
    const { keys } = this.proof;
    for (const { key: plain, recno } of entries) {
      const key = keys.sortable(plain);
      if (keys.tag.isUnique ? editor.holderOf(key) === undefined : !editor.has({ key, recno }))
        throw this.lacks(recno);
    }
  }

  private get subject(): string {
    const { table, tag } = this.proof.keys;
    return `${table.fileName} was not changed: the tag ${tag.name} of ${basename(this.proof.path)}`;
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
