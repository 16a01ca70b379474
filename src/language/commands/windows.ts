// These commands define and show the windows of dBASE IV and FoxPro.
import { printable } from '../../widgets/text-width.ts';
import {
  APPEARANCE,
  BORDER,
  edgesOf,
  ignoredWords,
  readPoint,
  regionOf,
  setColors,
} from '../clauses/appearance.ts';
import { commandTable, ignored, withoutClauses, type Command } from '../command.ts';
import { Pane, type Desktop } from '../console/desktop.ts';
import type { Region } from '../console/screen.ts';
import { optionalText, valuesOf, type Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, NAMED, optionalName, type Named, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asWhole } from '../values/datum.ts';

/** Reads a list of names. ALL, or no name at all, stands for every one. */
export function readNames(reader: Reader): Named[] | 'all' {
  return reader.isDone || reader.match(/^ALL\b/i) ? 'all' : reader.list(NAMED);
}

/** Reads what follows IN, which names a window or else the whole screen. */
export function readParent(reader: Reader): Named | undefined {
  if (reader.word('SCREEN', 'DESKTOP')) return undefined;
  reader.word('WINDOW');
  return reader.named();
}

/** The examples start by defining this window. */
const WINDOW = 'DEFINE WINDOW w FROM 0, 0 TO 2, 3';

