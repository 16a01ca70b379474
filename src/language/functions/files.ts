// These are FoxPro's functions on files and their bytes. None can write to a table, a memo file or an index.
import { isUtf8 } from 'node:buffer';
import { randomInt } from 'node:crypto';
import { basename, resolve } from 'node:path';
import { dayNumber, SECONDS_A_DAY } from '../../base/calendar.ts';
import { findFile, isFolder } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { hasControlBytes } from '../../data/field-types/memo-text.ts';
import { fileContent } from '../../exchange/field-files.ts';
import { functionTable } from '../../query/functions/entry.ts';
import { checkTextLength } from '../../query/limits.ts';
import { bytesDecoder, encodedWithLoneBytes, inPage } from '../../query/values/bytes.ts';
import { outputPath } from '../clauses/destination.ts';
import type { Handle } from '../files/file-handles.ts';
import type { Folders } from '../files/folders.ts';
import type { Machine, ProgramBody, ProgramFunction } from '../machine.ts';
import { asText, asWhole, datumOf, type Datum } from '../values/datum.ts';
import { arrayForArgument } from './arrays.ts';

/** FGETS reads this many bytes at most, unless it is given another number. */
const USUAL_LINE = 254;

/** FUNIQUE gives up after this many names that are taken. */
const UNIQUE_NAME_TRIES = 200;

function openFile(machine: Machine, name: Datum, mode?: Datum): number {
  const { folders, files, areas, output } = machine;
  const path = folders.find(asText(name), []);
  const target =
    path !== undefined && mode && asWhole(mode) % 10 !== 0 ? outputPath(machine, path, '') : undefined;
  areas.commit();
  output.flush();
  return files.add(() =>
    target ? folders.files.openToWrite(target) : path === undefined ? undefined : folders.files.open(path),
  );
}

function createFile(machine: Machine, name: Datum): number {
  const path = outputPath(machine, asText(name), '');
  return machine.files.add(() => {
    const file = machine.folders.files.openToWrite(path);
    file.truncate(0);
    return file;
  });
}

/** Runs FUNIQUE. The file is made only if no other has its name, so two programs never get the same one. */
function createUniqueFile(machine: Machine, skeleton: Datum = datumOf('????????')): string {
  const { folders } = machine;
  const pattern = asText(skeleton).trim();
  for (let tries = 0; tries < UNIQUE_NAME_TRIES; tries++) {
    const name = pattern.replaceAll('?', () => String(randomInt(10)));
    if (findFile(folders.pathOf(name))) continue;
    const created = folders.files.newFiles(false);
    try {
      created.add(outputPath(machine, name, ''));
      created.publish();
      created.keep();
    } finally {
      created.close();
    }
    return name;
  }
  return '';
}

function bytesAhead({ file, position }: Handle, count: number): Buffer {
  const length = Math.max(0, Math.min(count, file.stats().size - position));
  checkTextLength(length);
  return file.read(position, length);
}

function readBytes({ files, codePage }: Machine, number: Datum, count: Datum): Datum {
  return files.use(asWhole(number), datumOf(''), (handle): Datum => {
    const bytes = bytesAhead(handle, asWhole(count));
    handle.position += bytes.length;
    return { type: 'C', value: codePage.decode(bytes, 0, bytes.length), bytes };
  });
}

function readLine({ files, codePage }: Machine, number: Datum, most?: Datum): string {
  const limit = most ? asWhole(most) : USUAL_LINE;
  return files.use(asWhole(number), '', (handle) => {
    const bytes = bytesAhead(handle, limit + 2);
    const ending = /\r\n?|\n/.exec(bytes.toString('latin1'));
    const length = Math.max(0, Math.min(ending?.index ?? bytes.length, limit));
    handle.position += length + (ending?.index === length ? ending[0].length : 0);
    return codePage.decode(bytes, 0, length);
  });
}

/** Gives the bytes that are written for a text: its own if it came from a file or a memo, and else those of a code page. */
export function bytesOf(text: Datum, page: CodePage): Buffer {
  return (text?.type === 'C' && text.bytes) || encodedWithLoneBytes(inPage(asText(text), page), page);
}

/** Runs FILETOSTR. The value carries the file's bytes, so that a binary field or another file gets exactly those. */
function fileToText({ workspace, folders, output, codePage }: Machine, name: Datum): Datum {
  output.flush();
  const path = folders.existing(asText(name), [], 'file');
  const bytes = fileContent(workspace.access, path);
  if (hasControlBytes(bytes)) return { type: 'C', value: bytesDecoder(codePage)(bytes), bytes };
  const value = isUtf8(bytes)
    ? bytes.toString().replace(/^\ufeff/, '')
    : codePage.decode(bytes, 0, bytes.length);
  return { type: 'C', value, bytes };
}

