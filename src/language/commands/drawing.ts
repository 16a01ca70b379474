// These commands draw on the screen: @, CLEAR, SCROLL and the like.
import { linesOf } from '../../query/functions/text-search.ts';
import { parsePicture } from '../../query/values/picture.ts';
import { cellsOf, widthOf } from '../../widgets/text-width.ts';
import {
  APPEARANCE,
  BORDER,
  edgesOf,
  firstColor,
  readColors,
  readPoint,
  regionOf,
  setColors,
} from '../clauses/appearance.ts';
import { commandTable, ignored, withoutClauses } from '../command.ts';
import { promptText } from '../console/prompt-text.ts';
import { restoreScreen, SavedScreen } from '../console/saved-screen.ts';
import { EDGES, type Region, type Screen } from '../console/screen.ts';
import { optionalText, valuesOf, type Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asNumber, type Datum } from '../values/datum.ts';
import { readArrayMenu } from './array-menus.ts';
import { readGet, SAY } from './gets.ts';
import { pictureOf, shownValue } from './printing.ts';

type Drawing = (corners: readonly Formula[]) => Steps;

/** Fits the text of a SAY into the height and width of its SIZE clause. @I centres it, and @J puts it at the right. */
function linesInBox(text: string, value: Datum, picture: string, size: readonly number[]): string[] {
  const [height = 1, width = 0] = size.map((number) => Math.min(Math.round(number), 255));
  if (width < 1) return [text];
  const { functions } = parsePicture(picture);
  // A number is never cut, as that would show another number.
  if (value?.type === 'N')
    return [functions.includes('B') ? text.trim().padEnd(width) : text.trim().padStart(width)];
  const lines = height > 1 ? linesOf(text, width) : [text];
  return Array.from({ length: Math.max(1, height) }, (_, row) => {
    const line = /[IJ]/.test(functions) ? (lines[row] ?? '').trim() : (lines[row] ?? '');
    const spare = Math.max(0, width - widthOf(line));
    const lead = functions.includes('J') ? spare : functions.includes('I') ? spare >> 1 : 0;
    return cellsOf(' '.repeat(lead) + line + ' '.repeat(spare))
      .slice(0, width)
      .join('');
  });
}

function readSay(reader: Reader, machine: Machine): Drawing {
  const value = reader.formula();
  const { GET: get, ...clauses } = reader.clauses({
    ...SAY,
    GET: () => readGet(reader, machine),
  });
  return function* (corners) {
    const { top, left } = yield* regionOf(corners, machine.output.screen);
    const [datum, picture] = [yield* value.steps(), yield* pictureOf(clauses)];
    const [text, color] = [shownValue(machine, datum, picture), yield* firstColor(clauses.COLOR)];
    const size =
      machine.dialect.drawsAsFoxPro && clauses.SIZE && (yield* valuesOf(clauses.SIZE)).map(asNumber);
    for (const [down, line] of (size ? linesInBox(text, datum, picture, size) : [text]).entries())
      machine.output.sayAt(top + down, left, line, color);
    if (get) yield* get(1);
  };
}

function readPrompt(reader: Reader, machine: Machine): Drawing {
  const text = reader.formula();
  const { MESSAGE } = reader.clauses({ ...APPEARANCE, MESSAGE: FORMULA });
  return function* (corners) {
    const { top: row, left: column } = yield* regionOf(corners, machine.output.screen);
    const prompt = { row, column, text: yield* text.asText(), message: yield* optionalText(MESSAGE) };
    machine.output.sayAt(row, column, promptText(prompt.text));
    machine.entries.prompts.push(prompt);
  };
}

/** Makes a drawing that paints a region, unless @ goes to the printer. `more` are the corners that follow the keyword. */
function painting(
  machine: Machine,
  more: readonly Formula[],
  paint: (screen: Screen, region: Region) => void | Steps,
): Drawing {
  return function* (corners) {
    const screen = machine.output.drawn();
    const steps = machine.output.saysToPrinter
      ? undefined
      : paint(screen, yield* regionOf([...corners, ...more], screen));
    if (steps) yield* steps;
  };
}

function readFrame(reader: Reader, machine: Machine): Drawing {
  const corner = readPoint(reader);
  const clauses = reader.clauses({ ...APPEARANCE, ...BORDER, CLEAR: FLAG });
  return painting(machine, corner, function* (screen, region) {
    // FoxPro pulls a box's far sides into the window.
    const { bottom, right } = machine.dialect.drawsAsFoxPro ? screen.whole : region;
    const inside = {
      ...region,
      bottom: Math.min(region.bottom, bottom),
      right: Math.min(region.right, right),
    };
    if (clauses.CLEAR) screen.clear(region);
    else
      screen.box(
        inside,
        yield* edgesOf(clauses, machine.output.desktop.base.usualEdges || EDGES.single),
        yield* firstColor(clauses.COLOR),
      );
  });
}

function readBox(reader: Reader, machine: Machine): Drawing {
  const corner = readPoint(reader);
  reader.expect('BOX');
  const { operand, COLOR } = reader.clauses({ operand: FORMULA, COLOR: readColors });
  return painting(machine, corner, function* (screen, region) {
    const edges = (yield* optionalText(operand)) || EDGES.single;
    screen.box(region, edges.padEnd(8, edges.at(-1)), yield* firstColor(COLOR));
  });
}

