// These are the functions for files, the screen and the computer that applications most often take from Clipper 5.3,
// Clipper Tools, the Nanforum Toolkit and the Blinker linker.
import { setTimeout } from 'node:timers/promises';
import { isFolder } from '../../../base/files/find-file.ts';
import { attempt, UserError } from '../../../base/user-error.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import { dosCommandIn } from '../../commands/dos-commands.ts';
import type { Steps } from '../../steps.ts';
import { asText, asWhole, datumOf, type Datum, type Plain } from '../../values/datum.ts';
import { colorOf, colorsIn } from '../colors.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { textOr, wholeOr, type Argument } from '../values.ts';
import { regionAt } from './console.ts';
import { isThere, listing, onFile, shared } from './files.ts';

/** These functions give DOS's error numbers, made negative. */
const [NO_FILE, NO_FOLDER, DENIED] = [-2, -3, -5];

function folderAt({ machine: { folders } }: Runtime, name: Argument): string | undefined {
  const path = attempt(() => folders.pathOf(asText(name).trim()));
  return path instanceof UserError ? undefined : path;
}

function makeFolder(runtime: Runtime, name: Argument): number {
  const path = folderAt(runtime, name);
  if (path === undefined) return NO_FOLDER;
  if (isFolder(path)) return DENIED;
  runtime.machine.folders.files.makeFolder(path);
  return 0;
}

function fileFact(column: number, otherwise: Plain): ClipperBody['run'] {
  return (runtime, name) =>
    listing(runtime, datumOf(asText(name).trim()) ?? undefined)[0]?.[column] ?? otherwise;
}

function fieldFact(
  read: (field: { type: string; length: number; decimals: number }) => Plain,
): ClipperBody['run'] {
  return ({ machine: { areas } }, number) => {
    const field = areas.current?.table.fields[asWhole(number) - 1];
    return field && read(field);
  };
}

function colorIn(color: Argument): string | undefined {
  return color?.type === 'N' ? colorOf(asWhole(color)) : colorsIn(textOr(color, ''))[0];
}

function selectingColor(index: number): ClipperBody['steps'] {
  return function* (runtime) {
    yield* runtime.callByName('COLORSELECT', [datumOf(index)]);
    return '';
  };
}

function goToLine({ textFile }: Runtime, number: number): void {
  textFile.current = Math.max(1, Math.min(number, textFile.lines.length + 1));
}

function* useTextFile(runtime: Runtime, name: Argument): Steps<number> {
  const text: Datum = yield* runtime.callByName('MEMOREAD', [name ?? null]);
  const lines = asText(text).split(/\r?\n/);
  runtime.textFile = { lines: lines.at(-1) === '' ? lines.slice(0, -1) : lines, current: 1 };
  return !name ? 0 : isThere(runtime, name) ? 1 : -1;
}