function textToFile(machine: Machine, text: Datum, name: Datum, mode?: Datum): number {
  const flags = mode ? Number(mode.value) : 0;
  if (flags !== 0 && flags !== 1)
    throw new UserError(
      'STRTOFILE takes .T. or 1 to add to the file, and writes no byte-order mark. Put one in the text.',
    );
  const bytes = bytesOf(text, machine.codePage);
  const path = outputPath(machine, asText(name), '');
  const file = machine.folders.files.openToWrite(path);
  try {
    if (flags === 0) file.truncate(0);
    file.write(file.stats().size, bytes);
  } finally {
    file.close();
  }
  return bytes.length;
}

function writing(ending: string): ProgramFunction['run'] {
  return ({ files, codePage }, number, text, count) => {
    const bytes = bytesOf(text, codePage);
    return files.write(
      asWhole(number),
      Buffer.concat([bytes.subarray(0, count ? asWhole(count) : undefined), Buffer.from(ending)]),
    );
  };
}

function seek({ files }: Machine, number: Datum, offset: Datum, origin?: Datum): number {
  return files.use(asWhole(number), 0, (handle) => {
    const { size } = handle.file.stats();
    const from = [0, handle.position, size][origin ? asWhole(origin) : 0] ?? 0;
    return (handle.position = Math.max(0, Math.min(from + asWhole(offset), size)));
  });
}

/** Gives the day, the time and the moment at which a file was last changed. */
export function timesOf({ mtime }: { mtime: Date }): { day: Datum; time: string; moment: Datum } {
  const day = dayNumber(mtime.getFullYear(), mtime.getMonth() + 1, mtime.getDate());
  const seconds = mtime.getHours() * 3600 + mtime.getMinutes() * 60 + mtime.getSeconds();
  return {
    day: { type: 'D', value: day },
    time: mtime.toTimeString().slice(0, 8),
    moment: { type: 'T', value: day * SECONDS_A_DAY + seconds },
  };
}

function timesOfFile(folders: Folders, name: Datum): ReturnType<typeof timesOf> {
  return timesOf(folders.files.stats(folders.existing(asText(name), [], 'file'))!);
}

/** Gives the row that lists a file in an array: its title, size, date, time and attributes. */
export function fileRow({ files }: Folders, path: string, title: string): Datum[] {
  const stats = files.stats(path)!;
  const { day, time } = timesOf(stats);
  const [size, letters] = stats.isDirectory() ? [0, '....D'] : [stats.size, '.A...'];
  return [title, size, day, time, letters].map(datumOf);
}

/** Runs ADIR. With D among the attributes, folders are listed too, and an empty pattern lists only them. */
function listFiles(machine: Machine, name: Datum, pattern?: Datum, attributes?: Datum, flag?: Datum): number {
  const withFolders = Boolean(attributes) && /D/i.test(asText(attributes));
  const wanted = pattern ? asText(pattern) : '*';
  const paths =
    wanted === ''
      ? machine.folders.fitting('*', withFolders).filter(isFolder)
      : machine.folders.fitting(wanted, withFolders);
  const rows = paths.map((path) =>
    fileRow(machine.folders, path, flag?.value === 1 ? basename(path) : basename(path).toUpperCase()),
  );
  if (rows.length > 0)
    arrayForArgument(machine.calls, name, [rows.length, rows[0]!.length]).items = rows.flat();
  return rows.length;
}

