// GET puts entry fields on the screen, READ lets the user fill them in, and SHOW GETS draws them again.
import { UserError } from '../../base/user-error.ts';
import type { Tagged } from '../../query/operands.ts';
import { APPEARANCE, firstColor, ignoredWords, readColors } from '../clauses/appearance.ts';
import { commandTable, withoutClauses } from '../command.ts';
import { buttonsOf } from '../console/buttons.ts';
import type { Get } from '../console/entries.ts';
import { optionalText, optionalValue, valuesOf, type Formula } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import { drawGets } from '../input/get-editor.ts';
import { readGets, showGets } from '../input/read.ts';
import { call } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, FORMULAS, NAMED, NAMES, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asNumber, asTagged, isTrue, needs, plainText } from '../values/datum.ts';
import { List } from '../values/list.ts';
import { pictureOf } from './printing.ts';

/** The clauses of @ SAY, which a GET takes too. */
export const SAY = { ...APPEARANCE, PICTURE: FORMULA, FUNCTION: FORMULA, SIZE: FORMULAS };
const STATE = { ENABLE: FLAG, DISABLE: FLAG };
const GET = {
  ...SAY,
  ...STATE,
  RANGE: (reader: Reader) =>
    reader.list(() => (/^(,|$|VALID|WHEN|PICT)/i.test(reader.ahead) ? undefined : reader.formula())),
  VALID: (reader: Reader) => (reader.word('REQUIRED'), reader.formula()),
  WHEN: FORMULA,
  ERROR: FORMULA,
  MESSAGE: FORMULA,
  DEFAULT: FORMULA,
  FROM: FORMULA,
};

/** Gives the choices of a popup from the first column of an array. */
function* choicesIn({ settings }: Machine, array: Formula): Steps<string[]> {
  const list = yield* array.steps();
  if (!(list instanceof List)) throw needs('An array', list);
  return list.items
    .filter((_, index) => index % (list.columns || 1) === 0)
    .map((item) => plainText(item, settings));
}

/** Reads a GET. As in the old programs, its VALID, WHEN and ERROR are evaluated later, in the area that is selected then. */
export function readGet(reader: Reader, machine: Machine): (gap: number) => Steps {
  const target = reader.target();
  const clauses = reader.clauses(GET);
  return function* (gap) {
    const { entries, output } = machine;
    const { screen } = output;
    if (output.saysToPrinter) return;
    if (clauses.DEFAULT && target.slot && machine.calls.variable(target.slot.name) === undefined)
      yield* store(target, yield* clauses.DEFAULT.steps());
    const range: (Tagged | undefined)[] = [];
    for (const end of clauses.RANGE ?? []) range.push(end && asTagged(yield* end.steps()));
    const get: Get = {
      screen,
      row: screen.row,
      column: screen.column + gap,
      holder: yield* target.holder(true),
      picture: yield* pictureOf(clauses),
      color: (yield* firstColor(clauses.COLOR)) ?? screen.enhanced,
      range,
      valid: clauses.VALID,
      when: clauses.WHEN,
      error: clauses.ERROR,
      message: yield* optionalText(clauses.MESSAGE),
      isDisabled: Boolean(clauses.DISABLE),
    };
    const size = (yield* valuesOf(clauses.SIZE ?? [])).map(asNumber);
    const listed = clauses.FROM && (yield* choicesIn(machine, clauses.FROM));
    if (listed && !get.picture.startsWith('@^'))
      throw new UserError("FoxPro's lists are not supported in a GET.");
    const made = /^@[*^&]/.test(get.picture) ? buttonsOf(get, size, listed) : [get];
    const isCovered = (old: Get): boolean =>
      made.some(({ row, column }) => old.screen === screen && old.row === row && old.column === column);
    entries.gets = [...entries.gets.filter((old) => !isCovered(old)), ...made];
    drawGets(machine, made, true);
  };
}

/** The clauses of READ. DEACTIVATE runs when the user turns to another window, which cannot happen here. */
const READ = {
  ...ignoredWords('MODAL NOMOUSE LOCK NOLOCK'),
  SAVE: FLAG,
  CYCLE: FLAG,
  TIMEOUT: FORMULA,
  OBJECT: FORMULA,
  WHEN: FORMULA,
  VALID: FORMULA,
  SHOW: FORMULA,
  ACTIVATE: FORMULA,
  DEACTIVATE: FORMULA,
  WITH: NAMES,
  COLOR: readColors,
};

