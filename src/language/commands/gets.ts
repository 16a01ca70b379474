// GET puts entry fields on the screen, READ lets the user fill them in, and SHOW GETS draws them again.
import { UserError } from '../../base/user-error.ts';
import type { Tagged } from '../../query/operands.ts';
import { APPEARANCE, firstColor, ignoredWords, readColors, type Colors } from '../clauses/appearance.ts';
import { commandTable, withoutClauses } from '../command.ts';
import { buttonsOf } from '../console/buttons.ts';
import type { Get, ListBox } from '../console/entries.ts';
import type { Choice } from '../console/menus.ts';
import { optionalText, optionalValue, valuesOf, type Formula } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import { drawGets, refreshList } from '../input/get-editor.ts';
import { readGets, showGets } from '../input/read.ts';
import { call } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, FORMULAS, NAMED, NAMES, type Read, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asNumber, asTagged, asText, asWhole, isTrue, needs, plainText } from '../values/datum.ts';
import { List } from '../values/list.ts';
import { firstColumn } from './array-menus.ts';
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
  POPUP: NAMED,
  SPINNER: FORMULAS,
  WINDOW: NAMED,
  NOMODIFY: FLAG,
  ...ignoredWords('SCROLL TAB OPEN'),
};

type GetClauses = Read<typeof GET>;

/** Makes the list of a GET, from an array or a popup. RANGE gives the first element and their number. */
function* listOf(machine: Machine, { FROM, POPUP, RANGE }: GetClauses, picture: string): Steps<ListBox> {
  const popup = POPUP && machine.menus.named('POPUP', yield* POPUP());
  if (!popup && !FROM)
    throw new UserError('A list needs its items. Add FROM and an array, or POPUP and a name.');
  function* read(): Steps<Choice[]> {
    if (popup) return popup.list ? (popup.choices = yield* popup.list()) : popup.choices;
    const [first, count] = [yield* optionalValue(RANGE?.[0]), yield* optionalValue(RANGE?.[1])];
    const array = yield* FROM!.steps();
    const columns = (array instanceof List && array.columns) || 1;
    const start = first ? Math.max(0, asWhole(first) - 1) : 0;
    if (!(array instanceof List)) throw needs('An array', array);
    return array.items
      .filter((_, index) => index >= start && (index - start) % columns === 0)
      .slice(0, count ? asWhole(count) : undefined)
      .map((item, index) => ({ id: index + 1, text: plainText(item, machine.settings) }));
  }
  const ends = /^@\S*T/i.test(picture);
  return {
    read,
    items: [],
    index: 0,
    first: 0,
    ends,
    isMultiple: popup?.isMultiple === true,
    isOfRecords: popup?.isOfRecords === true,
  };
}

/** Turns a plain GET into the controls that its picture and its clauses ask for. */
function* controlsOf(machine: Machine, get: Get, clauses: GetClauses, isEditBox: boolean): Steps<Get[]> {
  const { dialect, output } = machine;
  const numbers = (yield* valuesOf(clauses.SIZE ?? [])).map(asNumber);
  const [height, width, limit] = numbers.map((number) => Math.min(Math.round(number), 65_535));
  const sized = (rows: number, columns: number): Get['size'] => ({
    height: Math.min(height ?? rows, 25),
    width: Math.min(width ?? columns, 255),
  });
  const { picture, holder } = get;
  const field = holder.source?.field;
  if (isEditBox) {
    if (width === undefined) throw new UserError('@ EDIT needs its size. Add SIZE rows, columns.');
    const editBox = {
      isReadOnly: Boolean(clauses.NOMODIFY),
      limit: limit || (field && !field.kind.isMemo ? field.length : Infinity),
    };
    output.drawn();
    return [{ ...get, size: sized(1, 1), editBox }];
  }
  if (field?.kind.isMemo && (clauses.WINDOW ?? dialect.name))
    return [{ ...get, memo: { window: clauses.WINDOW && output.desktop.window(yield* clauses.WINDOW()) } }];
  if (picture.startsWith('@&') || clauses.POPUP || (clauses.FROM && !picture.startsWith('@^'))) {
    const list = yield* listOf(machine, clauses, picture);
    yield* refreshList({ ...get, list });
    const widest = list.items.reduce((most, { text }) => Math.max(most, text.length), 1);
    return [{ ...get, list, size: sized(Math.min(list.items.length, 10) + 2, widest + 3) }];
  }
  if (/^@[*^]/.test(picture))
    return buttonsOf(get, numbers, clauses.FROM && (yield* firstColumn(machine, clauses.FROM)));
  const values = dialect.picturesListChoices
    ? /^@\S*M\S* (.*)$/is
        .exec(picture)?.[1]
        ?.split(',')
        .map((one) => one.trim())
    : undefined;
  if (values) {
    if (!values.includes(asText(holder.get()).trim())) yield* store(holder, values[0]);
    return [{ ...get, values, picture: 'X'.repeat(Math.max(...values.map((one) => one.length))) }];
  }
  const [step, ...ends] = (yield* valuesOf(clauses.SPINNER ?? [])).map(asTagged);
  const size = dialect.drawsAsFoxPro && width ? sized(1, 1) : undefined;
  return [{ ...get, size, step: step && asNumber(step), range: ends.length > 0 ? ends : get.range }];
}

