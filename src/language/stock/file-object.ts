import { isUtf8 } from 'node:buffer';
import { resolve } from 'node:path';
import { findFile } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { codePageNamed, type CodePage } from '../../data/code-pages/code-page.ts';
import { checkTextLength } from '../../query/limits.ts';
import { bytesDecoder } from '../../query/values/bytes.ts';
import { outputPath } from '../clauses/destination.ts';
import { copyFile, removeFile, renameFile } from '../commands/files.ts';
import { FILE_ERRORS } from '../files/file-handles.ts';
import { bytesOf, timesOf } from '../functions/files.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole, datumOf, type Datum } from '../values/datum.ts';
import { Instance, type Members, type Method } from '../values/instance.ts';
import { DiskStream, StandardStream, type ByteStream } from './byte-streams.ts';

/** A line is first looked for in this many bytes, and then in ever more. */
const USUAL_LINE = 256;

/** An open file. `rights` holds the letters R, W, A and B, for read, write, append and binary. */
interface Opened {
  readonly stream: ByteStream;
  readonly path: string;
  readonly rights: string;
  readonly page: CodePage;
}

function rightsIn(given: Datum | undefined, usual: string): string {
  const rights = (given ? asText(given) : '').trim().toUpperCase();
  if (!/^[RWAB]*$/.test(rights))
    throw new UserError(
      `"${excerpt(rights)}" is no kind of access to a file. Use R, W, A, RW or RA, with B for binary.`,
    );
  return /[RWA]/.test(rights) ? rights : usual + rights;
}

/** Finds the end of a line, which is `ending` if that is given, and else a line feed with or without a return before it. */
function lineEndIn(bytes: Buffer, ending: Buffer | undefined): { at: number; length: number } | undefined {
  const at = bytes.indexOf(ending ?? 0x0a);
  if (at < 0) return undefined;
  return !ending && bytes[at - 1] === 0x0d ? { at: at - 1, length: 2 } : { at, length: ending?.length ?? 1 };
}

/** The stock class File. It reads and writes one open file, and copies, renames, deletes and describes any. */
export class FileObject extends Instance {
  private opened: Opened | undefined;
  private error = FILE_ERRORS.none;

  constructor(private readonly machine: Machine) {
    super('FILE');
  }

  protected override members(): Members {
    const readLine: Method = (most, ending) => this.readLine(most ? asWhole(most) : Infinity, ending);
    const writeLine: Method = (text = datumOf(''), most, ending) =>
      this.write(text, most, ending ? asText(ending) : '\r\n');
    return {
      ...super.members(),
      ...this.onWholeFiles(),
      handle: { get: () => this.opened?.stream.handle ?? -1 },
      path: { get: () => this.opened?.path ?? '' },
      position: { get: () => this.opened?.stream.position ?? 0 },
      error: () => this.error,
      open: (name, rights) => this.noting(() => this.open(asText(name), rightsIn(rights, 'R'), false)),
      create: (name, rights) => this.noting(() => this.open(asText(name), rightsIn(rights, 'RW'), true)),
      close: () => this.close(),
      flush: () => (this.required().stream.flush(), true),
      eof: () => this.required().stream.peek(1).length === 0,
      seek: (offset, origin) => {
        const { stream } = this.required();
        stream.seek(asWhole(offset), origin ? asWhole(origin) : 0);
        return stream.position;
      },
      read: (count) => this.take(Math.max(0, asWhole(count)), 0),
      gets: readLine,
      readln: readLine,
      write: (text = null, most) => this.write(text, most, ''),
      puts: writeLine,
      writeln: writeLine,
    };
  }

  private onWholeFiles(): Members {
    const { machine } = this;
    const { folders } = machine;
    const existing = (name: Datum | undefined): string =>
      this.noting(() => folders.existing(asText(name), [], 'file'));
    const stats = (name: Datum | undefined): NonNullable<ReturnType<typeof folders.files.stats>> => {
      machine.output.flush();
      return folders.files.stats(existing(name))!;
    };
    return {
      exists: (name) =>
        asText(name).trim() !== '' && typeof attempt(() => folders.find(asText(name), [])) === 'string',
      size: (name) => stats(name).size,
      date: (name) => timesOf(stats(name)).day,
      time: (name) => timesOf(stats(name)).time,
      accessDate: (name) => timesOf({ mtime: stats(name).atime }).day,
      createDate: (name) => timesOf({ mtime: stats(name).birthtime }).day,
      createTime: (name) => timesOf({ mtime: stats(name).birthtime }).time,
      shortName: (name) => resolve(existing(name)),
      copy: (from, to): Steps => copyFile(machine, existing(from), folders.pathToChange(asText(to))),
      rename: (from, to) =>
        this.noting(() => renameFile(machine, existing(from), folders.pathToChange(asText(to)))),
      // As with ERASE, a file is never looked for along the path in order to be removed.
      delete: (name) =>
        this.noting(() => {
          const path = findFile(folders.pathToChange(asText(name)));
          if (path === undefined)
            throw new UserError(
              `There is no file ${excerpt(asText(name))} to delete. Test with exists() first.`,
              'noFile',
            );
          removeFile(machine, path);
        }),
    };
  }

