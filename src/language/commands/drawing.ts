// @ and the other commands that work on the screen.
import { stepless } from '../../data/job.ts';
import { UserError } from '../../data/user-error.ts';
import type { Tagged } from '../../query/operands.ts';
import { parsePicture } from '../../query/values/picture.ts';
import { ignored, plainly, type Command } from '../command.ts';
import type { Get } from '../console/entries.ts';
import { promptText } from '../console/light-bar.ts';
import { entryOf } from '../console/read.ts';
import { ENHANCED, type Cell, type Region, type Screen } from '../console/screen.ts';
import { optionalText, valuesOf, type Formula } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, FORMULAS, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asTagged, asWhole, needs, Thing, type Datum } from '../values/datum.ts';
import { pictureOf, shownValue } from './printing.ts';

const EDGES = { single: '┌─┐│┘─└│', double: '╔═╗║╝═╚║', panel: '████████' };

function* regionOf(corners: readonly Formula[], { whole }: Screen): Steps<Region> {
  const [top = 0, left = 0, bottom = whole.bottom, right = whole.right] = (yield* valuesOf(corners)).map(
    asWhole,
  );
  return { top, left, bottom, right };
}

function readPoint(reader: Reader): Formula[] {
  const row = reader.formula();
  reader.expectSign(',');
  return [row, reader.formula()];
}

