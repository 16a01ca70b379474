// FoxPro's functions on files and their bytes. None can write to a table, a memo file or an index.
import { isUtf8 } from 'node:buffer';
import { basename, resolve } from 'node:path';
import { dayNumber, SECONDS_A_DAY } from '../../base/calendar.ts';
import { isFolder } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { hasControlBytes } from '../../data/field-types/memo-text.ts';
import { fileContent } from '../../exchange/field-files.ts';
import { checkTextLength } from '../../query/limits.ts';
import { bytesDecoder, encodedWithLoneBytes, inPage } from '../../query/values/bytes.ts';
import { outputPath } from '../clauses/destination.ts';
import type { Handle } from '../files/file-handles.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import { asText, asWhole, datumOf, type Datum } from '../values/datum.ts';
import { madeList } from './arrays.ts';

/** FGETS reads so many bytes at most, unless told. */
const USUAL_LINE = 254;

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

function bytesOf(text: Datum, page: CodePage): Buffer {
  return (text?.type === 'C' && text.bytes) || encodedWithLoneBytes(inPage(asText(text), page), page);
}

/** The value carries the file's bytes, so that a binary field or another file gets exactly those. */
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

function timesOf({ mtime }: { mtime: Date }): { day: Datum; time: string; moment: Datum } {
  const day = dayNumber(mtime.getFullYear(), mtime.getMonth() + 1, mtime.getDate());
  const seconds = mtime.getHours() * 3600 + mtime.getMinutes() * 60 + mtime.getSeconds();
  return {
    day: { type: 'D', value: day },
    time: mtime.toTimeString().slice(0, 8),
    moment: { type: 'T', value: day * SECONDS_A_DAY + seconds },
  };
}

function timesOfFile({ folders }: Machine, name: Datum): ReturnType<typeof timesOf> {
  return timesOf(folders.files.stats(folders.existing(asText(name), [], 'file'))!);
}

/** With D among the attributes, folders are listed too, and an empty pattern lists only them. */
function listFiles(machine: Machine, name: Datum, pattern?: Datum, attributes?: Datum, flag?: Datum): number {
  const withFolders = Boolean(attributes) && /D/i.test(asText(attributes));
  const wanted = pattern ? asText(pattern) : '*';
  const paths =
    wanted === ''
      ? machine.folders.fitting('*', withFolders).filter(isFolder)
      : machine.folders.fitting(wanted, withFolders);
  const rows = paths.map((path) => {
    const stats = machine.folders.files.stats(path)!;
    const { day, time } = timesOf(stats);
    const title = flag?.value === 1 ? basename(path) : basename(path).toUpperCase();
    const [size, letters] = stats.isDirectory() ? [0, '....D'] : [stats.size, '.A...'];
    return [title, size, day, time, letters].map(datumOf);
  });
  if (rows.length > 0) madeList(machine.calls, name, [rows.length, rows[0]!.length]).items = rows.flat();
  return rows.length;
}

export const FILE_FUNCTIONS: readonly ProgramFunction[] = [
  {
    usage: 'ADIR(@array, [pattern], [attributes], [keeps case])',
    help: 'Makes a row for each file that fits, with its name, size, date and time, and gives their number',
    run: listFiles,
  },
  {
    usage: 'DIRECTORY(name, [flags])',
    help: 'Whether a folder exists',
    yieldsToPrograms: true,
    run: ({ folders }, name) =>
      asText(name).trim() !== '' && attempt(() => isFolder(folders.pathOf(asText(name)))) === true,
  },
  {
    usage: 'FDATE(name, [kind])',
    help: 'The day on which a file was last changed, or with 1 the moment',
    yieldsToPrograms: true,
    run: (machine, name, kind) => timesOfFile(machine, name)[kind?.value === 1 ? 'moment' : 'day'],
  },
  {
    usage: 'FTIME(name)',
    help: 'The time of that change',
    yieldsToPrograms: true,
    run: (machine, name) => timesOfFile(machine, name).time,
  },
  {
    usage: 'LOCFILE(name, [extensions], [prompt])',
    help: "A file's path, here or along the path. One that is missing is an error",
    run: ({ folders }, name, extensions) =>
      resolve(
        folders.existing(
          asText(name),
          (extensions ? asText(extensions) : '').match(/\w+/g)?.map((one) => `.${one}`) ?? [],
          'file',
        ),
      ),
  },
  { usage: 'FILETOSTR(file)', help: "A file's whole content", run: fileToText },
  {
    usage: 'STRTOFILE(text, file, [additive])',
    help: 'Writes text or bytes to a file, or adds them to its end, and gives their number',
    run: textToFile,
  },
  {
    usage: 'FOPEN(name, [mode])',
    help: 'Opens a file, with 1 or 2 for writing too, and gives its handle, or -1',
    run: openFile,
  },
  {
    usage: 'FCREATE(name, [mode])',
    help: "Makes an empty one. A table's files cannot be written so",
    run: createFile,
  },
  { usage: 'FREAD(handle, count)', help: 'So many bytes', run: readBytes },
  { usage: 'FGETS(handle, [most])', help: 'The next line', run: readLine },
  {
    usage: 'FWRITE(handle, text, [count])',
    help: 'Writes text, and gives the number of bytes',
    run: writing(''),
  },
  { usage: 'FPUTS(handle, text, [count])', help: "The same, with a line's end", run: writing('\r\n') },
  {
    usage: 'FSEEK(handle, offset, [origin])',
    help: 'Moves from the start, with 1 from here, or with 2 from the end, and gives the place',
    run: seek,
  },
  {
    usage: 'FEOF(handle)',
    help: 'Whether the end is reached',
    run: ({ files }, number) =>
      files.use(asWhole(number), true, ({ file, position }) => position >= file.stats().size),
  },
  {
    usage: 'FFLUSH(handle, [to disk])',
    help: 'Whether it is open, since nothing is held back. With .T. it waits for the disk',
    run: ({ files }, number, isForced) =>
      files.use(asWhole(number), false, ({ file }) => {
        if (isForced?.value === true && 'sync' in file) file.sync();
        return true;
      }),
  },
  { usage: 'FCLOSE(handle)', help: 'Closes it', run: ({ files }, number) => files.close(asWhole(number)) },
  { usage: 'FERROR()', help: 'Why the last of these failed, or 0', run: ({ files }) => files.error },
];
