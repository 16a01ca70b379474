// Decides what becomes of a change whose writer died, and carries that out. The caller holds the locks.
import { basename } from 'node:path';
import type { WritableFile } from '../files/writable-file.ts';
import { readHeader, statedCount } from '../header.ts';
import { counted, grouped, listed } from '../wording.ts';
import { FileWindow } from './file-window.ts';
import type { Journal } from './journal-file.ts';
import { LANES, type FileEntry, type Lane } from './manifest.ts';
import type { PatchReader } from './patches.ts';
import { stateOf, type PatchState } from './survey.ts';

export interface Verdict {
  readonly message: string;
  /** Whether a person must look at the table, in which case the journal is kept for them. */
  readonly isDoubtful?: boolean;
}

const MOST_NAMED = 5;

/** One file of the change, as it is now. */
class Found {
  readonly states = new Set<PatchState>();
  /** Those in which another program has changed a field of ours. */
  readonly recnos = new Set<number>();
  isFrameForeign = false;
  private readonly entry: FileEntry;
  private readonly window: FileWindow;

  constructor(
    private readonly journal: Journal,
    private readonly number: number,
    readonly file: WritableFile,
  ) {
    this.entry = journal.manifest.files[number]!;
    this.window = new FileWindow(file, this.entry.isWholeLocked);
    const { sizes, table } = this.entry;
    this.isFrameForeign = sizes !== undefined && file.stats().size > Math.max(sizes.before, sizes.after);
    this.each(LANES, (patch, state, lane) => {
      this.states.add(state);
      if (state !== 'foreign') return;
      if (lane === 'frame') this.isFrameForeign = true;
      else if (table)
        this.recnos.add(Math.floor((patch.position - table.headerLength) / table.recordLength) + 1);
    });
  }

  get isForeign(): boolean {
    return this.isFrameForeign || this.states.has('foreign');
  }

  /** After a pack or a new structure, the journal's positions mean other records. */
  get hasMoved(): boolean {
    const { table } = this.entry;
    if (!table) return false;
    const { headerLength, recordLength, dialect } = readHeader(this.file);
    return (
      headerLength !== table.headerLength ||
      recordLength !== table.recordLength ||
      statedCount(this.file, dialect.layout) < table.recordCount
    );
  }

  putBack(): void {
    this.each(this.isFrameForeign ? ['values'] : LANES, (patch, state) => {
      if (state === 'made' || state === 'torn') this.window.takeBack(patch);
    });
    this.window.flush();
    if (this.entry.sizes && !this.isFrameForeign) this.file.truncate(this.entry.sizes.before);
    this.file.sync();
  }

  private each(
    lanes: readonly Lane[],
    visit: (patch: PatchReader, state: PatchState, lane: Lane) => void,
  ): void {
    for (const chunk of this.journal.chunksOf(this.number, lanes)) {
      for (const patch = this.journal.patchesOf(chunk); patch.next();)
        visit(patch, stateOf(patch, this.window), chunk.lane);
    }
  }
}

function othersChanges(all: readonly Found[]): string {
  const places = all
    .filter(({ isForeign }) => isForeign)
    .map(({ file, recnos }) => {
      const named = [...recnos].slice(0, MOST_NAMED).map(grouped);
      const rest = recnos.size > MOST_NAMED ? [counted(recnos.size - MOST_NAMED, 'other')] : [];
      const where = recnos.size === 0 ? 'the end' : `record ${listed([...named, ...rest], 'and')}`;
      return `${where} of ${basename(file.path)}`;
    });
  if (places.length === 0) return '';
  return ` Another program has written to ${listed(places, 'and')} since. That is left as it is; look it over.`;
}

/** A change that was made in full is kept. Any other is taken back, but for what others have changed since. */
export function undoJournal(journal: Journal, files: readonly WritableFile[]): Verdict {
  const { backup } = journal.manifest;
  const all = files.map((file, number) => new Found(journal, number, file));
  const has = (...states: PatchState[]): boolean =>
    all.some((found) => states.some((state) => found.states.has(state)));
  const interrupted = 'The last change was interrupted';
  if (!has('made', 'torn'))
    return { message: `${interrupted}, and none of it is in the table.${othersChanges(all)}` };
  if (!has('unmade', 'torn')) {
    for (const file of files) file.sync();
    return { message: `${interrupted} as it ended. It was recovered, and is kept.${othersChanges(all)}` };
  }
  if (all.some((found) => (backup === undefined ? found.hasMoved : found.isForeign))) {
    const advice = backup === undefined ? 'Look the records over' : `Compare it with the backup ${backup}`;
    return {
      message: `${interrupted} half way, and cannot be undone, since another program has rearranged the table. ${advice}.`,
      isDoubtful: true,
    };
  }
  for (const found of all) found.putBack();
  return { message: `${interrupted}. The table was recovered: the change is undone.${othersChanges(all)}` };
}