function* colorOfGet({ dialect }: Machine, colors: Colors | undefined): Steps<string | undefined> {
  const second = colors && dialect.getsTakeSecondColor ? (yield* colors()).split(',')[1]?.trim() : undefined;
  return second || (yield* firstColor(colors));
}

/** Reads a GET. As in the old programs, its VALID, WHEN and ERROR are evaluated later, in the area that is selected then. */
export function readGet(reader: Reader, machine: Machine, isEditBox = false): (gap: number) => Steps {
  const target = reader.target();
  const clauses = reader.clauses(GET);
  const { tree } = target;
  const variable =
    tree.kind === 'name' && (tree.alias ?? 'M').toUpperCase() === 'M' && tree.name.toUpperCase();
  return function* (gap) {
    const { entries, output } = machine;
    const { screen } = output;
    if (output.saysToPrinter) return;
    const [row, column] = [screen.row, screen.column + gap];
    if (clauses.DEFAULT && variable && machine.calls.variable(variable) === undefined)
      yield* store(target, yield* clauses.DEFAULT.steps());
    const range: (Tagged | undefined)[] = [];
    for (const end of clauses.RANGE ?? []) range.push(end && asTagged(yield* end.steps()));
    const get: Get = {
      screen,
      row,
      column,
      holder: yield* target.holder(true),
      picture: yield* pictureOf(clauses),
      color: (yield* colorOfGet(machine, clauses.COLOR)) ?? screen.enhanced,
      range,
      valid: clauses.VALID,
      when: clauses.WHEN,
      error: clauses.ERROR,
      message: machine.dialect.readsAsFoxPro ? clauses.MESSAGE : yield* optionalText(clauses.MESSAGE),
      isDisabled: Boolean(clauses.DISABLE),
    };
    const made = yield* controlsOf(machine, get, clauses, isEditBox);
    const isCovered = (old: Get): boolean =>
      made.some(({ row, column }) => old.screen === screen && old.row === row && old.column === column);
    entries.gets = [...entries.gets.filter((old) => !isCovered(old)), ...made];
    drawGets(machine, made, true);
  };
}

