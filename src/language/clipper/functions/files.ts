// Clipper's file functions report a failure by their result and FERROR(), and never by an error.
import { basename } from 'node:path';
import { attempt, UserError } from '../../../base/user-error.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import { Reference } from '../../expressions/nodes.ts';
import { FILE_ERRORS } from '../../files/file-handles.ts';
import { FILE_FUNCTIONS as SHARED, timesOf } from '../../functions/files.ts';
import type { Steps } from '../../steps.ts';
import { asText, asWhole, datumOf, needs, type Datum, type Plain } from '../../values/datum.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { listOf, textOr, wholeOr, type Argument } from '../values.ts';
import { fillColumns } from './areas.ts';

/** Calls the file function of this name that every dialect has. */
export function shared({ machine }: Runtime, name: string, ...args: Plain[]): Datum {
  return datumOf(
    SHARED.find(({ usage }) => usage.startsWith(`${name}(`))!.run!(machine, ...args.map(datumOf)),
  );
}

/** Tells whether a file exists. Its name may have * and ?. */
export function isThere({ machine }: Runtime, name: Argument): boolean {
  const text = textOr(name, '').trim();
  const found = attempt(() =>
    /[*?]/.test(text) ? machine.folders.fitting(text, false)[0] : text && machine.folders.find(text, []),
  );
  return typeof found === 'string' && found !== '';
}

/** Runs a command on a file. A file that is not there gives -1. One that dbfdesk refuses to touch is still an error. */
export function* onFile(runtime: Runtime, command: string, ...names: Argument[]): Steps<number> {
  const isFound = isThere(runtime, names[0]);
  runtime.machine.files.error = !isFound
    ? FILE_ERRORS.notFound
    : isThere(runtime, names[1])
      ? FILE_ERRORS.denied
      : FILE_ERRORS.none;
  if (runtime.machine.files.error) return -1;
  yield* runtime.command(command, ...names);
  return 0;
}

/** Gives the name, size, date, time and attributes of each file that fits a pattern. */
export function listing(
  { machine: { folders } }: Runtime,
  pattern: Argument,
  attributes?: Argument,
): Plain[][] {
  const wanted = (textOr(pattern, '') || '*.*').replace(/[\\/]$/, '$&*.*');
  const paths = attempt(() => folders.fitting(wanted, /D/i.test(textOr(attributes, ''))));
  return (paths instanceof UserError ? [] : paths).map((path) => {
    const stats = folders.files.stats(path)!;
    const { day, time } = timesOf(stats);
    return [basename(path), stats.isDirectory() ? 0 : stats.size, day, time, stats.isDirectory() ? 'D' : 'A'];
  });
}

/** Clipper's functions for files and folders. */
export const FILE_FUNCTIONS = functionTable<ClipperBody>({
  'FILE(name)': {
    help: 'Whether a file exists. The name may have * and ?',
    example: ['? FILE("stock.*"), FILE("none")', '.T. .F.'],
    run: isThere,
  },
  'DIRECTORY([pattern], [attributes])': {
    help: "Each file's name, size, date, time and attributes",
    example: ['? DIRECTORY("stock.dbf")[1, 1]', 'stock.dbf'],
    run: (runtime, pattern, attributes) => listOf(listing(runtime, pattern, attributes).map(listOf)),
  },
  'ADIR([pattern], [names], [sizes], [dates], [times], [attributes])': {
    help: 'Counts files, and puts the same into arrays',
    example: ['? ADIR("stock.dbf")', '1'],
    run: (runtime, pattern, ...arrays) => fillColumns(arrays, listing(runtime, pattern)),
  },
  'FERASE(name)': {
    help: 'Removes a file, and gives 0, or else -1',
    example: ['? FERASE("none"), FERROR()', '-1 2'],
    steps: (runtime, name) => onFile(runtime, 'ERASE (_1)', name),
  },
  'FRENAME(name, new name)': {
    help: 'Renames a file, likewise',
    example: ['MEMOWRIT("a.txt", "a"); ? FRENAME("a.txt", "b.txt"), FILE("b.txt")', '0 .T.'],
    steps: (runtime, name, other) => onFile(runtime, 'RENAME (_1) TO (_2)', name, other),
  },
  'MEMOREAD(name)': {
    help: "A file's text, which is empty if there is no such file",
    example: ['? LEN(MEMOREAD("none"))', '0'],
    run: (runtime, name) =>
      isThere(runtime, name) ? asText(shared(runtime, 'FILETOSTR', name)).replace(/\cZ$/, '') : '',
  },
  'MEMOWRIT(name, text)': {
    help: 'Writes text to a file',
    example: ['MEMOWRIT("a.txt", "hello"); ? MEMOREAD("a.txt")', 'hello'],
    run: (runtime, name, text) => Boolean(shared(runtime, 'STRTOFILE', `${asText(text)}\x1a`, name)),
  },
  'FOPEN(name, [mode])': {
    help: 'Opens a file, and gives its handle, or -1',
    example: ['? FOPEN("none", 66)', '-1'],
    run: (runtime, name, mode) => shared(runtime, 'FOPEN', name, wholeOr(mode, 0) & 3),
  },
  'FREAD(handle, @buffer, count)': {
    help: 'Reads bytes into the start of a variable, and gives their number',
    example: ['MEMOWRIT("a.txt", "hello"); b := "...."; ? FREAD(FOPEN("a.txt"), @b, 2), b', '2 he..'],
    run(runtime, handle, buffer, count) {
      if (!(buffer instanceof Reference)) throw needs('A variable with @', buffer);
      const old = asText(buffer.box.value);
      const read = asWhole(count) > old.length ? datumOf('') : shared(runtime, 'FREAD', handle, count);
      const { length } = asText(read);
      buffer.box.value = length === old.length ? read : datumOf(asText(read) + old.slice(length));
      return length;
    },
  },
  'FREADSTR(handle, count)': {
    help: 'Reads text, up to any zero byte',
    example: ['MEMOWRIT("a.txt", "hello"); ? FREADSTR(FOPEN("a.txt"), 2)', 'he'],
    run: (runtime, handle, count) => asText(shared(runtime, 'FREAD', handle, count)).split('\0')[0],
  },
});