  /** Does the work, and keeps the number that error() gives for it. */
  private noting<T>(work: () => T): T {
    const result = attempt(work);
    if (!(result instanceof UserError)) return ((this.error = FILE_ERRORS.none), result);
    this.error = result.kind === 'noFile' ? FILE_ERRORS.notFound : FILE_ERRORS.denied;
    throw result;
  }

  /** Gives true, which programs test although a failure is an error. */
  private open(name: string, rights: string, isNew: boolean): true {
    const { machine } = this;
    const { folders, files, areas, output, codePage } = machine;
    this.close();
    if (/^\s*Std(In|Out)\s*$/i.test(name)) {
      const stream = new StandardStream(machine, /In/i.test(name) ? 0 : 1);
      this.opened = { stream, path: name, rights: 'RW', page: codePageNamed('utf-8') };
      return true;
    }
    const found = isNew ? name : resolve(folders.existing(name, [], 'file'));
    const isWritten = isNew || /[WA]/.test(rights);
    const path = isWritten ? outputPath(machine, found, '') : found;
    areas.commit();
    output.flush();
    const writable = isWritten ? folders.files.openToWrite(path) : undefined;
    const file = writable ?? folders.files.open(path);
    const handle = files.add(() => file);
    if (handle < 0) {
      file.close();
      throw new UserError('Too many files are open. Call close() on those that are done with.');
    }
    if (isNew) writable?.truncate(0);
    this.opened = { stream: new DiskStream(files, handle), path: resolve(path), rights, page: codePage };
    if (rights.includes('A')) this.opened.stream.seek(0, 2);
    return true;
  }

  private close(): boolean {
    const { opened } = this;
    this.opened = undefined;
    opened?.stream.close();
    return opened !== undefined;
  }

  /** Gives the open file, and throws unless it was opened with one of the letters in `rights`. */
  private required(rights?: 'R' | 'WA'): Opened {
    const { opened } = this;
    this.error = opened ? FILE_ERRORS.none : FILE_ERRORS.badHandle;
    if (!opened) throw new UserError('This File object has no file open. Call open() or create() first.');
    if (!rights || [...rights].some((letter) => opened.rights.includes(letter))) return opened;
    this.error = FILE_ERRORS.denied;
    throw new UserError(
      `${opened.path} is not open for ${rights === 'R' ? 'reading' : 'writing'}. Open it with "RW".`,
    );
  }

  /** Reads `count` bytes as text that carries them, and then passes over `more`. */
  private take(count: number, more: number): Datum {
    const { stream, page, rights } = this.required('R');
    const bytes = stream.peek(count);
    stream.skip(bytes.length + more);
    const isText = !rights.includes('B') && (page.name !== 'utf-8' || isUtf8(bytes));
    return {
      type: 'C',
      value: isText ? page.decode(bytes, 0, bytes.length) : bytesDecoder(page)(bytes),
      bytes,
    };
  }

  private readLine(most: number, given: Datum | undefined): Datum {
    const { stream, page } = this.required('R');
    const ending = given && asText(given) !== '' ? bytesOf(given, page) : undefined;
    for (let count = USUAL_LINE; ; count *= 4) {
      const bytes = stream.peek(count);
      const end = lineEndIn(bytes, ending);
      if (end && end.at <= most) return this.take(end.at, end.length);
      if (end || bytes.length < count || count > most + USUAL_LINE)
        return this.take(Math.max(0, Math.min(most, bytes.length)), 0);
      checkTextLength(count);
    }
  }

  private write(text: Datum, most: Datum | undefined, ending: string): number {
    const { stream, rights, page } = this.required('WA');
    const cut = most ? asText(text).slice(0, Math.max(0, asWhole(most))) : asText(text);
    // Standard output takes the letters, and not the bytes of the file that they came from.
    const keepsBytes = text?.type === 'C' && cut === asText(text) && stream instanceof DiskStream;
    const bytes = Buffer.concat(
      [keepsBytes ? text : datumOf(cut), datumOf(ending)].map((part) => bytesOf(part, page)),
    );
    stream.write(bytes, rights.includes('A'));
    return bytes.length;
  }
}