function readRead(reader: Reader, machine: Machine): Statement {
  const { SAVE, CYCLE, TIMEOUT, OBJECT, WHEN, VALID, SHOW, ACTIVATE } = reader.clauses(READ);
  return function* () {
    const { format } = machine.entries;
    if (format) {
      machine.output.screen.clear();
      yield* format();
    }
    if (WHEN && !isTrue(yield* WHEN.steps())) return void (machine.entries.gets = []);
    yield* optionalValue(ACTIVATE);
    yield* readGets(machine, {
      keepsGets: Boolean(SAVE),
      isCycle: Boolean(CYCLE),
      seconds: TIMEOUT ? Math.max(0.01, asNumber(yield* TIMEOUT.steps())) : Infinity,
      first: OBJECT ? Math.max(0, (yield* OBJECT.asWhole()) - 1) : 0,
      valid: VALID,
      show: SHOW,
    });
  };
}

/** A format file is a program of @ lines, which each READ draws first. */
function readSetFormat(reader: Reader, machine: Machine): Statement {
  reader.word('TO');
  const name = reader.isDone || reader.word('SCREEN') ? undefined : reader.named();
  return function* () {
    const routine =
      name &&
      (machine.loader.findRoutine((yield* name()).toUpperCase()) ??
        machine.loader.load(yield* name(), ['.fmt']).entry);
    machine.entries.format = routine && (() => call(machine, routine, []));
  };
}

function readShowGets(reader: Reader, machine: Machine): Statement {
  const { ENABLE, DISABLE, ONLY, WINDOW } = reader.clauses({
    ...STATE,
    ...APPEARANCE,
    ...ignoredWords('OFF LOCK'),
    ONLY: FLAG,
    WINDOW: NAMED,
  });
  return function* () {
    const only = WINDOW && machine.output.desktop.window(yield* WINDOW()).inside;
    for (const get of machine.entries.activeGets)
      if ((ENABLE ?? DISABLE) && (!only || get.screen === only)) get.isDisabled = !ENABLE;
    yield* showGets(machine, !ONLY);
  };
}

function readShowGet(reader: Reader, machine: Machine): Statement {
  const target = reader.target();
  const which = reader.sign(',') ? reader.formula() : undefined;
  const { ENABLE, DISABLE, PROMPT } = reader.clauses({ ...STATE, ...APPEARANCE, PROMPT: FORMULA });
  return function* () {
    const { name } = yield* target.holder(true);
    const [number, text] = [which && (yield* which.asWhole()), yield* optionalText(PROMPT)];
    const gets = machine.entries.activeGets.filter(
      ({ holder, button }) => holder.name === name && (!number || button?.number === number),
    );
    for (const get of gets) {
      if (ENABLE ?? DISABLE) get.isDisabled = !ENABLE;
      if (get.button && text !== undefined) get.button.text = text;
    }
    drawGets(machine, gets);
  };
}

/** The commands that work on the pending GETs. */
export const GETS = commandTable({
  READ: {
    usage: '[SAVE] [CYCLE] [TIMEOUT seconds] [OBJECT number] [WHEN condition] [VALID condition] [SHOW value]',
    help: 'Lets the user fill in the GETs. With CYCLE, the last leads back to the first',
    example: ['@ 0, 0 GET QTY; READ; CLEAR; ? QTY * 2', '14', '7{Enter}'],
    read: readRead,
  },
  'CLEAR GETS': {
    synonyms: ['CLEAR READ'],
    help: 'Forgets the GETs, and ends the READ in hand',
    example: ['@ 0, 0 GET ITEM; CLEAR GETS; @ 1, 0 GET QTY; READ; ? QTY', 'Mask 7 7', '7{Enter}'],
    read: withoutClauses(({ entries }) => void Object.assign(entries, { gets: [], isCleared: true })),
  },
  'SHOW GET': {
    usage: 'name [, button] [ENABLE | DISABLE] [PROMPT text]',
    help: 'Draws one GET anew',
    example: ['n = 1; @ 0, 0 GET n; n = 2; SHOW GET n', '2'],
    read: readShowGet,
  },
  'SHOW GETS': {
    usage: '[ENABLE | DISABLE]',
    help: "Draws them all, after READ's SHOW",
    example: ['@ 0, 0 GET ITEM; @ 1, 0 GET QTY; SKIP; SHOW GETS', 'Fins 10'],
    read: readShowGets,
  },
  'SET FORMAT': {
    synonyms: ['CLOSE FORMAT'],
    usage: 'TO [file]',
    help: 'Names a .fmt file, whose @ lines each READ draws first',
    example: ['SET FORMAT TO card; READ', 'Quantity 7', '7{Enter}'],
    read: readSetFormat,
  },
});
