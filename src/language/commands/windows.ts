// These commands define and show the windows of dBASE IV and FoxPro.
import {
  APPEARANCE,
  BORDER,
  edgesOf,
  ignoredWords,
  readPoint,
  regionOf,
  setColors,
} from '../clauses/appearance.ts';
import { commandTable, withoutClauses, type Command } from '../command.ts';
import { Pane, type Desktop } from '../console/desktop.ts';
import { optionalText, valuesOf } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, NAMED, optionalName, type Named, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asWhole } from '../values/datum.ts';

/** Reads a list of names. ALL, or no name at all, stands for every one. */
export function readNames(reader: Reader): Named[] | 'all' {
  return reader.isDone || reader.match(/^ALL\b/i) ? 'all' : reader.list(NAMED);
}

function readParent(reader: Reader): Named | undefined {
  if (reader.word('SCREEN', 'DESKTOP')) return undefined;
  reader.word('WINDOW');
  return reader.named();
}

/** The examples start by defining this window. */
const WINDOW = 'DEFINE WINDOW w FROM 0, 0 TO 2, 3';

const DEFINITION = {
  ...ignoredWords(
    'CLOSE NOCLOSE FLOAT NOFLOAT GROW NOGROW ZOOM NOZOOM MINIMIZE NOMINIMIZE SHADOW NOSHADOW MDI NOMDI HALFHEIGHT',
  ),
  ...APPEARANCE,
  ...BORDER,
  FROM: readPoint,
  TO: readPoint,
  AT: readPoint,
  SIZE: readPoint,
  TITLE: FORMULA,
  FOOTER: FORMULA,
  FILL: FORMULA,
  IN: readParent,
};

function readDefineWindow(reader: Reader, { output: { desktop } }: Machine): Statement {
  const named = reader.named();
  const clauses = reader.clauses(DEFINITION);
  const { AT, FROM = AT, TO, SIZE, TITLE, FOOTER, COLOR, IN } = clauses;
  if (!FROM || !(TO ?? SIZE)) throw reader.missing('FROM row, column TO row, column');
  return function* () {
    const name = (yield* named()).toUpperCase();
    const { top, left, bottom, right } = yield* regionOf([...FROM, ...(TO ?? SIZE!)], desktop.base);
    const [colors, edges] = [COLOR && (yield* COLOR()), yield* edgesOf(clauses)];
    const around = edges === '' ? -1 : 1;
    const region = TO
      ? { top, left, bottom, right }
      : { top, left, bottom: top + bottom + around, right: left + right + around };
    const trim = {
      edges,
      title: yield* optionalText(TITLE),
      footer: yield* optionalText(FOOTER),
      color: colors?.split(',')[2]?.trim() || undefined,
    };
    const pane = new Pane(name, region, trim, desktop.base);
    const parent = yield* optionalName(IN);
    if (parent !== undefined) placeWithin(pane, desktop.window(parent));
    if (colors) setColors(pane.inside, colors);
    pane.inside.clear();
    if (desktop.windows.has(name)) desktop.release(desktop.window(name));
    desktop.windows.set(name, pane);
  };
}

function placeWithin(pane: Pane, { top, left, border }: Pane): void {
  pane.top += top + border;
  pane.left += left + border;
}

const ORDER = { ...ignoredWords('TOP SAME BOTTOM SAVE REFRESH'), NOSHOW: FLAG };

/**
 * Makes the reader of a command on windows. With `isLenient`, a missing window is no error, as programs remove
 * them just in case.
 */
function onWindows(
  act: (desktop: Desktop, pane: Pane, isUnseen: boolean) => void,
  isLenient = false,
): Command['read'] {
  return (reader, { output }) => {
    const first = /^(NOSHOW|SAME|SAVE)\s/i.test(reader.ahead) ? undefined : readNames(reader);
    const { NOSHOW, operand: names = first ?? 'all' } = reader.clauses({ ...ORDER, operand: readNames });
    return function* () {
      const { desktop } = output;
      for (const name of names === 'all' ? [...desktop.windows.keys()] : yield* namesOf(names))
        if (!isLenient || desktop.windows.has(name)) act(desktop, desktop.window(name), Boolean(NOSHOW));
      if (desktop.shown.length > 0) output.drawn();
    };
  };
}