const DEFINITION = {
  ...ignoredWords(
    'CLOSE NOCLOSE FLOAT NOFLOAT GROW NOGROW ZOOM NOZOOM MINIMIZE NOMINIMIZE NOSHADOW MDI NOMDI HALFHEIGHT',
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
  SHADOW: FLAG,
  IN: readParent,
};

function readDefineWindow(reader: Reader, { output: { desktop }, dialect }: Machine): Statement {
  const named = reader.named();
  const clauses = reader.clauses(DEFINITION);
  const { AT, FROM = AT, TO, SIZE, TITLE, FOOTER, COLOR, IN } = clauses;
  if (!FROM || !(TO ?? SIZE)) throw reader.missing('FROM row, column TO row, column');
  return function* () {
    const name = (yield* named()).toUpperCase();
    const { top, left, bottom, right } = yield* regionOf([...FROM, ...(TO ?? SIZE!)], desktop.base);
    const [colors, edges] = [COLOR && (yield* COLOR()), yield* edgesOf(clauses, desktop.base.usualEdges)];
    const around = edges === '' ? -1 : 1;
    const region = TO
      ? { top, left, bottom, right }
      : { top, left, bottom: top + bottom + around, right: left + right + around };
    const trim = {
      edges,
      title: yield* optionalText(TITLE),
      footer: yield* optionalText(FOOTER),
      color: colors?.split(',')[2]?.trim() || undefined,
      hasShadow: dialect.drawsAsFoxPro && clauses.SHADOW,
    };
    const pane = new Pane(name, region, trim, desktop.base);
    const parent = yield* optionalName(IN);
    if (parent !== undefined) placeWithin(pane, desktop.window(parent));
    if (colors) setColors(pane.inside, colors);
    pane.inside.clear();
    const fill = dialect.drawsAsFoxPro && (yield* optionalText(clauses.FILL))?.charAt(0);
    if (fill) pane.inside.paint(pane.inside.whole, ({ color }) => ({ glyph: printable(fill), color }));
    desktop.define(pane);
  };
}

function placeWithin(pane: Pane, parent: Pane): void {
  const { top, left, border } = (pane.parent = parent);
  pane.top += top + border;
  pane.left += left + border;
}

const ORDER = { ...ignoredWords('TOP BOTTOM SAVE REFRESH'), NOSHOW: FLAG, SAME: FLAG, IN: readParent };

/**
 * Makes the reader of a command on windows. With `isLenient`, a missing window is no error, as programs remove
 * them just in case.
 */
function onWindows(
  act: (desktop: Desktop, pane: Pane, isUnseen: boolean) => void,
  isLenient = false,
): Command['read'] {
  return (reader, { output, dialect }) => {
    const first = /^(NOSHOW|SAME|SAVE|IN)\s/i.test(reader.ahead) ? undefined : readNames(reader);
    const {
      NOSHOW,
      SAME,
      IN,
      operand: names = first ?? 'all',
    } = reader.clauses({ ...ORDER, operand: readNames });
    return function* () {
      const { desktop } = output;
      const all = [...desktop.windows.keys(), ...desktop.browses.map(({ pane }) => pane.name)];
      for (const name of names === 'all' ? all : yield* namesOf(names)) {
        const browse = desktop.browseNamed(name);
        // The commands that may find no window are those that take one away.
        if (browse && isLenient) desktop.closeBrowse(browse);
        else if (browse && !desktop.windows.has(name)) yield* browse.refresh();
        if (isLenient && !desktop.windows.has(name)) continue;
        const [pane, { shown }] = [desktop.window(name), desktop];
        if (IN && !pane.parent) placeWithin(pane, desktop.window(yield* IN()));
        const keepsOrder = SAME && dialect.drawsAsFoxPro && shown.includes(pane);
        act(desktop, pane, Boolean(NOSHOW));
        if (keepsOrder) desktop.shown = shown;
      }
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

function readZoomWindow(reader: Reader, { output: { desktop } }: Machine): Statement {
  const [name, to] = [reader.named(), reader.expect('MIN', 'MAX', 'NORM')];
  const {
    AT,
    FROM = AT,
    TO,
    SIZE,
  } = reader.clauses({
    AT: readPoint,
    FROM: readPoint,
    TO: readPoint,
    SIZE: readPoint,
    ...ignoredWords('AUTO'),
  });
  return function* () {
    const pane = desktop.window(yield* name());
    const normal = pane.zoomed?.normal ?? pane.regionOn(desktop.base);
    const least = { ...normal, bottom: normal.top + 2, right: normal.left + 17 };
    const region = { NORM: normal, MAX: desktop.base.whole, MIN: least }[to];
    pane.zoomed = to === 'NORM' ? undefined : { normal, to };
    pane.reshape(yield* moved(region, pane, FROM, TO, SIZE));
  };
}

/** Gives a window's region after the clauses FROM, TO and SIZE, any of which may be left out. */
function* moved(region: Region, { border }: Pane, ...points: (Formula[] | undefined)[]): Steps<Region> {
  const numbers: number[][] = [];
  for (const point of points) numbers.push((yield* valuesOf(point ?? [])).map(asWhole));
  const [[top = region.top, left = region.left] = [], [bottom, right] = [], size = []] = numbers;
  const [down = region.bottom - region.top, across = region.right - region.left] = size.map(
    (inner) => inner + 2 * border - 1,
  );
  return { top, left, bottom: bottom ?? top + down, right: right ?? left + across };
}

/** Reads MODIFY WINDOW. For the SCREEN it changes only the frame that Windows draws, so there it has no effect. */
function readModifyWindow(reader: Reader, machine: Machine): Statement {
  if (reader.word('SCREEN')) return ignored(reader, machine);
  const { desktop } = machine.output;
  const name = reader.named();
  const { AT, FROM = AT, TO, SIZE, TITLE, COLOR } = reader.clauses(DEFINITION);
  return function* () {
    const pane = desktop.window(yield* name());
    if (TITLE) pane.trim = { ...pane.trim, title: yield* TITLE.asText() };
    if (COLOR) setColors(pane.inside, yield* COLOR());
    pane.reshape(yield* moved(pane.regionOn(desktop.base), pane, FROM, TO, SIZE));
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
  'MODIFY WINDOW': {
    usage: 'name [FROM row, column TO row, column] [TITLE text] [COLOR colors]',
    help: 'Changes one',
    example: [`${WINDOW}; MODIFY WINDOW w TITLE "Hi"; SHOW WINDOW w`, '┌Hi┐ │ │ └──┘'],
    read: readModifyWindow,
  },
  'ZOOM WINDOW': {
    usage: 'name MIN | MAX | NORM [FROM row, column [TO row, column]]',
    help: 'Makes one small, as large as the screen, or as it was',
    example: [`${WINDOW}; ZOOM WINDOW w MAX; ? WCOLS("w")`, '78'],
    read: readZoomWindow,
  },
  'RELEASE WINDOWS': {
    synonyms: ['CLEAR WINDOWS'],
    usage: '[name, ...]',
    help: 'Removes them',
    example: [`${WINDOW}; SHOW WINDOW w; RELEASE WINDOWS w; ? WEXIST("w")`, '.F.'],
    read: onWindows((desktop, pane) => desktop.release(pane), true),
  },
});
