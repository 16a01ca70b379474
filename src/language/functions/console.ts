// These functions are about the screen, the printer and the keyboard.
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { functionTable } from '../../query/functions/entry.ts';
import { characterCode, characterIn } from '../../query/functions/text-shaping.ts';
import { regionIn, setColors } from '../clauses/appearance.ts';
import { fieldNameIn } from '../clauses/field-list.ts';
import { codeOfKey } from '../console/key-codes.ts';
import { restoreScreen, SavedScreen } from '../console/saved-screen.ts';
import { ENHANCED } from '../console/screen.ts';
import { nextKey } from '../input/keyboard.ts';
import type { Machine, ProgramBody } from '../machine.ts';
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

/** The sets of buttons that the low bits of MSGBOX's third argument choose. Each answer has the number that it gives. */
const BUTTONS: readonly Readonly<Record<string, number>>[] = [
  { OK: 1 },
  { OK: 1, Cancel: 2 },
  { Abort: 3, Retry: 4, Ignore: 5 },
  { Yes: 6, No: 7, Cancel: 2 },
  { Yes: 6, No: 7 },
  { Retry: 4, Cancel: 2 },
];

/** Runs MSGBOX. Esc gives the last answer, which is the one that does nothing. */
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

/** The functions for the screen, the printer and the keyboard. */
export const CONSOLE_FUNCTIONS = functionTable<ProgramBody>({
  'INKEY([seconds], [options])': {
    help: "A key's code, or 0 if none comes in that time; with 0 it waits for ever",
    example: ['? INKEY(0)', '65', 'A'],
    *steps(machine, seconds) {
      const key = yield* nextKey(
        machine,
        seconds?.type === 'N' ? Math.max(0, asNumber(seconds)) || Infinity : 0,
      );
      return key ? machine.entries.lastKey : 0;
    },
  },
  'NEXTKEY()': {
    help: 'The code of a key that is waiting, which stays so, or 0',
    example: ['KEYBOARD "A"; ? NEXTKEY(), INKEY(), NEXTKEY()', '65 65 0'],
    run({ entries, stage, codePage, dialect }) {
      const pending = entries.typedAhead.length === 0 && stage.pendingKey();
      if (pending) entries.typedAhead.push(pending);
      return entries.typedAhead[0] ? codeOfKey(entries.typedAhead[0], codePage, dialect.keyCodes) : 0;
    },
  },
  'LASTKEY()': {
    help: 'The code of the last key',
    example: ['WAIT ""; ? LASTKEY()', '13', '{Enter}'],
    run: ({ entries }) => entries.lastKey,
  },
  'READKEY([reason])': {
    help: 'How the last READ was left, plus 256 if something was changed. With an argument, why it ended: 2 for CLEAR READ, 3 a button, 5 DEACTIVATE, 6 TIMEOUT, and else 1',
    example: ['@ 0, 0 GET QTY; READ; CLEAR; ? READKEY()', '271', '7{Enter}'],
    run: ({ entries }, reason) => (reason ? entries.exitReason : entries.exitCode),
  },
  'UPDATED()': {
    help: 'Whether the last READ changed something',
    example: ['@ 0, 0 GET QTY; READ; CLEAR; ? UPDATED()', '.T.', '7{Enter}'],
    run: ({ entries }) => entries.isUpdated,
  },
  'VARREAD()': {
    synonyms: ['READVAR'],
    help: 'The name of what is being entered',
    example: ['ON KEY LABEL F2 n = VARREAD()\nn = ""; @ 0, 0 GET QTY; READ; ? n', '2 QTY', '{F2}{Esc}'],
    run: ({ entries }) => entries.reading,
  },
  'OBJNUM(@name, [level])': {
    help: "A GET's number, which _CUROBJ takes to move the cursor there",
    example: ['@ 0, 0 GET ITEM; @ 1, 0 GET QTY; ? OBJNUM(QTY)', 'Mask 2 2'],
    run: ({ entries }, name) =>
      1 +
      entries.activeGets.findIndex(
        ({ holder }) => fieldNameIn(holder.name).name === fieldNameIn(asText(name)).name,
      ),
  },
  'CAPSLOCK([state])': {
    synonyms: ['NUMLOCK', 'INSMODE'],
    help: "False, since a terminal neither tells nor sets its keyboard's state",
    example: ['? CAPSLOCK(.T.)', '.F.'],
    run: () => false,
  },
  'ROW()': {
    help: "The cursor's row",
    example: ['@ 5, 10 SAY "ab"; ? ROW()', 'ab 5'],
    run: ({ output }) => output.screen.row,
  },
  'COL()': {
    help: "The cursor's column",
    example: ['@ 5, 10 SAY "ab"; ? COL()', 'ab 12'],
    run: ({ output }) => output.screen.column,
  },
  'PROW()': {
    help: "The printer's row",
    example: ['SET DEVICE TO FILE p; @ 5, 10 SAY "ab"; ? PROW()', '5'],
    run: ({ output }) => output.printer.row,
  },
  'PCOL()': {
    help: "The printer's column",
    example: ['SET DEVICE TO FILE p; @ 5, 10 SAY "ab"; ? PCOL()', '12'],
    run: ({ output }) => output.printer.column,
  },
  'SETPRC(row, column)': {
    help: 'Says where the printer stands',
    example: ['=SETPRC(3, 4); ? PROW(), PCOL()', '3 4'],
    run: ({ output }, row, column) =>
      void Object.assign(output.printer, { row: asWhole(row), column: asWhole(column) }),
  },
  'MAXROW()': {
    help: "The screen's last row",
    example: ['? MAXROW()', '24'],
    run: ({ output }) => output.desktop.base.whole.bottom,
  },
  'MAXCOL()': {
    help: 'Its last column',
    example: ['? MAXCOL()', '79'],
    run: ({ output }) => output.desktop.base.whole.right,
  },
  'SROWS()': {
    help: 'Its number of rows',
    example: ['? SROWS()', '25'],
    run: ({ output }) => output.desktop.base.whole.bottom + 1,
  },
  'SCOLS()': {
    help: 'Its number of columns',
    example: ['? SCOLS()', '80'],
    run: ({ output }) => output.desktop.base.whole.right + 1,
  },
  'ISCOLOR()': {
    synonyms: ['ISCOLOUR'],
    help: 'False if the setting display is mono',
    example: ['? ISCOLOR()', '.T.'],
    run: ({ settings }) => settings.display !== 'mono',
  },
  'PRINTSTATUS()': {
    synonyms: ['ISPRINTER'],
    help: 'True, since printing never has to wait here',
    example: ['? PRINTSTATUS()', '.T.'],
    run: () => true,
  },
  'SETCOLOR([colors])': {
    help: 'The colours, before it sets new ones',
    example: ['=SETCOLOR("W/B,N/W"); ? SETCOLOR("G/N"), SETCOLOR()', 'W/B,N/W G/N,N/W'],
    run({ output: { screen } }, colors) {
      const before =
        screen.standard === ''
          ? ''
          : `${screen.standard},${screen.enhanced === ENHANCED ? '' : screen.enhanced}`;
      if (colors) setColors(screen, asText(colors));
      return before;
    },
  },
  'SAVESCREEN([top], [left], [bottom], [right])': {
    help: 'A picture of a part of the screen',
    example: ['?? "abcd"; s = SAVESCREEN(0, 1, 0, 2); CLEAR; =RESTSCREEN(0, 0, 0, 1, s)', 'bc'],
    run({ output: { screen } }, ...corners) {
      const { top, left, bottom, right } = regionIn(screen, corners);
      return new SavedScreen(screen.cells.slice(top, bottom + 1).map((row) => row.slice(left, right + 1)));
    },
  },
  'RESTSCREEN(top, left, bottom, right, picture)': {
    help: 'Puts it back',
    example: ['?? "ab"; =RESTSCREEN(1, 0, 1, 1, SAVESCREEN(0, 0, 0, 1))', 'ab ab'],
    run: ({ output }, ...args) =>
      restoreScreen(output.drawn(), args[4], regionIn(output.screen, args.slice(0, 4))),
  },
  'MSGBOX(text, [title], [buttons])': {
    synonyms: ['MESSAGEBOX'],
    help: 'Shows a message, and gives 1 for OK, 2 Cancel, 6 Yes, 7 No. The buttons are 1 for OK and Cancel, 4 for Yes and No, 3 for those and Cancel; 256 more starts on the second',
    example: ['? MSGBOX("Go on?", "Stock", 4)', '7', '{Down}{Enter}'],
    steps: messageBox,
  },
  'SHELL([shown], [frame])': {
    help: "Does nothing: a program's forms never show dbfdesk's own menu",
    example: ['? SHELL(.T.)', '.F.'],
    run: () => false,
  },
  'CHR(code)': {
    help: 'The character with this code. Those from 176 to 223 are the lines and shades of DOS',
    example: ['? CHR(65) + CHR(196)', 'A─'],
    run: characterOf,
  },
  'ASC(text)': {
    help: "The first character's code",
    example: ['? ASC("A"), ASC("─")', '65 196'],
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
});