/** Evaluates a list of names, and gives them in upper case. */
export function* namesOf(names: readonly Named[]): Steps<string[]> {
  const all: string[] = [];
  for (const name of names) all.push((yield* name()).toUpperCase());
  return all;
}

function activate(desktop: Desktop, pane: Pane, isUnseen: boolean): void {
  desktop.activate(pane);
  if (!isUnseen) desktop.show(pane);
}

function readMoveWindow(reader: Reader, { output: { desktop } }: Machine): Statement {
  const name = reader.named();
  const way = reader.expect('TO', 'BY', 'CENTER');
  const point = way === 'CENTER' ? [] : readPoint(reader);
  return function* () {
    const pane = desktop.window(yield* name());
    const { top, left, bottom, right } = pane.regionOn(desktop.base);
    const { whole } = desktop.base;
    const [row = (whole.bottom - bottom + top) >> 1, column = (whole.right - right + left) >> 1] =
      (yield* valuesOf(point)).map(asWhole);
    [pane.top, pane.left] = way === 'BY' ? [top + row, left + column] : [row, column];
  };
}

/** The commands for windows. */
export const WINDOWS = commandTable({
  'DEFINE WINDOW': {
    usage:
      'name FROM row, column TO row, column [TITLE text] [FOOTER text] [DOUBLE | PANEL | NONE] [COLOR colors]',
    help: 'Makes a window',
    example: ['DEFINE WINDOW w FROM 0, 0 TO 2, 4 TITLE "T"; SHOW WINDOW w', '┌─T─┐ │ │ └───┘'],
    read: readDefineWindow,
  },
  'ACTIVATE WINDOW': {
    usage: 'name, ... [NOSHOW]',
    help: 'Shows it, and sends the output there',
    example: [`${WINDOW}; ACTIVATE WINDOW w; ?? "in"`, '┌──┐ │in│ └──┘'],
    read: onWindows(activate),
  },
  'ACTIVATE SCREEN': {
    help: 'Sends the output to the screen behind the windows',
    example: [`${WINDOW}; ACTIVATE WINDOW w; ACTIVATE SCREEN; @ 3, 0 SAY "out"`, '┌──┐ │ │ └──┘ out'],
    read: withoutClauses(({ output: { desktop } }) => desktop.directOutputTo(desktop.base)),
  },
  'DEACTIVATE WINDOWS': {
    usage: 'name, ... | ALL',
    help: 'Takes them away, and goes back to the one before',
    example: [`${WINDOW}; ACTIVATE WINDOW w; DEACTIVATE WINDOW w; ? WEXIST("w")`, '.T.'],
    read: onWindows((desktop, pane) => desktop.deactivate(pane), true),
  },
  'SHOW WINDOWS': {
    usage: 'name, ... | ALL',
    help: 'Shows them',
    example: [`${WINDOW}; SHOW WINDOW w`, '┌──┐ │ │ └──┘'],
    read: onWindows((desktop, pane) => desktop.show(pane)),
  },
  'HIDE WINDOWS': {
    usage: 'name, ... | ALL',
    help: 'Hides them, with what they hold',
    example: [`${WINDOW}; ?? "back"; SHOW WINDOW w; HIDE WINDOW w`, 'back'],
    read: onWindows((desktop, pane) => desktop.hide(pane), true),
  },
  'MOVE WINDOW': {
    usage: 'name TO row, column | BY rows, columns | CENTER',
    help: 'Moves one',
    example: [`${WINDOW}; ?? "back"; SHOW WINDOW w; MOVE WINDOW w BY 1, 0`, 'back ┌──┐ │ │ └──┘'],
    read: readMoveWindow,
  },
  'RELEASE WINDOWS': {
    synonyms: ['CLEAR WINDOWS'],
    usage: '[name, ...]',
    help: 'Removes them',
    example: [`${WINDOW}; SHOW WINDOW w; RELEASE WINDOWS w; ? WEXIST("w")`, '.F.'],
    read: onWindows((desktop, pane) => desktop.release(pane), true),
  },
});
