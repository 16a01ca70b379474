// The screen, the printer and the keyboard.
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { characterCode, characterIn } from '../../query/functions/text-shaping.ts';
import { setColors } from '../clauses/appearance.ts';
import { fieldNameIn } from '../clauses/field-list.ts';
import { codeOfKey } from '../console/key-codes.ts';
import { restoreScreen, SavedScreen } from '../console/saved-screen.ts';
import { ENHANCED, type Region, type Screen } from '../console/screen.ts';
import { nextKey } from '../input/keyboard.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { DRAWING_CODES } from '../tables/field-values.ts';
import { asNumber, asText, asWhole, plainText, type Datum, type Plain } from '../values/datum.ts';

const BOX_GLYPHS = /[\u2500-\u259f]/;

function characterOf({ calls, codePage }: Machine, code: Datum): Plain {
  if (code === null) return null;
  const number = asWhole(code);
  const isLine =
    number >= DRAWING_CODES.first &&
    number <= DRAWING_CODES.last &&
    !calls.file.isModern &&
    !/^cp[4-8]\d\d$/.test(codePage.name);
  return characterIn(number, isLine ? codePageNamed('cp437') : codePage);
}

function regionIn(screen: Screen, corners: readonly Datum[]): Region {
  const [top = 0, left = 0, bottom = screen.whole.bottom, right = screen.whole.right] = corners.map(asWhole);
  return { top, left, bottom, right };
}

/** By the low bits of MSGBOX's third argument, each answer with the number that it gives. */
const BUTTONS: readonly Readonly<Record<string, number>>[] = [
  { OK: 1 },
  { OK: 1, Cancel: 2 },
  { Abort: 3, Retry: 4, Ignore: 5 },
  { Yes: 6, No: 7, Cancel: 2 },
  { Yes: 6, No: 7 },
  { Retry: 4, Cancel: 2 },
];

/** Esc gives the last answer, which is the one that does nothing. */
function* messageBox(machine: Machine, text: Datum, ...more: Datum[]): Steps<number> {
  const title = more.find((one) => one?.type === 'C');
  const style = more.find((one) => one?.type === 'N');
  const buttons = BUTTONS[style ? asWhole(style) & 7 : 0] ?? BUTTONS[0]!;
  const show = async (): Promise<number> =>
    (await machine.stage.screens('A message box')).choose(
      title ? asText(title) : 'Message',
      plainText(text, machine.settings),
      Object.keys(buttons),
      style ? (asWhole(style) >> 8) & 3 : 0,
    );
  return Object.values(buttons).at(yield* machine.user.wait(show))!;
}