/** The clauses of READ. */
const READ = {
  ...ignoredWords('NOMOUSE LOCK NOLOCK'),
  MODAL: FLAG,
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
  const { SAVE, CYCLE, TIMEOUT, OBJECT, WHEN, VALID, SHOW, ACTIVATE, DEACTIVATE, MODAL, WITH } =
    reader.clauses(READ);
  return function* () {
    const { format } = machine.entries;
    if (format) {
      machine.output.screen.clear();
      yield* format();
    }
    const { readsAsFoxPro } = machine.dialect;
    if (!readsAsFoxPro) {
      if (WHEN && !isTrue(yield* WHEN.steps())) return void (machine.entries.gets = []);
      yield* optionalValue(ACTIVATE);
    }
    yield* readGets(machine, {
      ...(readsAsFoxPro && { when: WHEN, activate: ACTIVATE, deactivate: DEACTIVATE }),
      isModal: Boolean(MODAL ?? WITH),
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

/** Gives the GETs of the READ that a LEVEL clause names, counted from the outermost, or else those of the running one. */
function* getsAt({ entries }: Machine, level: Formula | undefined): Steps<readonly Get[]> {
  return level ? (entries.reads[(yield* level.asWhole()) - 1]?.gets ?? []) : entries.activeGets;
}

function readClearRead(reader: Reader, { entries }: Machine): Statement {
  const isAll = reader.word('ALL');
  return () => {
    if (isAll) for (const read of entries.reads) read.isAbandoned = true;
    Object.assign(entries, { gets: [], isCleared: true });
  };
}

function readShowGets(reader: Reader, machine: Machine): Statement {
  const { ENABLE, DISABLE, ONLY, WINDOW, LEVEL } = reader.clauses({
    ...STATE,
    ...APPEARANCE,
    ...ignoredWords('OFF LOCK'),
    ONLY: FLAG,
    LEVEL: FORMULA,
    WINDOW: NAMED,
  });
  return function* () {
    const only = WINDOW && machine.output.desktop.window(yield* WINDOW()).inside;
    const { entries } = machine;
    const gets = yield* getsAt(machine, LEVEL);
    for (const get of gets)
      if ((ENABLE ?? DISABLE) && (!only || get.screen === only)) get.isDisabled = !ENABLE;
    entries.showing = WINDOW ? (yield* WINDOW()).toUpperCase() : '*';
    if (gets === entries.activeGets) yield* showGets(machine, !ONLY);
    else drawGets(machine, gets);
    entries.showing = '*';
  };
}

/** Reads SHOW GET, or with `byNumber` SHOW OBJECT. */
function readShowGet(reader: Reader, machine: Machine, byNumber = false): Statement {
  const target = byNumber ? undefined : reader.target();
  const which = byNumber || reader.sign(',') ? reader.formula() : undefined;
  const { ENABLE, DISABLE, PROMPT, LEVEL } = reader.clauses({
    ...STATE,
    ...APPEARANCE,
    PROMPT: FORMULA,
    LEVEL: FORMULA,
  });
  return function* () {
    const name = target && (yield* target.holder(true)).name;
    const [number, text] = [which && (yield* which.asWhole()), yield* optionalText(PROMPT)];
    const gets = (yield* getsAt(machine, LEVEL)).filter(({ holder, button }, index) =>
      byNumber ? index + 1 === number : holder.name === name && (!number || button?.number === number),
    );
    for (const get of gets) {
      if (ENABLE ?? DISABLE) get.isDisabled = !ENABLE;
      if (get.button && text !== undefined) get.button.text = text;
      yield* refreshList(get);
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
    help: 'Forgets the GETs, and ends the READ in hand',
    example: ['@ 0, 0 GET ITEM; CLEAR GETS; @ 1, 0 GET QTY; READ; ? QTY', 'Mask 7 7', '7{Enter}'],
    read: withoutClauses(({ entries }) => void Object.assign(entries, { gets: [], isCleared: true })),
  },
  'CLEAR READ': {
    usage: '[ALL]',
    help: 'The same. With ALL it ends every READ, whatever its VALID says',
    example: ['ON KEY LABEL F2 CLEAR READ ALL\nREAD VALID .F.; ? "ended"', 'ended', '{Esc}{F2}'],
    read: readClearRead,
  },
  'SHOW OBJECT': {
    usage: 'number [ENABLE | DISABLE] [PROMPT text]',
    help: 'Draws the GET or the button of this number anew',
    example: ['n = 1; @ 0, 0 GET n PICTURE "@*H Yes;Not"; SHOW OBJECT 2 PROMPT "End"', '<Yes> <End>'],
    read: (reader, machine) => readShowGet(reader, machine, true),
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
