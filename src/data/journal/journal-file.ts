// A journal is the file TABLE.dbf-journal. It holds a first line with the version, chunks of patches, a manifest, and a
// byte for the change's progress. See docs/safety.md.
import type { Stats } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { OpenFile } from '../../base/files/open-file.ts';
import { removeFile, syncFolderOf, WritableFile } from '../../base/files/writable-file.ts';
import { UserError } from '../../base/user-error.ts';
import { LANES, type Lane, type Manifest } from './manifest.ts';
import { CHUNK_BYTES, PatchReader } from './patches.ts';

const VERSION = 2;
const FIRST_LINE = /^dbfdesk journal (\d+)\n/;
const HEAD = { size: 12, fileAt: 0, laneAt: 2, lengthAt: 4, checksumAt: 8 };
const MANIFEST_NUMBER = 0xffff;
const LONGEST_MANIFEST = 16 * 1024 * 1024;

/** Says where a run of patches lies in the journal, and to which file and lane it belongs. */
export interface Chunk {
  /** This is the index of its file in the manifest. */
  readonly file: number;
  readonly lane: Lane;
  readonly position: number;
  readonly length: number;
}

/**
 * Lists the stages of a change in the order of the byte that records them. `marked` means that the tables bear the
 * journal's mark, and the last two that the marks were about to be taken out. The byte is not synced, so after a power
 * cut it may say less than was done.
 */
const PROGRESS = ['sealed', 'marked', 'kept', 'undone'] as const;
/** Names how far a change had come when its journal was last written. */
export type Progress = (typeof PROGRESS)[number];

/** Records a change's progress in the last byte of its journal, without syncing it. */
export function writeProgress(file: WritableFile, { size }: Journal, progress: Progress): void {
  file.write(size, Buffer.of(PROGRESS.indexOf(progress)));
}

/** Reads a journal that was written to its end, manifest included. */
export class Journal {
  private readonly buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);

  constructor(
    readonly file: OpenFile,
    readonly manifest: Manifest,
    readonly chunks: readonly Chunk[],
    /** This is the number of bytes up to the end of the manifest. */
    readonly size: number,
  ) {}

  get progress(): Progress {
    return PROGRESS[this.file.read(this.size, 1)[0] ?? 0] ?? 'marked';
  }

  /** Reads a chunk's patches. The reader is valid only until the next call, which uses the same buffer. */
  patchesOf({ position, length }: Chunk): PatchReader {
    return new PatchReader(this.buffer.subarray(0, this.file.readInto(this.buffer, 0, length, position)));
  }

  /** Gives a file's chunks in the order of writing. Values come before the frame, so a record count is written last. */
  chunksOf(file: number, lanes: readonly Lane[] = LANES): Chunk[] {
    return lanes.flatMap((lane) => this.chunks.filter((chunk) => chunk.file === file && chunk.lane === lane));
  }
}

/** Creates a journal, and writes the chunks of patches and then the manifest to it. */
export class JournalWriter {
  private readonly file: WritableFile;
  private readonly chunks: Chunk[] = [];
  private size = 0;

  constructor(
    readonly path: string,
    like: Stats,
  ) {
    this.file = WritableFile.create(path, like);
  }

  add(file: number, lane: Lane, bytes: Buffer): void {
    if (this.size === 0) this.append(Buffer.from(`dbfdesk journal ${VERSION}\n`));
    const head = Buffer.alloc(HEAD.size);
    head.writeUInt16LE(file, HEAD.fileAt);
    head.writeUInt16LE(LANES.indexOf(lane), HEAD.laneAt);
    head.writeUInt32LE(bytes.length, HEAD.lengthAt);
    head.writeUInt32LE(crc32(bytes), HEAD.checksumAt);
    this.append(head);
    this.chunks.push({ file, lane, position: this.size, length: bytes.length });
    this.append(bytes);
  }

  /** Writes the manifest and syncs the journal. From then on it outlasts a crash, and the files may be written. */
  seal(manifest: Manifest): Journal {
    this.add(MANIFEST_NUMBER, 'values', Buffer.from(JSON.stringify(manifest)));
    // The byte for the progress gets its room now, so that a full disk cannot stop it from being written.
    this.file.write(this.size, Buffer.of(0));
    this.file.sync();
    syncFolderOf(this.path);
    return new Journal(this.file, manifest, this.chunks.slice(0, -1), this.size);
  }

  note(journal: Journal, progress: Progress): void {
    writeProgress(this.file, journal, progress);
  }

  close(): void {
    this.file.close();
  }

  remove(): void {
    this.close();
    removeFile(this.path);
  }

  private append(bytes: Buffer): void {
    this.file.write(this.size, bytes);
    this.size += bytes.length;
  }
}

function isManifest(value: unknown): value is Manifest {
  return typeof value === 'object' && value !== null && 'files' in value && Array.isArray(value.files);
}

function parsed(bytes: Buffer): Manifest | undefined {
  try {
    const value: unknown = JSON.parse(bytes.toString());
    return isManifest(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Reads and checks a journal. `unsealed` means that it has no manifest, so its writer stopped before it touched any
 * file.
 */
export function readJournal(file: OpenFile): Journal | 'unsealed' | 'damaged' {
  const start = file.read(0, 64).toString('latin1');
  const [line, version] = FIRST_LINE.exec(start) ?? [];
  if (line === undefined)
    return 'dbfdesk journal '.startsWith(start.replace(/\d?\0*$/, '')) ? 'unsealed' : 'damaged';
  if (Number(version) > VERSION)
    throw new UserError('It was made by a newer dbfdesk. Open the table with that.');
  const chunks: Chunk[] = [];
  let isSound = true;
  for (let position = line.length + HEAD.size; ;) {
    const head = file.read(position - HEAD.size, HEAD.size);
    const length = head.length < HEAD.size ? 0 : head.readUInt32LE(HEAD.lengthAt);
    if (length === 0) return isSound ? 'unsealed' : 'damaged';
    const [number, lane] = [head.readUInt16LE(HEAD.fileAt), LANES[head.readUInt16LE(HEAD.laneAt)]];
    if (!lane || length > (number === MANIFEST_NUMBER ? LONGEST_MANIFEST : CHUNK_BYTES)) return 'damaged';
    const bytes = file.read(position, length);
    if (bytes.length < length) return isSound ? 'unsealed' : 'damaged';
    isSound &&= crc32(bytes) === head.readUInt32LE(HEAD.checksumAt);
    if (number === MANIFEST_NUMBER) {
      const manifest = isSound && parsed(bytes);
      return manifest ? new Journal(file, manifest, chunks, position + length) : 'damaged';
    }
    chunks.push({ file: number, lane, position, length });
    position += length + HEAD.size;
  }
}