/** The functions for files and folders. */
export const FILE_FUNCTIONS = functionTable<ProgramBody>({
  'ADIR(@array, [pattern], [attributes], [keeps case])': {
    help: 'Makes a row for each file that fits, with its name, size, date and time, and gives their number',
    example: ['? ADIR(a, "*.txt"), a[1, 1], a[1, 2]', '1 NOTE.TXT 8'],
    run: listFiles,
  },
  'DIRECTORY(name, [flags])': {
    help: 'Whether a folder exists',
    example: ['? DIRECTORY("old"), DIRECTORY("note.txt")', '.T. .F.'],
    isOverridable: true,
    run: ({ folders }, name) =>
      asText(name).trim() !== '' && attempt(() => isFolder(folders.pathOf(asText(name)))) === true,
  },
  'FDATE(name, [kind])': {
    help: 'The day on which a file was last changed, or with 1 the moment',
    example: ['? FDATE("note.txt")', '08/01/1991'],
    isOverridable: true,
    run: (machine, name, kind) => timesOfFile(machine.folders, name)[kind?.value === 1 ? 'moment' : 'day'],
  },
  'FTIME(name)': {
    help: 'The time of that change',
    example: ['? FTIME("note.txt")', '14:30:00'],
    isOverridable: true,
    run: (machine, name) => timesOfFile(machine.folders, name).time,
  },
  'LOCFILE(name, [extensions], [prompt])': {
    help: "A file's path, here or along the path. One that is missing is an error",
    example: ['? JUSTFNAME(LOCFILE("NOTE", "txt"))', 'note.txt'],
    run: ({ folders }, name, extensions) =>
      resolve(
        folders.existing(
          asText(name),
          (extensions ? asText(extensions) : '').match(/\w+/g)?.map((one) => `.${one}`) ?? [],
          'file',
        ),
      ),
  },
  'FILETOSTR(file)': {
    help: "A file's whole content",
    example: ['? FILETOSTR("note.txt")', 'one two'],
    run: fileToText,
  },
  'STRTOFILE(text, file, [additive])': {
    help: 'Writes text or bytes to a file, or adds them to its end, and gives their number',
    example: ['? STRTOFILE("fold", "note.txt", .T.); TYPE note.txt', '4 one twofold'],
    run: textToFile,
  },
  'FOPEN(name, [mode])': {
    help: 'Opens a file, with 1 or 2 for writing too, and gives its handle, or -1',
    example: ['? FOPEN("note.txt") > 0, FOPEN("none.txt")', '.T. -1'],
    run: openFile,
  },
  'FCREATE(name, [mode])': {
    help: "Makes an empty one. A table's files cannot be written so",
    example: ['=FCREATE("note.txt"); ? LEN(FILETOSTR("note.txt"))', '0'],
    run: createFile,
  },
  'FUNIQUE([pattern])': {
    help: 'Makes an empty file with a new name, with a digit for each ?, and gives the name, or "" if none is free',
    example: ['c = FUNIQUE("w????.tmp"); ? LEN(c), FILE(c), EMPTY(FUNIQUE(c))', '9 .T. .T.'],
    isOverridable: true,
    run: createUniqueFile,
  },
  'FREAD(handle, count)': {
    help: 'So many bytes',
    example: ['h = FOPEN("note.txt"); ? FREAD(h, 2), FREAD(h, 1)', 'on e'],
    run: readBytes,
  },
  'FGETS(handle, [most])': {
    help: 'The next line',
    example: ['h = FOPEN("note.txt"); =FGETS(h); ? FGETS(h)', 'two'],
    run: readLine,
  },
  'FWRITE(handle, text, [count])': {
    help: 'Writes text, and gives the number of bytes',
    example: ['? FWRITE(FOPEN("note.txt", 2), "ON"); TYPE note.txt', '2 ONe two'],
    run: writing(''),
  },
  'FPUTS(handle, text, [count])': {
    help: "The same, with a line's end",
    example: ['? FPUTS(FCREATE("a.txt"), "ab"); TYPE a.txt', '4 ab'],
    run: writing('\r\n'),
  },
  'FSEEK(handle, offset, [origin])': {
    help: 'Moves from the start, with 1 from here, or with 2 from the end, and gives the place',
    example: ['h = FOPEN("note.txt"); ? FSEEK(h, -2, 2), FREAD(h, 9)', '6 wo'],
    run: seek,
  },
  'FEOF(handle)': {
    help: 'Whether the end is reached',
    example: ['h = FOPEN("note.txt"); ? FEOF(h); =FREAD(h, 8); ? FEOF(h)', '.F. .T.'],
    run: ({ files }, number) =>
      files.use(asWhole(number), true, ({ file, position }) => position >= file.stats().size),
  },
  'FFLUSH(handle, [to disk])': {
    help: 'Whether it is open, since nothing is held back. With .T. it waits for the disk',
    example: ['? FFLUSH(FCREATE("a.txt"), .T.), FFLUSH(99)', '.T. .F.'],
    run: ({ files }, number, isForced) =>
      files.use(asWhole(number), false, ({ file }) => {
        if (isForced?.value === true && 'sync' in file) file.sync();
        return true;
      }),
  },
  'FCLOSE(handle)': {
    help: 'Closes it',
    example: ['h = FOPEN("note.txt"); ? FCLOSE(h), FCLOSE(h)', '.T. .F.'],
    run: ({ files }, number) => files.close(asWhole(number)),
  },
  'FERROR()': {
    help: 'Why the last of these failed, or 0',
    example: ['=FOPEN("none.txt"); ? FERROR()', '2'],
    run: ({ files }) => files.error,
  },
});