/** Colours may be written bare, as in W+/B. */
function readColors(reader: Reader): () => Steps<string> {
  const bare = reader.match(/^(?:[NBGRWUIX+*/,\s]|\d)*(?![\w("'[])/i)?.trim();
  const formula = bare || reader.isDone ? undefined : reader.formula();
  return () => (formula ? formula.asText() : stepless(() => bare ?? ''));
}

function* firstColor(colors: (() => Steps<string>) | undefined): Steps<string | undefined> {
  return colors && (yield* colors()).split(',').find((pair) => pair.trim() !== '');
}

const SAY = { PICTURE: FORMULA, FUNCTION: FORMULA, COLOR: readColors };
const GET = {
  ...SAY,
  RANGE: (reader: Reader) =>
    reader.list(() => (/^(,|$|VALID|WHEN|PICT)/i.test(reader.ahead) ? undefined : reader.formula())),
  VALID: (reader: Reader) => (reader.word('REQUIRED'), reader.formula()),
  WHEN: FORMULA,
  ERROR: FORMULA,
  MESSAGE: FORMULA,
  DEFAULT: FORMULA,
  SIZE: FORMULAS,
};

type Drawing = (corners: readonly Formula[]) => Steps;

/** Each expression of a GET is worked out later, in the area that is selected then, as in the old programs. */
function readGet(reader: Reader, machine: Machine): (gap: number) => Steps {
  const target = reader.target();
  const clauses = reader.clauses(GET);
  return function* (gap) {
    const { entries, output, settings } = machine;
    const { screen } = output;
    if (output.saysToPrinter) return;
    if (clauses.DEFAULT && target.slot && machine.variable(target.slot.name) === undefined)
      yield* store(target, yield* clauses.DEFAULT.steps());
    const range: (Tagged | undefined)[] = [];
    for (const end of clauses.RANGE ?? []) range.push(end && asTagged(yield* end.steps()));
    const picture = yield* pictureOf(clauses);
    if (/^@[*^&]/.test(picture))
      throw new UserError("FoxPro's buttons, check boxes and lists are not supported in a GET.");
    const get: Get = {
      row: screen.row,
      column: screen.column + gap,
      holder: yield* target.holder(true),
      picture,
      color: (yield* firstColor(clauses.COLOR)) ?? screen.enhanced,
      range,
      valid: clauses.VALID,
      when: clauses.WHEN,
      error: clauses.ERROR,
      message: yield* optionalText(clauses.MESSAGE),
    };
    const { shown } = entryOf(get, settings);
    output.sayAt(get.row, get.column, shown.slice(0, parsePicture(picture).limit), get.color);
    entries.gets = [
      ...entries.gets.filter(({ row, column }) => row !== get.row || column !== get.column),
      get,
    ];
  };
}

function readSay(reader: Reader, machine: Machine): Drawing {
  const value = reader.formula();
  const { GET: get, ...clauses } = reader.clauses({
    ...SAY,
    SIZE: FORMULAS,
    STYLE: FORMULA,
    GET: () => readGet(reader, machine),
  });
  return function* (corners) {
    const { top, left } = yield* regionOf(corners, machine.output.screen);
    machine.output.sayAt(
      top,
      left,
      shownValue(machine, yield* value.steps(), yield* pictureOf(clauses)),
      yield* firstColor(clauses.COLOR),
    );
    if (get) yield* get(1);
  };
}

function readPrompt(reader: Reader, machine: Machine): Drawing {
  const text = reader.formula();
  const { MESSAGE } = reader.clauses({ MESSAGE: FORMULA });
  return function* (corners) {
    const { top: row, left: column } = yield* regionOf(corners, machine.output.screen);
    const prompt = { row, column, text: yield* text.asText(), message: yield* optionalText(MESSAGE) };
    machine.output.sayAt(row, column, promptText(prompt.text));
    machine.entries.prompts.push(prompt);
  };
}

/** `more` are the corners that follow the keyword. */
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
  const { DOUBLE, PANEL, COLOR } = reader.clauses({ DOUBLE: FLAG, PANEL: FLAG, COLOR: readColors });
  return painting(machine, corner, function* (screen, region) {
    screen.box(region, DOUBLE ? EDGES.double : PANEL ? EDGES.panel : EDGES.single, yield* firstColor(COLOR));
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
  const word = reader.expect('SAY', 'GET', 'TO', 'CLEAR', 'PROMPT', 'FILL');
  if (word === 'SAY') return readSay(reader, machine);
  if (word === 'TO') return readFrame(reader, machine);
  if (word === 'PROMPT') return readPrompt(reader, machine);
  if (word === 'GET') {
    const get = readGet(reader, machine);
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

function clearGets({ entries }: Machine): void {
  Object.assign(entries, { gets: [], isCleared: true });
}

function clear(machine: Machine): void {
  machine.output.screen.clear();
  Object.assign(machine.entries, { gets: [], prompts: [] });
}

export function setColors(screen: Screen, colors: string): void {
  const [standard = '', enhanced = ''] = colors.replaceAll(' ', '').split(',');
  if (colors.trim() === '') [screen.standard, screen.enhanced] = ['', ENHANCED];
  if (standard !== '') screen.standard = standard;
  if (enhanced !== '') screen.enhanced = enhanced;
}

function readSetColor(reader: Reader, machine: Machine): Statement {
  if (reader.word('OF', 'ON', 'OFF', 'SET')) return ignored(reader, machine);
  reader.expect('TO');
  const colors = readColors(reader);
  return function* () {
    setColors(machine.output.screen, yield* colors());
  };
}

/** A picture of the screen, which a variable can hold. */
export class SavedScreen extends Thing {
  readonly letter = 'O';

  constructor(readonly cells: readonly (readonly Cell[])[]) {
    super();
  }
}

export function restoreScreen(screen: Screen, saved: Datum | undefined, region = screen.whole): void {
  if (!(saved instanceof SavedScreen)) throw needs('A saved screen', saved);
  screen.paint(region, (cell, row, column) => saved.cells[row - region.top]?.[column - region.left] ?? cell);
}

const LAST_SAVED = new WeakMap<Machine, SavedScreen>();

function readSaveScreen(reader: Reader, machine: Machine): Statement {
  const target = reader.word('TO') && reader.target();
  return () => {
    const saved = new SavedScreen(machine.output.screen.saved());
    return target ? target.store(saved) : void LAST_SAVED.set(machine, saved);
  };
}

function readRestoreScreen(reader: Reader, machine: Machine): Statement {
  const saved = reader.word('FROM') && reader.formula();
  return function* () {
    restoreScreen(machine.output.drawn(), saved ? yield* saved.steps() : LAST_SAVED.get(machine));
  };
}

function readScroll(reader: Reader, machine: Machine): Statement {
  const numbers = reader.formulas();
  return function* () {
    const screen = machine.output.drawn();
    screen.scroll(yield* regionOf(numbers.slice(0, 4), screen), numbers[4] ? yield* numbers[4].asWhole() : 0);
  };
}

export const DRAWING: readonly Command[] = [
  {
    name: '@',
    usage: 'row, column ...',
    help: 'Draws at a place: SAY value [PICTURE picture]; GET name [PICTURE picture] [RANGE low, high] [VALID condition [ERROR text]] [WHEN condition] [MESSAGE text]; PROMPT text [MESSAGE text]; TO row, column [DOUBLE]; CLEAR [TO row, column]; FILL TO row, column; or with two corners BOX [edges]. Most take COLOR',
    read: readAt,
  },
  {
    name: 'CLEAR',
    synonyms: ['CLS', 'CLEAR SCREEN'],
    help: 'Clears the screen, and forgets its GETs',
    read: plainly(clear),
  },
  {
    name: 'CLEAR GETS',
    synonyms: ['CLEAR READ'],
    help: 'Forgets the GETs, and ends the READ in hand',
    read: plainly(clearGets),
  },
  {
    name: 'SET COLOR',
    synonyms: ['SET COLOUR'],
    usage: 'TO [text, fields]',
    help: 'Sets the colours of what is drawn next, as in W+/B,N/W',
    read: readSetColor,
  },
  {
    name: 'SAVE SCREEN',
    usage: '[TO variable]',
    help: 'Keeps a picture of the screen',
    read: readSaveScreen,
  },
  { name: 'RESTORE SCREEN', usage: '[FROM variable]', help: 'Puts it back', read: readRestoreScreen },
  {
    name: 'SCROLL',
    usage: 'top, left, bottom, right, rows',
    help: 'Moves a part of the screen up, or down',
    read: readScroll,
  },
];
