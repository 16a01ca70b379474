import { buildFields } from '../../data/build-fields.ts';
import type { MemoSource } from '../../data/field.ts';
import type { Header } from '../../data/header.ts';
import type { TableImage } from '../../data/structure/table-image.ts';
import { Table } from '../../data/table.ts';

/**
 * Holds the memos of the record that a change of structure is writing. They are in no file yet, but index keys and rules
 * may have to read them.
 */
export class PlannedMemos implements MemoSource {
  private readonly blocks = new Map<number, Buffer>();

  constructor(private readonly old: Table) {}

  /** A block that was not written anew is one that keeps its place in the old file. */
  read(block: number): ReturnType<MemoSource['read']> {
    const bytes = this.blocks.get(block);
    return bytes ? { bytes } : (this.old.memoFile?.read(block) ?? {});
  }

  /** Gives the table as it will be with another header. Its memo fields read from here. */
  tableWith(header: Header): Table {
    const { file, encoding, codePage } = this.old;
    const ignore = (): void => undefined;
    const fields = buildFields({ header, codePage, memoFile: this, longNames: [], report: ignore });
    return new Table({ file, header, fields, encoding, longNames: [], onWarning: ignore, isPlanned: true });
  }

  /** Keeps each memo that is added to the image, until `forget` is called. */
  watch(image: TableImage): void {
    image.onMemo = (block, bytes) => this.blocks.set(block, bytes);
  }

  forget(): void {
    this.blocks.clear();
  }
}
