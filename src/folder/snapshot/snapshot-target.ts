// This file writes the files of a snapshot into a folder or a zip file, either of which appears whole or not at all.
import type { Stats } from 'node:fs';
import { Zip, ZipDeflate } from 'fflate';
import { isFolder } from '../../base/files/find-file.ts';
import type { NewFiles } from '../../base/files/new-files.ts';
import type { OpenFile } from '../../base/files/open-file.ts';
import { Spool } from '../../base/files/spool.ts';
import { stepless, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Access } from '../../engine/access.ts';
import { NewFolder } from '../../engine/file-copies.ts';
import { OutputFile } from '../../exchange/export/output-file.ts';
import { checkedTarget } from '../../exchange/export/target.ts';
import type { Workspace } from '../../workspace/workspace.ts';

/** Takes the files of a snapshot. Always `close` it. */
export interface SnapshotTarget {
  /** Copies a file, which is locked meanwhile, so this does no more than it must. */
  add(name: string, source: OpenFile, stats: Stats): Job;
  /** Adds a file that holds this text, or these bytes. A script gets the right to be run. */
  addText(name: string, text: string | Uint8Array, isScript?: boolean): Job;
  /** Does the slow part of the work for the files added so far, whose locks are free again. */
  settle(): Job;
  publish(): Job;
  /** Removes whatever has not been published. */
  close(): void;
}

const COPY_BYTES = 1024 * 1024;
const DEFLATE_BYTES = 128 * 1024;
/** These are the limits of a zip file that every program can open. */
const ZIP_LIMITS = { bytes: 2 ** 32 - 2, entries: 65_534 };
const ZIP_TIMES = { first: Date.UTC(1980, 0, 3), last: Date.UTC(2099, 11, 29) };
/** A zip file made on Unix has a file's mode in the upper half of its attributes. */
const ZIP_SCRIPT = { os: 3, attrs: 0o100755 * 2 ** 16 };
const TOO_LARGE = 'A zip file holds at most 4 GB and 65,534 files. Name a folder in its place.';

/** Tells whether a snapshot of this name is a zip file. */
export function isZipName(path: string): boolean {
  return /\.zip$/i.test(path);
}

/**
 * Gives the path to write a snapshot to, or throws if it may not go there. A folder must be new or empty, since tables in
 * it may be in use. A zip file that exists causes `FileExists`, unless it may be replaced.
 */
export function checkedSnapshotPath(workspace: Workspace, path: string, mayOverwrite: boolean): string {
  const { access } = workspace;
  if (isZipName(path)) return checkedTarget(workspace, path, mayOverwrite);
  access.check('createTables', 'A snapshot can only go into a zip file');
  access.checkWrite(path);
  if (access.files.stats(path) && !(isFolder(path) && access.files.namesIn(path).length === 0))
    throw new UserError(
      `${path} exists already, and a snapshot never writes over a folder. Name a new or an empty one.`,
    );
  return path;
}

function* copy(source: OpenFile, size: number, write: (position: number, bytes: Buffer) => void): Job {
  const buffer = Buffer.allocUnsafe(Math.min(size, COPY_BYTES));
  for (let position = 0; position < size; position += buffer.length) {
    const length = Math.min(buffer.length, size - position);
    if (source.readInto(buffer, 0, length, position) < length)
      throw new UserError(
        `${source.path} became shorter while it was copied. Try again when no program is packing it.`,
      );
    write(position, buffer.subarray(0, length));
    yield position / size;
  }
}

function folderTarget(access: Access, path: string): SnapshotTarget {
  const folder = new NewFolder(access, path);
  const names: string[] = [];
  return {
    add(name, source, stats) {
      names.push(name);
      return folder.add(name, stats, (file) =>
        copy(source, stats.size, (position, bytes) => file.write(position, bytes)),
      );
    },
    addText(name, text, isScript = false) {
      names.push(name);
      return stepless(() => folder.addText(name, text, isScript));
    },
    settle: () => stepless(() => undefined),
    publish: () => folder.publish(names),
    close: () => folder.close(),
  };
}

/** Compressing is slow, so a file is first copied to a spool, and is compressed once the application has it back. */
class ZipTarget implements SnapshotTarget {
  private readonly files: NewFiles;
  private readonly output: OutputFile;
  private readonly zip: Zip;
  private readonly spool = new Spool();
  private waiting: { name: string; start: number; stats: Stats }[] = [];
  private entryCount = 0;

  constructor(access: Access, path: string, replaces: boolean) {
    this.files = access.files.newFiles(replaces);
    const file = this.files.add(path, access.files.stats(path));
    this.output = new OutputFile({
      write(position, bytes) {
        if (position + bytes.length > ZIP_LIMITS.bytes) throw new UserError(TOO_LARGE);
        file.write(position, bytes);
      },
    });
    this.zip = new Zip((error, bytes) => {
      if (error) throw error;
      this.output.add(bytes);
    });
  }

  add(name: string, source: OpenFile, stats: Stats): Job {
    if (stats.size > ZIP_LIMITS.bytes || ++this.entryCount > ZIP_LIMITS.entries)
      throw new UserError(TOO_LARGE);
    this.waiting.push({ name, start: this.spool.size, stats });
    return copy(source, stats.size, (_, bytes) => this.spool.add(bytes, 0, bytes.length));
  }

  addText(name: string, text: string | Uint8Array, isScript = false): Job {
    return stepless(() => {
      const entry = Object.assign(new ZipDeflate(name), isScript && ZIP_SCRIPT);
      this.zip.add(entry);
      entry.push(Buffer.from(text), true);
    });
  }

  *settle(): Job {
    const { spool } = this;
    for (const { name, start, stats } of this.waiting.splice(0)) {
      const entry = new ZipDeflate(name, { level: 2 });
      entry.mtime = Math.min(Math.max(stats.mtimeMs || 0, ZIP_TIMES.first), ZIP_TIMES.last);
      this.zip.add(entry);
      for (let done = 0; done < stats.size; done += DEFLATE_BYTES) {
        entry.push(new Uint8Array(spool.read(start + done, Math.min(DEFLATE_BYTES, stats.size - done))));
        yield (start + done) / spool.size;
      }
      entry.push(new Uint8Array(), true);
    }
    spool.close();
  }

  publish(): Job {
    return stepless(() => {
      this.zip.end();
      this.output.flush();
      this.files.publish();
      this.files.keep();
    });
  }

  close(): void {
    this.spool.close();
    this.files.close();
  }
}

/** Starts a snapshot at a path that `checkedSnapshotPath` has given. */
export function openSnapshotTarget(access: Access, path: string, replaces: boolean): SnapshotTarget {
  return isZipName(path) ? new ZipTarget(access, path, replaces) : folderTarget(access, path);
}