/** The functions for files, the screen and the computer of the libraries that were added to Clipper. */
export const TOOL_SYSTEM_FUNCTIONS = functionTable<ClipperBody>({
  'SWPRUNCMD(command, ...)': {
    synonyms: ['__RUN'],
    help: 'Does what RUN does',
    example: ['MEMOWRIT("a.txt", "a"); ? SWPRUNCMD("COPY a.txt b.txt", 0, "", ""), FILE("b.txt")', '.T. .T.'],
    *steps(runtime, command) {
      yield* runtime.command('RUN (_1)', command);
      return true;
    },
  },
  'DIRMAKE(name)': {
    synonyms: ['MAKEDIR'],
    help: 'Makes a folder, and gives 0, or else a negative number',
    example: ['? DIRMAKE("spare"), DIRMAKE("spare")', '0 -5'],
    run: makeFolder,
  },
  'DIRCHANGE(name)': {
    help: 'Goes to a folder, likewise',
    example: ['DIRMAKE("old"); ? DIRCHANGE("none"), DIRCHANGE("old")', '-3 0'],
    run(runtime, name) {
      const path = folderAt(runtime, name);
      if (path === undefined || !isFolder(path)) return NO_FOLDER;
      runtime.machine.folders.changeTo(asText(name).trim());
      return 0;
    },
  },
  'DIRNAME()': {
    help: 'The current folder, with a backslash before it',
    example: ['? DIRNAME() == "\\" + CURDIR()', '.T.'],
    run: ({ machine: { folders } }) => `\\${folders.currentText}`,
  },
  'DISKNAME()': {
    help: "The current drive's letter",
    example: ['? DISKNAME()', 'C'],
    run: ({ machine: { folders } }) => /^([A-Z]):/i.exec(folders.dosPath)?.[1] ?? 'C',
  },
  'EXENAME()': {
    help: 'The path that the first program would have had when compiled',
    example: ['? RIGHT(EXENAME(), 9)', '\\MAIN.EXE'],
    run: ({ machine: { folders, calls } }) =>
      `${folders.dosPath.replace(/\\$/, '')}\\${(calls.frame.chain.at(-1) ?? calls.frame).routine.file.main.name}.EXE`,
  },
  'DELETEFILE(name)': {
    help: 'Removes a file, and gives 0, or else -2',
    example: ['? DELETEFILE("none")', '-2'],
    *steps(runtime, name) {
      return (yield* onFile(runtime, 'ERASE (_1)', name)) === 0 ? 0 : NO_FILE;
    },
  },
  'FILEDELETE(pattern)': {
    help: 'Removes the files that fit, as RUN DEL does, and tells whether there were any',
    example: ['MEMOWRIT("a.tmp", "a"); ? FILEDELETE("*.tmp"), FILEDELETE("*.tmp")', '.T. .F.'],
    *steps(runtime, pattern) {
      if (!isThere(runtime, pattern)) return false;
      const remove = dosCommandIn(`DEL ${asText(pattern)}`);
      yield* remove ? (remove(runtime.machine) ?? []) : runtime.command('ERASE (_1)', pattern);
      return true;
    },
  },
  'RENAMEFILE(name, new name)': {
    help: 'Renames a file, and gives 0, or else a negative number',
    example: ['MEMOWRIT("a.txt", "a"); ? RENAMEFILE("a.txt", "b.txt"), RENAMEFILE("a.txt", "c.txt")', '0 -2'],
    *steps(runtime, name, other) {
      yield* onFile(runtime, 'RENAME (_1) TO (_2)', name, other);
      return 0 - runtime.machine.files.error;
    },
  },
  'FILECOPY(name, new name)': {
    synonyms: ['__COPYFILE'],
    help: 'Copies a file, and gives its size, or 0 if there is none',
    example: ['MEMOWRIT("a.txt", "abc"); ? FILECOPY("a.txt", "b.txt")', '4'],
    *steps(runtime, name, other) {
      if (!isThere(runtime, name)) return 0;
      yield* runtime.command('COPY FILE (_1) TO (_2)', name, other);
      return fileFact(1, 0)!(runtime, other);
    },
  },
  'FILESTR(name, [length], [offset], [to end mark])': {
    help: "A file's text, or a part of it",
    example: ['MEMOWRIT("a.txt", "hello"); ? FILESTR("a.txt", 2, 1)', 'el'],
    run(runtime, name, length, offset, stopsAtMark) {
      const whole = isThere(runtime, name) ? asText(shared(runtime, 'FILETOSTR', name)) : '';
      const text = whole.slice(wholeOr(offset, 0)).slice(0, wholeOr(length, undefined));
      return stopsAtMark?.value === true ? text.split('\x1a')[0] : text;
    },
  },
  'FILESIZE(name)': {
    help: "A file's size, or -1",
    example: ['? FILESIZE("none")', '-1'],
    run: fileFact(1, -1),
  },
  'FILEDATE(name)': {
    help: 'The date on which it was last changed',
    example: ['? FILEDATE("stock.dbf") == DIRECTORY("stock.dbf")[1, 3]', '.T.'],
    run: fileFact(2, { type: 'D', value: 0 }),
  },
  'FILETIME(name)': {
    help: 'The time at which it was',
    example: ['? LEN(FILETIME("stock.dbf"))', '8'],
    run: fileFact(3, ''),
  },
  'FT_FUSE([name])': {
    help: 'Opens a text file to read it by lines, or closes it. Gives -1 if there is no such file',
    example: ['? FT_FUSE("none")', '-1'],
    steps: useTextFile,
  },
  'FT_FREADLN()': {
    help: 'Its current line',
    example: ['MEMOWRIT("a.txt", "a" + CHR(10) + "b"); FT_FUSE("a.txt"); ? FT_FREADLN()', 'a'],
    run: ({ textFile }) => textFile.lines[textFile.current - 1] ?? '',
  },
  'FT_FSKIP([count])': {
    help: 'Moves by so many lines',
    example: ['MEMOWRIT("a.txt", "a" + CHR(10) + "b"); FT_FUSE("a.txt"); FT_FSKIP(); ? FT_FREADLN()', 'b'],
    run: (runtime, count) => goToLine(runtime, runtime.textFile.current + wholeOr(count, 1)),
  },
  'FT_FGOTO([number])': {
    synonyms: ['FT_FGOTOP'],
    help: 'Moves to a line, by default the first',
    example: ['MEMOWRIT("a.txt", "a" + CHR(10) + "b"); FT_FUSE("a.txt"); FT_FGOTO(2); ? FT_FREADLN()', 'b'],
    run: (runtime, number) => goToLine(runtime, wholeOr(number, 1)),
  },
  'FT_FEOF()': {
    help: 'Whether it has moved past the last line',
    example: ['MEMOWRIT("a.txt", "a"); FT_FUSE("a.txt"); FT_FSKIP(); ? FT_FEOF()', '.T.'],
    run: ({ textFile }) => textFile.current > textFile.lines.length,
  },
  'FT_FRECNO()': {
    help: "The current line's number",
    example: ['MEMOWRIT("a.txt", "a"); FT_FUSE("a.txt"); ? FT_FRECNO()', '1'],
    run: ({ textFile }) => textFile.current,
  },
  'FT_FLASTREC()': {
    help: 'The number of lines',
    example: ['MEMOWRIT("a.txt", "a" + CHR(10) + "b"); FT_FUSE("a.txt"); ? FT_FLASTREC()', '2'],
    run: ({ textFile }) => textFile.lines.length,
  },
  'FIELDTYPE(number)': {
    help: "The letter of a field's type",
    example: ['? FIELDTYPE(1)', 'C'],
    run: fieldFact(({ type }) => type),
  },
  'FIELDLEN(number)': {
    synonyms: ['FIELDSIZE'],
    help: 'Its width',
    example: ['? FIELDLEN(1) == LEN(ITEM)', '.T.'],
    run: fieldFact(({ length }) => length),
  },
  'FIELDDEC(number)': {
    synonyms: ['FIELDDECI'],
    help: 'Its decimals',
    example: ['? FIELDDEC(1)', '0'],
    run: fieldFact(({ decimals }) => decimals),
  },
  'CLEARWIN([top], [left], [bottom], [right], [color], [character])': {
    help: 'Fills a part of the screen, by default from the cursor on and with blanks',
    example: ['@ 0, 0 SAY "abcd"; CLEARWIN(0, 1, 0, 2,, ".")', 'a..d'],
    run({ machine: { output } }, top, left, bottom, right, color, character) {
      const screen = output.drawn();
      const corners = [top ?? datumOf(screen.row)!, left ?? datumOf(screen.column)!, bottom, right];
      const glyph = /^\P{C}/u.exec(textOr(character, ''))?.[0] ?? ' ';
      screen.paint(regionAt(screen, corners), () => ({ glyph, color: colorIn(color) ?? '' }));
      return '';
    },
  },
  'STANDARD()': {
    help: 'Writes in the first colour of SETCOLOR from now on',
    example: ['STANDARD(); ? "a"', 'a'],
    steps: selectingColor(0),
  },
  'ENHANCED()': {
    help: 'The same for the second colour',
    example: ['ENHANCED(); ? "a"', 'a'],
    steps: selectingColor(1),
  },
  'SHOWTIME([row], [column], [no seconds], [color])': {
    help: 'Shows the time. It is written once, and does not tick',
    example: ['SHOWTIME(0, 0); n := SUBSTR(SAVESCREEN(0, 2, 0, 2), 1, 1); CLS; ? n', ':'],
    *steps(runtime, row, column, hidesSeconds, color) {
      if (!row) return '';
      const time = asText(yield* runtime.callByName('TIME', [])).slice(
        0,
        hidesSeconds?.value === true ? 5 : 8,
      );
      const screen = runtime.machine.output.drawn();
      const cursor = [screen.row, screen.column] as const;
      screen.sayAt(asWhole(row), wholeOr(column, 0), time, colorIn(color));
      screen.moveTo(...cursor);
      return '';
    },
  },
  'MILLISEC(count)': {
    help: 'Waits for so many thousandths of a second',
    example: ['? LEN(MILLISEC(1))', '0'],
    *steps({ machine }, count) {
      machine.output.flush();
      yield* machine.user.wait(() => setTimeout(Math.max(0, Math.min(asWhole(count), 65_535))));
      return '';
    },
  },
  'KSETCAPS([state])': {
    synonyms: ['KSETNUM', 'KSETSCROLL', 'FT_CAPLOCK', 'FT_NUMLOCK'],
    help: 'False. A terminal does not let a program see or set the lock keys',
    example: ['? KSETCAPS(.T.)', '.F.'],
    run: () => false,
  },
  'MPRESENT()': {
    synonyms: ['MLEFTDOWN', 'MRIGHTDOWN', 'MSETCURSOR', 'MSHOW', 'MHIDE'],
    help: 'False, as on a computer that has no mouse',
    example: ['? MPRESENT()', '.F.'],
    run: () => false,
  },
  'PRINTREADY([port])': {
    synonyms: ['FT_ISPRINT'],
    help: 'What ISPRINTER gives',
    example: ['? PRINTREADY() == ISPRINTER()', '.T.'],
    steps: (runtime) => runtime.callByName('ISPRINTER', []),
  },
});
