import { Spool } from '../../base/files/spool.ts';
import type { Job } from '../../base/job.ts';
import { ChangedFile } from '../journal/changed-file.ts';
import { PatchReader } from '../journal/patches.ts';
import { Transaction } from '../journal/transaction.ts';
import type { ByteRange } from '../locks/system-locks.ts';
import type { StagedFile } from './staged-file.ts';
import type { StagedFiles } from './staged-files.ts';

/** Collects one statement's changes to a file. The file and its locks belong to the open transaction. */
class StatementFile extends ChangedFile {
  override isBorrowed = true;

  constructor(
    private readonly all: StagedFiles,
    readonly staged: StagedFile,
    onChunk: (chunk: Buffer) => void,
  ) {
    super(staged.file, (_, chunk) => onChunk(chunk));
  }

  override lock(ranges: readonly ByteRange[]): ByteRange | undefined {
    return this.all.lock(this.staged, ranges);
  }
}

/** One change inside an open transaction. It is planned like any other, but its commit goes only as far as the overlays. */
export class StagedStatement extends Transaction {
  private readonly parts: StatementFile[] = [];
  private readonly patches = new Spool();
  private readonly chunks: { staged: StagedFile; position: number; length: number }[] = [];

  constructor(private readonly all: StagedFiles) {
    super({ warn: all.warn });
  }

  override get isChanged(): boolean {
    return this.parts.some(({ isChanged }) => isChanged);
  }

  override guard(tablePath: string): void {
    this.all.guard(tablePath);
  }

  override openTable(path: string): ChangedFile {
    return this.partFor(this.all.openTable(path));
  }

  override open(path: string): ChangedFile {
    return this.partFor(this.all.open(path));
  }

  /** Puts the planned changes into the overlays. If this fails or is abandoned, none of them stays there. */
  override *commit(): Job {
    for (const part of this.parts) part.flush();
    let isDone = false;
    this.all.addSavepoint();
    try {
      for (const [at, { staged, position, length }] of this.chunks.entries()) {
        const overlay = staged.overlay!;
        for (const patch = new PatchReader(this.patches.read(position, length)); patch.next();)
          overlay.write(patch.position, patch.chunk, patch.after, patch.length);
        overlay.flush();
        yield at / this.chunks.length;
      }
      for (const { staged, plannedSize = 0, owner } of this.parts) {
        staged.overlay?.growTo(plannedSize);
        if (owner instanceof StatementFile) staged.owner = owner.staged;
      }
      isDone = true;
    } finally {
      this.all.endSavepoint(isDone);
    }
  }

  override close(): void {
    this.patches.close();
    this.all.releaseUnlocked();
  }

  private partFor(staged: StagedFile): StatementFile {
    const part = new StatementFile(this.all, staged, (chunk) => {
      this.chunks.push({ staged, position: this.patches.size, length: chunk.length });
      this.patches.add(chunk, 0, chunk.length);
    });
    this.parts.push(part);
    return part;
  }
}