function readDrawing(reader: Reader, machine: Machine): Drawing {
  if (reader.isDone)
    return painting(machine, [], (screen, region) => screen.clear({ ...region, bottom: region.top }));
  if (reader.sign(',')) return readBox(reader, machine);
  const word = reader.expect('SAY', 'GET', 'TO', 'CLEAR', 'PROMPT', 'FILL', 'EDIT', 'MENU');
  if (word === 'SAY') return readSay(reader, machine);
  if (word === 'TO') return readFrame(reader, machine);
  if (word === 'PROMPT') return readPrompt(reader, machine);
  if (word === 'MENU') return readArrayMenu(reader, machine);
  if (word === 'GET' || word === 'EDIT') {
    const get = readGet(reader, machine, word === 'EDIT');
    return painting(machine, [], (screen, { top, left }) => (screen.moveTo(top, left), get(0)));
  }
  const corner = reader.word('TO') ? readPoint(reader) : [];
  if (word === 'CLEAR') return painting(machine, corner, (screen, region) => screen.clear(region));
  const { COLOR } = reader.clauses({ COLOR: readColors });
  return painting(machine, corner, function* (screen, region) {
    const color = (yield* firstColor(COLOR)) ?? screen.standard;
    screen.paint(region, ({ glyph }) => ({ glyph, color }));
  });
}

function readAt(reader: Reader, machine: Machine): Statement {
  const corners = readPoint(reader);
  const draw = readDrawing(reader, machine);
  return () => draw(corners);
}

function clear(machine: Machine): void {
  machine.output.screen.clear();
  if (machine.dialect.coversMenus && !machine.output.desktop.currentWindow)
    for (const menu of machine.menus.active) menu.isCleared = true;
  Object.assign(machine.entries, { gets: [], prompts: [] });
}

function readSetColor(reader: Reader, machine: Machine): Statement {
  const scheme = machine.dialect.drawsAsFoxPro && reader.match(/^OF\s+SCHE\w*/i) && reader.formula();
  if (scheme) {
    reader.expect('TO');
    const pairs = readColors(reader);
    return function* () {
      machine.output.desktop.schemes.set(yield* scheme.asWhole(), yield* pairs());
    };
  }
  if (reader.word('OF', 'ON', 'OFF', 'SET')) return ignored(reader, machine);
  if (!reader.isDone) reader.expect('TO');
  const colors = readColors(reader);
  return function* () {
    setColors(machine.output.screen, yield* colors());
  };
}

function readSaveScreen(reader: Reader, machine: Machine): Statement {
  const target = reader.word('TO') && reader.target();
  return () => {
    const saved = new SavedScreen(machine.output.screen.saved());
    return target ? target.store(saved) : void (machine.output.savedScreen = saved);
  };
}

function readRestoreScreen(reader: Reader, machine: Machine): Statement {
  const saved = reader.word('FROM') && reader.formula();
  return function* () {
    restoreScreen(machine.output.drawn(), saved ? yield* saved.steps() : machine.output.savedScreen);
  };
}

function readScroll(reader: Reader, machine: Machine): Statement {
  const numbers = reader.formulas();
  return function* () {
    const screen = machine.output.drawn();
    screen.scroll(yield* regionOf(numbers.slice(0, 4), screen), numbers[4] ? yield* numbers[4].asWhole() : 0);
  };
}

/** The commands that draw on the screen. */
export const DRAWING = commandTable({
  '@': {
    usage: 'row, column ...',
    help: 'Draws at a place: SAY value [PICTURE picture]; GET name [PICTURE picture] [RANGE low, high] [VALID condition [ERROR text]] [WHEN condition] [MESSAGE text]; PROMPT text [MESSAGE text]; TO row, column [DOUBLE]; CLEAR [TO row, column]; FILL TO row, column; or with two corners BOX [edges]. Most take COLOR. A GET whose picture starts with @*, @*R, @*C or @^ is push buttons, radio buttons, a check box or a popup, and @& is a list. EDIT name SIZE rows, columns is a box for a memo, and MENU array, count prepares READ MENU',
    example: ['@ 0, 0 TO 2, 5; @ 1, 1 SAY TRIM(ITEM)', '┌────┐ │Mask│ └────┘'],
    read: readAt,
  },
  CLEAR: {
    synonyms: ['CLS', 'CLEAR SCREEN'],
    help: 'Clears the screen, and forgets its GETs',
    example: ['? "old"; CLEAR; ? "new"', 'new'],
    read: withoutClauses(clear),
  },
  'CLEAR PROMPTS': {
    help: 'Forgets the PROMPTs that wait for MENU TO',
    example: ['@ 0, 0 PROMPT "Add"; CLEAR PROMPTS; MENU TO n; ? n', 'Add 0'],
    read: withoutClauses(({ entries }) => void (entries.prompts = [])),
  },
  'SET COLOR': {
    synonyms: ['SET COLOUR'],
    usage: 'TO [text, fields]',
    help: 'Sets the colours of what is drawn next, as in W+/B,N/W',
    example: ['SET COLOR TO W+/B,N/W; ? SETCOLOR()', 'W+/B,N/W'],
    read: readSetColor,
  },
  'SAVE SCREEN': {
    usage: '[TO variable]',
    help: 'Keeps a picture of the screen',
    example: ['? "old"; SAVE SCREEN TO s; ? "new"; RESTORE SCREEN FROM s', 'old'],
    read: readSaveScreen,
  },
  'RESTORE SCREEN': {
    usage: '[FROM variable]',
    help: 'Puts it back',
    example: ['? "old"; SAVE SCREEN; CLEAR; RESTORE SCREEN', 'old'],
    read: readRestoreScreen,
  },
  SCROLL: {
    usage: 'top, left, bottom, right, rows',
    help: 'Moves a part of the screen up, or down',
    example: ['@ 0, 0 SAY "first"; @ 1, 0 SAY "second"; SCROLL 0, 0, 1, 9, 1', 'second'],
    read: readScroll,
  },
});
