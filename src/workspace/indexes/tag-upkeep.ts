// One tag's part in a change: the keys that go and come are gathered, and worked into the tree at the end.
import { basename } from 'node:path';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import { buildTree, type PageStore } from '../../data/indexes/build-tree.ts';
import { checkTree } from '../../data/indexes/check-tree.ts';
import type { TreeEnds } from '../../data/indexes/index-format.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import { OutOfOrder, TreeEditor } from '../../data/indexes/tree-editor.ts';
import type { Tree } from '../../data/indexes/tree.ts';
import { stage, type Job } from '../../data/job.ts';
import { PlacedError } from '../../data/user-error.ts';
import { grouped } from '../../data/wording.ts';
import { scan } from '../rows/scan.ts';
import { duplicateKey, inTagOrder, unsureOrder } from './sorted-keys.ts';
import type { TagKeys } from './tag-keys.ts';

/** Past this many changes it is quicker, and takes less memory, to fill the tag's pages anew. */
const MOST_EDITS = 5000;

export class TagUpkeep {
  private readonly going: KeyList;
  private readonly coming: KeyList;
  private hasNewRecords = false;

  constructor(
    readonly keys: TagKeys,
    private readonly path: string,
  ) {
    this.going = new KeyList(keys.tag.keyLength);
    this.coming = new KeyList(keys.tag.keyLength);
  }

  get isChanged(): boolean {
    return this.going.length + this.coming.length > 0;
  }

  see(old: RecordBytes | undefined, fresh: RecordBytes): void {
    const { keys } = this;
    const [from, to] = [old && keys.keyOf(old), keys.keyOf(fresh)];
    if (from === to) return;
    if (to !== undefined && !keys.isSureOf(to)) throw unsureOrder(keys, fresh.recno);
    if (from !== undefined) this.going.add(from, fresh.recno);
    if (to !== undefined) this.coming.add(to, fresh.recno);
    this.hasNewRecords ||= !old;
  }

  *apply(tree: Tree, store: PageStore): Job<TreeEnds> {
    try {
      if (this.keys.tag.isUnique) yield* stage(0, 0, this.addSuccessors());
      return this.going.length + this.coming.length > MOST_EDITS
        ? yield* this.refill(tree, store)
        : this.edit(tree, store);
    } catch (error) {
      if (!(error instanceof OutOfOrder)) throw error;
      throw this.refusal(
        'is not in the order of its bytes. It may use a national collation, which is not known here, or be damaged',
      );
    }
  }

  private edit(tree: Tree, store: PageStore): TreeEnds {
    const { going, coming, keys } = this;
    const { isUnique, isCandidate } = keys.tag;
    const editor = new TreeEditor(tree, store);
    const entriesOf = (list: KeyList): { key: string; recno: number }[] =>
      Array.from({ length: list.length }, (_, index) => ({
        key: list.keyAt(index),
        recno: list.recnoAt(index),
      }));
    const proofs = [...(isUnique ? entriesOf(going) : []), ...this.lastEntry()];
    for (const entry of proofs)
      if (isUnique ? editor.holderOf(entry.key) === undefined : !editor.has(entry))
        throw this.lacks(entry.recno);
    for (const entry of entriesOf(going))
      if (!editor.remove(entry) && !isUnique) throw this.lacks(entry.recno);
    for (const entry of entriesOf(coming)) {
      const holder = isUnique || isCandidate ? editor.holderOf(entry.key) : undefined;
      if (holder !== undefined && isCandidate) throw duplicateKey(keys, entry.recno, holder);
      if (holder !== undefined && holder <= entry.recno) continue;
      if (holder !== undefined) editor.remove({ key: entry.key, recno: holder });
      editor.insert(entry);
    }
    return editor.flush();
  }

  private *refill(tree: Tree, store: PageStore): Job<TreeEnds> {
    const { going, coming, keys } = this;
    // For each record that loses its key, its place in `going`, plus one.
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
    const order = yield* stage(0, 0.5, inTagOrder(keys, coming));
    pages.sort((a, b) => b - a);
    return yield* stage(
      0.5,
      1,
      buildTree({ ...store, allocate: () => pages.pop() ?? store.allocate() }, coming, order),
    );
  }

  /** A new record has no old key to look for, so the last record's shows that the keys here are the tag's own. */
  private lastEntry(): { key: string; recno: number }[] {
    const cursor = new Cursor(this.keys.table);
    cursor.goTo(this.hasNewRecords ? cursor.table.recordCount : 0);
    const key = cursor.isPastEnd ? undefined : this.keys.keyOf(cursor);
    return key === undefined ? [] : [{ key, recno: cursor.recno }];
  }

  /** In a UNIQUE tag, a key that its record gives up goes to the next record that has it. */
  private *addSuccessors(): Job {
    const { going, coming, keys } = this;
    const [vacated, leaving] = [new Set<string>(), new Set<number>()];
    for (let index = 0; index < going.length; index++) {
      vacated.add(going.keyAt(index));
      leaving.add(going.recnoAt(index));
    }
    const cursor = new Cursor(keys.table);
    const visit = (): boolean => {
      const key = leaving.has(cursor.recno) ? undefined : keys.keyOf(cursor);
      if (key !== undefined && vacated.delete(key)) coming.add(key, cursor.recno);
      return vacated.size === 0;
    };
    if (vacated.size > 0) yield* scan({ cursor, hidesDeleted: false, visit });
  }

  private lacks(recno: number): PlacedError {
    return this.refusal(
      `does not have the key that record ${grouped(recno)} has here. It may be out of date`,
    );
  }

  private refusal(state: string): PlacedError {
    const { table, tag } = this.keys;
    return new PlacedError(
      `${table.fileName} was not changed: the tag ${tag.name} of ${basename(this.path)} ${state}. "dbfdesk check" tells more, and "dbfdesk reindex" builds it again.`,
    );
  }
}
