// This file builds tags from a table's records, for a new tag, a reindex, a pack or a change of structure.
import type { ByteSink } from '../../base/files/sink-buffer.ts';
import { stage, type Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import { buildTree } from '../../data/indexes/build-tree.ts';
import type { IndexEditor } from '../../data/indexes/index-format.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import { scan } from '../rows/scan.ts';
import type { KeyChoice } from './key-choice.ts';
import { checkSure, inTagOrder } from './sorted-keys.ts';

/** A build of one tag, which gathers the keys of the records and then writes the tag's tree. */
export class TagBuild {
  private readonly entries: KeyList;

  constructor(
    private readonly choice: KeyChoice,
    private readonly warn: (warning: string) => void,
  ) {
    this.entries = new KeyList(choice.keys.sortableLength);
  }

  /** Adds a record's key, unless the tag's condition leaves the record out. */
  add(record: RecordBytes): void {
    const { keys } = this.choice;
    const key = this.choice.keyToWrite(record);
    if (key === undefined) return;
    checkSure(keys, key, record.recno);
    this.entries.add(keys.sortable(key), record.recno);
  }

  /** Gathers the keys of all the table's records, writes them, and returns their number. */
  *fromTable(editor: IndexEditor, sink: ByteSink): Job<number> {
    const cursor = new Cursor(this.choice.keys.table);
    yield* stage(0, 0.5, scan({ cursor, hidesDeleted: false, visit: () => this.add(cursor) }));
    return yield* stage(0.5, 1, this.write(editor, sink));
  }

  /** Writes the keys that were added, and gives their number. */
  *write(editor: IndexEditor, sink: ByteSink): Job<number> {
    const { choice, entries } = this;
    const { keys } = choice;
    const order = yield* stage(0, 0.5, inTagOrder(choice, entries));
    choice.finish(this.warn);
    const { tag, finish } = editor.place(keys.tag);
    const store = { codec: keys.codecOf(tag), sink, allocate: () => editor.allocate() };
    finish(yield* stage(0.5, 1, buildTree(store, entries, order)));
    return order.length;
  }
}
