// This file compares one file of an interrupted change with the journal's patches, and has the ways to put it back.
import type { WritableFile } from '../../base/files/writable-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { readHeader, statedCount } from '../header.ts';
import { END_OF_FILE } from '../record-count.ts';
import { countPart } from '../writing/header-facts.ts';
import { isInPlace } from './anchor.ts';
import { readMark, type MarkStage } from './change-mark.ts';
import { FileWindow } from './file-window.ts';
import type { Journal } from './journal-file.ts';
import { LANES, type FileEntry, type Lane } from './manifest.ts';
import type { PatchReader } from './patches.ts';
import { stateOf, type PatchState } from './survey.ts';

/**
 * Matches the states of a lane's patches as a kill leaves them, which is with one run of made patches. An undoing that
 * is killed too shortens that run from its start.
 */
const ONE_RUN = /^u?t?m?t?u?$/;

/** Describes one file of an interrupted change as it is now, and can undo the change in it. */
export class FoundFile {
  /** Counts the file's patches in each state. */
  readonly counts: Record<PatchState, number> = { made: 0, unmade: 0, torn: 0, foreign: 0 };
  /** In these records, another program has changed a field that the change also sets. */
  readonly recnos = new Set<number>();
  /** True if another program has written where the change adds records, memos or keys, or has changed the file's size. */
  isFrameForeign = false;
  /** True if the file holds bytes that the change wrote. Being cut short as the change would cut it does not count. */
  hasWritten = false;
  readonly entry: FileEntry;
  /** Holds, for each lane, the first letter of each run of patches in one state. Foreign patches are left out. */
  private readonly runs: Record<Lane, string> = { values: '', frame: '' };
  private readonly window: FileWindow;

  constructor(
    private readonly journal: Journal,
    private readonly number: number,
    readonly file: WritableFile,
  ) {
    const entry = journal.manifest.files[number]!;
    // A change that only sets a flag in a table's header has no claim on the table's end.
    const keepsEnd =
      entry.table && journal.manifest.backup === undefined && entry.sizes?.before === entry.sizes?.after;
    this.entry = keepsEnd ? { ...entry, sizes: undefined } : entry;
    this.window = new FileWindow(file, this.entry.isWholeLocked);
    const { sizes, table } = this.entry;
    const { size } = file.stats();
    this.isFrameForeign =
      sizes !== undefined &&
      (size > Math.max(sizes.before, sizes.after) || size < Math.min(sizes.before, sizes.after));
    this.eachPatch(LANES, (patch, state, lane) => {
      this.counts[state]++;
      this.hasWritten ||= patch.after >= 0 && (state === 'made' || state === 'torn');
      if (state !== 'foreign') {
        if (!this.runs[lane].endsWith(state[0]!) && this.runs[lane].length < 8) this.runs[lane] += state[0];
      } else if (lane === 'frame') this.isFrameForeign = true;
      else if (table)
        this.recnos.add(Math.floor((patch.position - table.headerLength) / table.recordLength) + 1);
    });
  }

  get kind(): 'table' | 'memo' | 'index' | 'rules' {
    const { table, path } = this.entry;
    return table ? 'table' : /t$/i.test(path) ? 'memo' : /x$/i.test(path) ? 'index' : 'rules';
  }

  /** True if the file holds some of the change. */
  get hasMade(): boolean {
    return this.counts.made + this.counts.torn > 0;
  }

  /** True if the file lacks some of the change. */
  get hasUnmade(): boolean {
    return this.counts.unmade + this.counts.torn > 0;
  }

  get isForeign(): boolean {
    return this.isFrameForeign || this.counts.foreign > 0;
  }

  /** Gives the stage of the journal's own mark in this table, if the table holds it. */
  get markStage(): MarkStage | undefined {
    const mark = readMark(this.file);
    return mark?.id === this.entry.mark ? mark?.stage : undefined;
  }

  /** True if the patches that are made lie as writing them in order would leave them. */
  get isInWritingOrder(): boolean {
    return LANES.every((lane) => ONE_RUN.test(this.runs[lane]));
  }

  /** True if the table was packed or given other fields since, so that the journal's positions mean other records. */
  get hasMoved(): boolean {
    const { table, anchor } = this.entry;
    if (!table) return false;
    return (
      (this.recordCount ?? -1) < table.recordCount ||
      (anchor !== undefined && !isInPlace(this.file, table, anchor))
    );
  }

  /** True if this is a table that has more records than when the change began. */
  get hasGrown(): boolean {
    const { table } = this.entry;
    return table !== undefined && (this.recordCount ?? -1) > table.recordCount;
  }

  /**
   * Gives the number of records that a table's header counts now, or undefined if its records no longer lie where they
   * did.
   */
  get recordCount(): number | undefined {
    const { table } = this.entry;
    const header = attempt(() => readHeader(this.file));
    if (header instanceof UserError || header.headerLength !== table?.headerLength) return undefined;
    return header.recordLength === table.recordLength
      ? statedCount(this.file, header.dialect.layout)
      : undefined;
  }

  /** Takes back what the change made, and leaves whatever another program has written since. */
  putBack(): void {
    this.restore(
      (state, lane) => (state === 'made' || state === 'torn') && !(lane === 'frame' && this.isFrameForeign),
      !this.isFrameForeign,
    );
  }

  /**
   * Gives the file its old size and its old frame, whoever has written there since. Fields that another program has
   * changed are left, and so are the places for which `spares` holds.
   */
  forceBack(spares: (patch: PatchReader) => boolean = () => false): void {
    this.restore((state, lane, patch) => state !== 'foreign' || (lane === 'frame' && !spares(patch)), true);
  }

  eachPatch(
    lanes: readonly Lane[],
    visit: (patch: PatchReader, state: PatchState, lane: Lane) => void,
  ): void {
    for (const chunk of this.journal.chunksOf(this.number, lanes)) {
      for (const patch = this.journal.patchesOf(chunk); patch.next();)
        visit(patch, stateOf(patch, this.window), chunk.lane);
    }
  }

  private restore(
    wants: (state: PatchState, lane: Lane, patch: PatchReader) => boolean,
    restoresSize: boolean,
  ): void {
    this.eachPatch(LANES, (patch, state, lane) => {
      if (state !== 'unmade' && wants(state, lane, patch)) this.window.takeBack(patch);
    });
    this.window.flush();
    if (this.entry.sizes && restoresSize) this.file.truncate(this.entry.sizes.before);
    if (restoresSize && this.isFrameForeign) this.restoreEnd();
    this.file.sync();
  }

  /** Another program's append may have altered a table's count and end mark where the change itself did not. */
  private restoreEnd(): void {
    const { table, sizes } = this.entry;
    if (!table || !sizes) return;
    const { position, bytes } = countPart(readHeader(this.file), table.recordCount);
    this.file.write(position, bytes);
    const end = table.headerLength + table.recordCount * table.recordLength;
    if (sizes.before === end + 1) this.file.write(end, Buffer.of(END_OF_FILE));
  }
}
