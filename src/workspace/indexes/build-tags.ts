// Building tags from a table's records, for a new tag, a reindex, a pack or a new design.
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import { buildTree } from '../../data/indexes/build-tree.ts';
import type { IndexEditor } from '../../data/indexes/index-format.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import { stage, type Job } from '../../data/job.ts';
import type { ByteSink } from '../../data/journal/changed-file.ts';
import { scan } from '../rows/scan.ts';
import { addKey, inTagOrder } from './sorted-keys.ts';
import type { TagKeys } from './tag-keys.ts';

/** A tag's keys as they are gathered. */
export class TagBuild {
  private readonly entries: KeyList;

  constructor(readonly keys: TagKeys) {
    this.entries = new KeyList(keys.tag.keyLength);
  }

  add(record: RecordBytes): void {
    addKey(this.keys, this.entries, record);
  }

  *readTable(): Job {
    const cursor = new Cursor(this.keys.table);
    yield* scan({ cursor, hidesDeleted: false, visit: () => this.add(cursor) });
  }

  /** Gives the number of keys. */
  *write(editor: IndexEditor, sink: ByteSink): Job<number> {
    const { keys, entries } = this;
    const order = yield* stage(0, 0.5, inTagOrder(keys, entries));
    const { tag, finish } = editor.place(keys.tag);
    finish(
      yield* stage(
        0.5,
        1,
        buildTree({ codec: keys.codecOf(tag), sink, allocate: () => editor.allocate() }, entries, order),
      ),
    );
    return order.length;
  }
}

/** One tag at a time, so that only one's keys are in memory. */
export function* buildFromTable(keys: TagKeys, editor: IndexEditor, sink: ByteSink): Job<number> {
  const build = new TagBuild(keys);
  yield* stage(0, 0.5, build.readTable());
  return yield* stage(0.5, 1, build.write(editor, sink));
}
