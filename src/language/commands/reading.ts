// READ lets the user fill in the pending GETs, and SHOW GETS draws them again.
import { APPEARANCE, ignoredWords, readColors } from '../clauses/appearance.ts';
import { commandTable, withoutClauses } from '../command.ts';
import type { Get } from '../console/entries.ts';
import { optionalText, optionalValue, type Formula } from '../expressions/formula.ts';
import { drawGets, refreshList } from '../input/draw-gets.ts';
import { readGets, showGets } from '../input/read.ts';
import { call } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, NAMED, NAMES, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asNumber, isTrue } from '../values/datum.ts';
import { STATE } from './gets.ts';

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
  ...ignoredWords('COLOR', readColors),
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
        machine.loader.load(yield* name(), ['.fmt'], 'format file').entry);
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
export const READING = commandTable({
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
