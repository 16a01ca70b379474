// This file builds tags from a table's records, for a new tag, a reindex, a pack or a change of structure.
import type { ByteSink } from '../../base/files/sink-buffer.ts';
import { finish, stage, type Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import { buildTree } from '../../data/indexes/build-tree.ts';
import type { IndexEditor } from '../../data/indexes/index-format.ts';
import { EntrySorter } from '../../data/indexes/sorted-entries.ts';
import { BATCH_LIMITS } from '../batches/record-batches.ts';
import { scan } from '../rows/scan.ts';
import type { KeyChoice } from './key-choice.ts';
import { checkSure, inTagOrder } from './sorted-keys.ts';
import type { TagKeys } from './tag-keys.ts';

/** A build of one tag, which gathers the keys of the records and then writes the tag's tree. */
export class TagBuild {
  private readonly sorter: EntrySorter;
  private readonly writeKey: ReturnType<TagKeys['quickWriter']>;
  private readonly isAgreed: (record: RecordBytes) => boolean;

  /** With `keepsRepeats`, a candidate tag lists all the records that share a key, so that they can be corrected. */
  constructor(
    private readonly choice: KeyChoice,
    private readonly warn: (warning: string) => void,
    private readonly keepsRepeats = false,
  ) {
    this.sorter = new EntrySorter(choice.keys.sortableLength);
    this.writeKey =
      choice.keys.table.recordCount >= BATCH_LIMITS.leastRecords ? choice.keys.quickWriter() : undefined;
    this.isAgreed = choice.agreement();
  }

  /** Adds a record's key, unless the tag's condition leaves the record out. */
  add(record: RecordBytes): void {
    if (this.sorter.isFull) finish(this.sorter.spill());
    this.addToRun(record);
  }

  /** Gathers the keys of all the table's records, writes them, and returns their number. */
  *fromTable(editor: IndexEditor, sink: ByteSink): Job<number> {
    try {
      yield* stage(0, 0.5, this.gather());
      return yield* stage(0.5, 1, this.write(editor, sink));
    } finally {
      this.sorter.close();
    }
  }

  /** Throws whatever `fromTable` would throw about the table's records, and writes nothing. */
  *tryOut(): Job {
    try {
      yield* stage(0, 0.5, this.gather());
      yield* stage(0.5, 1, inTagOrder(this.choice, this.sorter.sorted(), this.keepsRepeats));
    } finally {
      this.sorter.close();
    }
  }

  /** Writes the keys that were added, and gives their number. */
  *write(editor: IndexEditor, sink: ByteSink): Job<number> {
    const { choice, sorter } = this;
    const { keys } = choice;
    try {
      const entries = yield* stage(0, 0.5, inTagOrder(choice, sorter.sorted(), this.keepsRepeats));
      choice.finish(this.warn);
      const placed = editor.place(keys.tag);
      const store = { codec: keys.codecOf(placed.tag), sink, allocate: () => editor.allocate() };
      placed.finish(yield* stage(0.5, 1, buildTree(store, entries)));
      return entries.count;
    } finally {
      sorter.close();
    }
  }

  private *gather(): Job {
    const cursor = new Cursor(this.choice.keys.table);
    for (const done of scan({ cursor, hidesDeleted: false, visit: () => this.addToRun(cursor) })) {
      if (this.sorter.isFull) yield* stage(done, done, this.sorter.spill());
      yield done;
    }
  }

  private addToRun(record: RecordBytes): void {
    const { choice, sorter, writeKey } = this;
    const { keys } = choice;
    if (writeKey && this.isAgreed(record)) {
      keys.source.standOn(record);
      if (sorter.list.addWritten(writeKey, record.recno)) return;
    }
    const key = choice.keyToWrite(record);
    if (key === undefined) return;
    checkSure(keys, key, record.recno);
    sorter.list.add(keys.sortable(key), record.recno);
  }
}