export const CONSOLE_FUNCTIONS: readonly ProgramFunction[] = [
  {
    usage: 'INKEY([seconds], [options])',
    help: "A key's code, or 0 if none comes in that time; with 0 it waits for ever",
    *steps(machine, seconds) {
      const key = yield* nextKey(
        machine,
        seconds?.type === 'N' ? Math.max(0, asNumber(seconds)) || Infinity : 0,
      );
      return key ? machine.entries.lastKey : 0;
    },
  },
  {
    usage: 'NEXTKEY()',
    help: 'The code of a key that is waiting, which stays so, or 0',
    run({ entries, stage, codePage }) {
      const pending = entries.typedAhead.length === 0 && stage.pendingKey();
      if (pending) entries.typedAhead.push(pending);
      return entries.typedAhead[0] ? codeOfKey(entries.typedAhead[0], codePage) : 0;
    },
  },
  { usage: 'LASTKEY()', help: 'The code of the last key', run: ({ entries }) => entries.lastKey },
  {
    usage: 'READKEY()',
    help: 'How the last READ was left, plus 256 if something was changed',
    run: ({ entries }) => entries.exitCode,
  },
  {
    usage: 'UPDATED()',
    help: 'Whether the last READ changed something',
    run: ({ entries }) => entries.isUpdated,
  },
  {
    usage: 'VARREAD()',
    synonyms: ['READVAR'],
    help: 'The name of what is being entered',
    run: ({ entries }) => entries.reading,
  },
  {
    usage: 'OBJNUM(@name, [level])',
    help: "A GET's number, which _CUROBJ takes to move the cursor there",
    run: ({ entries }, name) =>
      1 +
      (entries.activeRead?.gets ?? entries.gets).findIndex(
        ({ holder }) => fieldNameIn(holder.name).name === fieldNameIn(asText(name)).name,
      ),
  },
  {
    usage: 'CAPSLOCK([state])',
    synonyms: ['NUMLOCK', 'INSMODE'],
    help: "False, since a terminal neither tells nor sets its keyboard's state",
    run: () => false,
  },
  { usage: 'ROW()', help: "The cursor's row", run: ({ output }) => output.screen.row },
  { usage: 'COL()', help: "The cursor's column", run: ({ output }) => output.screen.column },
  { usage: 'PROW()', help: "The printer's row", run: ({ output }) => output.printer.row },
  { usage: 'PCOL()', help: "The printer's column", run: ({ output }) => output.printer.column },
  {
    usage: 'SETPRC(row, column)',
    help: 'Says where the printer stands',
    run: ({ output }, row, column) =>
      void Object.assign(output.printer, { row: asWhole(row), column: asWhole(column) }),
  },
  { usage: 'MAXROW()', help: "The screen's last row", run: ({ output }) => output.desktop.base.whole.bottom },
  { usage: 'MAXCOL()', help: 'Its last column', run: ({ output }) => output.desktop.base.whole.right },
  { usage: 'SROWS()', help: 'Its number of rows', run: ({ output }) => output.desktop.base.whole.bottom + 1 },
  {
    usage: 'SCOLS()',
    help: 'Its number of columns',
    run: ({ output }) => output.desktop.base.whole.right + 1,
  },
  {
    usage: 'ISCOLOR()',
    synonyms: ['ISCOLOUR'],
    help: 'False if the setting display is mono',
    run: ({ settings }) => settings.display !== 'mono',
  },
  {
    usage: 'PRINTSTATUS()',
    synonyms: ['ISPRINTER'],
    help: 'True, since printing never has to wait here',
    run: () => true,
  },
  {
    usage: 'SETCOLOR([colors])',
    help: 'The colours, before it sets new ones',
    run({ output: { screen } }, colors) {
      const before =
        screen.standard === ''
          ? ''
          : `${screen.standard},${screen.enhanced === ENHANCED ? '' : screen.enhanced}`;
      if (colors) setColors(screen, asText(colors));
      return before;
    },
  },
  {
    usage: 'SAVESCREEN([top], [left], [bottom], [right])',
    help: 'A picture of a part of the screen',
    run({ output: { screen } }, ...corners) {
      const { top, left, bottom, right } = regionIn(screen, corners);
      return new SavedScreen(screen.cells.slice(top, bottom + 1).map((row) => row.slice(left, right + 1)));
    },
  },
  {
    usage: 'RESTSCREEN(top, left, bottom, right, picture)',
    help: 'Puts it back',
    run: ({ output }, ...args) =>
      restoreScreen(output.drawn(), args[4], regionIn(output.screen, args.slice(0, 4))),
  },
  {
    usage: 'MSGBOX(text, [title], [buttons])',
    synonyms: ['MESSAGEBOX'],
    help: 'Shows a message, and gives 1 for OK, 2 Cancel, 6 Yes, 7 No. The buttons are 1 for OK and Cancel, 4 for Yes and No, 3 for those and Cancel; 256 more starts on the second',
    steps: messageBox,
  },
  {
    usage: 'SHELL([shown], [frame])',
    help: "Does nothing: a program's forms never show dbfdesk's own menu",
    run: () => false,
  },
  {
    usage: 'CHR(code)',
    help: 'The character with this code. Those from 176 to 223 are the lines and shades of DOS',
    run: characterOf,
  },
  {
    usage: 'ASC(text)',
    help: "The first character's code",
    run({ codePage }, text) {
      const first = text && asText(text).slice(0, 2);
      return first === null
        ? null
        : characterCode(
            first,
            BOX_GLYPHS.test(first.charAt(0)) && !codePage.encode(first.charAt(0))
              ? codePageNamed('cp437')
              : codePage,
          );
    },
  },
];
