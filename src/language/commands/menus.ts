// These commands define, activate and remove the popups and menu bars of dBASE IV and FoxPro.
import { relative } from 'node:path';
import { stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { LimitError } from '../../query/limits.ts';
import { APPEARANCE, ignoredWords, readPoint } from '../clauses/appearance.ts';
import { eachRecord } from '../clauses/walker.ts';
import { commandTable, type Command, type CommandEntry } from '../command.ts';
import { paneOf, type Choice, type Menu, type MenuKind } from '../console/menus.ts';
import { optionalText, valuesOf, type Formula } from '../expressions/formula.ts';
import { runMenu } from '../input/run-menu.ts';
import type { Machine } from '../machine.ts';
import { FORMULA, NAMED, optionalName, type Reader } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { asWhole, plainText } from '../values/datum.ts';
import { readObject } from './define.ts';
import { namesOf, readNames } from './windows.ts';

/** FoxPro allows this many bars in a popup. */
const MOST_BARS = 32_767;
const CHOICE_WORDS = { POPUP: 'BAR', MENU: 'PAD' };

function* numbersOf(formulas: readonly Formula[] = []): Steps<number[]> {
  return (yield* valuesOf(formulas)).map(asWhole);
}

function* recordChoices(machine: Machine, value: Formula): Steps<Choice[]> {
  const pointer = machine.areas.here;
  const [choices, start] = [[] as Choice[], pointer.recordNumber];
  yield* eachRecord(machine, {}, function* () {
    const recno = pointer.recordNumber;
    if (choices.length >= MOST_BARS)
      throw new LimitError(`A popup holds ${grouped(MOST_BARS)} records at most. Set a filter first.`);
    choices.push({
      id: choices.length + 1,
      text: plainText(yield* value.steps(), machine.settings),
      onPick: () => pointer.goTo(recno),
    });
  });
  pointer.goTo(start);
  return choices;
}

function readList(reader: Reader): () => Steps<Choice[]> {
  const { machine } = reader;
  const listing = (texts: string[]): Choice[] => texts.map((text, index) => ({ id: index + 1, text }));
  const what = reader.expect('FIELDS', 'FILES', 'STRUCTURE');
  if (what === 'STRUCTURE')
    return () => stepless(() => listing(machine.areas.here.table.fields.map(({ name }) => name)));
  const value = what === 'FIELDS' ? reader.formula() : undefined;
  const pattern = !value && reader.word('LIKE') ? reader.named() : undefined;
  return function* () {
    if (value) return yield* recordChoices(machine, value);
    const { folders } = machine;
    return listing(
      folders.fitting((yield* optionalName(pattern)) ?? '*').map((path) => relative(folders.current, path)),
    );
  };
}

/** Skips a KEY clause, which is a hot key and perhaps its label. The choice can still be picked by its letter. */
function readKey(reader: Reader): void {
  reader.match(/^[^\s,]+/);
  if (reader.sign(',')) reader.formula();
}

const SHARED = { ...APPEARANCE, MESSAGE: FORMULA, MARK: FORMULA, KEY: readKey };
const MENU = {
  ...ignoredWords('MARGIN NOMARGIN SCROLL SHADOW RELATIVE MOVER BAR'),
  ...SHARED,
  FROM: readPoint,
  TO: readPoint,
  AT: (reader: Reader) => (reader.expect('LINE'), [reader.formula()]),
  TITLE: FORMULA,
  FOOTER: FORMULA,
  PROMPT: readList,
  IN: (reader: Reader) => reader.expect('SCREEN'),
};

function defineMenu(kind: MenuKind): Command['read'] {
  return (reader, machine) => {
    // Visual dBASE has classes of these names.
    if (machine.calls.file.isModern || /^\w+\s+OF\s/i.test(reader.ahead))
      return readObject(reader, machine, kind);
    const named = reader.named();
    const { AT, FROM = AT, TO, TITLE, MESSAGE, PROMPT } = reader.clauses(MENU);
    return function* () {
      const name = (yield* named()).toUpperCase();
      const [[top, left], [bottom, right]] = [yield* numbersOf(FROM), yield* numbersOf(TO)];
      const [title, message] = [yield* optionalText(TITLE), yield* optionalText(MESSAGE)];
      const defined = machine.menus.defined[kind];
      machine.output.desktop.hide(defined.get(name)?.pane);
      defined.set(name, {
        kind,
        name,
        place: { top, left, bottom, right },
        title,
        message,
        list: PROMPT,
        choices: [],
        index: 0,
      });
    };
  };
}

/** Reads the name of a bar or a pad, as in `2 OF files` or `edit OF main`. */
function readChoiceName(reader: Reader, kind: MenuKind): () => Steps<[Menu, Choice['id']]> {
  const [number, pad] = kind === 'POPUP' ? [reader.formula()] : [undefined, reader.named()];
  reader.expect('OF');
  const owner = reader.named();
  return function* () {
    const id = number ? yield* number.asWhole() : (yield* pad()).toUpperCase();
    return [reader.machine.menus.named(kind, yield* owner()), id];
  };
}

function defineChoice(kind: MenuKind): Command['read'] {
  return (reader) => {
    const place = readChoiceName(reader, kind);
    const skipping = (): Formula | true => (reader.word('FOR') ? reader.formula() : true);
    const { PROMPT, MESSAGE, AT, SKIP } = reader.clauses({
      ...SHARED,
      PROMPT: FORMULA,
      AT: readPoint,
      SKIP: skipping,
      BEFORE: NAMED,
      AFTER: NAMED,
    });
    if (!PROMPT) throw reader.missing('PROMPT and a text');
    return function* () {
      const [menu, id] = yield* place();
      const choice = {
        id,
        text: yield* PROMPT.asText(),
        message: yield* optionalText(MESSAGE),
        skips: SKIP,
        at: AT && (yield* numbersOf(AT)),
      };
      const old = menu.choices.findIndex((one) => one.id === id);
      if (old >= 0) Object.assign(menu.choices[old]!, choice);
      else menu.choices.push(choice);
      if (kind === 'POPUP') menu.choices.sort((a, b) => Number(a.id) - Number(b.id));
    };
  };
}

function onChoice(kind: MenuKind, isCommand: boolean): Command['read'] {
  return (reader) => {
    const place = readChoiceName(reader, kind);
    const command = isCommand ? reader.rest() : '';
    const popup = reader.isDone
      ? undefined
      : (reader.expect('ACTIVATE'), reader.expect('POPUP'), reader.named());
    return function* () {
      const [menu, id] = yield* place();
      const choice = menu.choices.find((one) => one.id === id);
      if (!choice)
        throw new UserError(
          `${menu.name} has no ${CHOICE_WORDS[kind].toLowerCase()} ${id}. Make it with DEFINE ${CHOICE_WORDS[kind]} first.`,
        );
      if (isCommand) choice.command = command || undefined;
      else choice.opens = yield* optionalName(popup);
    };
  };
}

function onSelection(kind: MenuKind): Command['read'] {
  return (reader, { menus }) => {
    const name = reader.match(/^ALL\b/i) ? undefined : reader.named();
    reader.word('BLANK');
    const command = reader.rest() || undefined;
    return function* () {
      if (name) menus.named(kind, yield* name()).command = command;
      else menus.commands[kind] = command;
    };
  };
}

function activate(kind: MenuKind): Command['read'] {
  return (reader, machine) => {
    const name = reader.named();
    const { AT, BAR, PAD } = reader.clauses({
      ...ignoredWords('REST'),
      AT: readPoint,
      BAR: FORMULA,
      PAD: NAMED,
    });
    return function* () {
      const menu = machine.menus.named(kind, yield* name());
      const [top, left] = yield* numbersOf(AT);
      const id = BAR ? yield* BAR.asWhole() : (yield* optionalName(PAD))?.toUpperCase();
      if (AT) Object.assign(menu.place, { top, left, bottom: undefined, right: undefined });
      if (id !== undefined)
        menu.index = Math.max(
          0,
          menu.choices.findIndex((choice) => choice.id === id),
        );
      yield* runMenu(machine, menu);
    };
  };
}

/** Makes the reader of a command that acts on the named menus, or with no name on all of them. */
function onMenus(kind: MenuKind, act: (machine: Machine, menu: Menu) => void | Steps): Command['read'] {
  return (reader, machine) => {
    reader.match(/^SAVE\s/i);
    const names = readNames(reader);
    reader.clauses(ignoredWords('SAVE EXTENDED'));
    return function* () {
      const defined = machine.menus.defined[kind];
      for (const name of names === 'all' ? [...defined.keys()] : yield* namesOf(names)) {
        const steps = defined.has(name) && act(machine, defined.get(name)!);
        if (steps) yield* steps;
      }
    };
  };
}

function hide({ output }: Machine, menu: Menu): void {
  output.desktop.hide(menu.pane);
}

function* show(machine: Machine, menu: Menu): Steps {
  const { output } = machine;
  hide(machine, menu);
  if (menu.list) menu.choices = yield* menu.list();
  output.desktop.show((menu.pane = paneOf(menu, output.desktop.base, false)));
  output.drawn();
}

function deactivate(machine: Machine, menu: Menu): void {
  hide(machine, menu);
  machine.menus.deactivate(menu);
}

function release(machine: Machine, menu: Menu): void {
  deactivate(machine, menu);
  machine.menus.defined[menu.kind].delete(menu.name);
}

/** Makes the reader of DEACTIVATE. With no name, it closes the innermost menu of its kind. */
function deactivating(kind: MenuKind): Command['read'] {
  return (reader, machine) => {
    if (!reader.isDone) return onMenus(kind, deactivate)(reader, machine);
    return () => {
      const menu = machine.menus.active.findLast((one) => one.kind === kind);
      if (menu) deactivate(machine, menu);
    };
  };
}

/** Makes the commands that popups and menu bars have in common. `noun` is what the help calls one. */
function commandsFor(kind: MenuKind, noun: string): Record<string, CommandEntry> {
  const [part, id, one] = [CHOICE_WORDS[kind], ...(kind === 'POPUP' ? ['number', '1'] : ['name', 'a'])];
  const of = `${id} OF ${kind.toLowerCase()}`;
  // The examples define a menu m with one choice, and most of them then activate it.
  const [m, choice] = [`${kind} m`, `${part} ${one} OF m`];
  const defined = `DEFINE ${m}; DEFINE ${choice} PROMPT "Add"`;
  const run = (line: string): string => `${defined}\n${line}\nACTIVATE ${m}`;
  const picture = kind === 'POPUP' ? '┌───┐ │Add│ └───┘' : 'Add';
  const opening = `DEFINE POPUP p PROMPT FIELD ITEM; ON ${choice} ACTIVATE POPUP p`;
  return {
    [`DEFINE ${part}`]: {
      usage: `${of} PROMPT text${kind === 'MENU' ? ' [AT row, column]' : ''} [MESSAGE text] [SKIP [FOR condition]]`,
      help: `Gives the ${noun} a choice`,
      example: [`${defined}; SHOW ${m}`, picture],
      read: defineChoice(kind),
    },
    [`ON ${part}`]: {
      usage: `${of} [ACTIVATE POPUP name]`,
      help: 'Lets the choice open a popup',
      example: [
        `${run(opening)}; ? ITEM`,
        'Fins',
        `{Enter}{Down}{Enter}{Esc}${kind === 'POPUP' ? '{Esc}' : ''}`,
      ],
      read: onChoice(kind, false),
    },
    [`ON SELECTION ${part}`]: {
      usage: `${of} [command]`,
      help: 'Lets it run a command',
      example: [run(`ON SELECTION ${choice} ? "picked"`), 'picked', '{Enter}{Esc}'],
      read: onChoice(kind, true),
    },
    [`ON SELECTION ${kind}`]: {
      usage: 'name | ALL [command]',
      help: 'Names the command for the other choices',
      example: [run(`ON SELECTION ${m} ? PROMPT()`), 'Add', '{Enter}{Esc}'],
      read: onSelection(kind),
    },
    [`ACTIVATE ${kind}`]: {
      usage: `name [${part} ${id}]`,
      help: 'Lets the user pick, until Esc or DEACTIVATE',
      example: [run(`ON SELECTION ${m} ? PROMPT()`), 'Add Add', '{Enter}{Enter}{Esc}'],
      read: activate(kind),
    },
    [`DEACTIVATE ${kind}S`]: {
      usage: '[name, ...]',
      help: 'Ends that, once the running command is done',
      example: [`${run(`ON SELECTION ${m} DEACTIVATE ${kind}`)}; ? "done"`, 'done', '{Enter}'],
      read: deactivating(kind),
    },
    [`SHOW ${kind}S`]: {
      usage: 'name, ...',
      help: `Shows the ${noun}, and takes no keys`,
      example: [`${defined}; SHOW ${m}`, picture],
      read: onMenus(kind, show),
    },
    [`HIDE ${kind}S`]: {
      usage: 'name, ...',
      help: 'Hides it again',
      example: [`${defined}; ?? "back"; SHOW ${m}; HIDE ${m}`, 'back'],
      read: onMenus(kind, hide),
    },
    [`RELEASE ${kind}S`]: {
      synonyms: [`CLEAR ${kind}S`],
      usage: '[name, ...]',
      help: 'Removes it',
      example: [`${defined}; RELEASE ${kind}S m; ?? "back"; SHOW ${m}`, 'back'],
      read: onMenus(kind, release),
    },
  };
}

/** The commands for popups and menu bars. */
export const MENUS = commandTable({
  'DEFINE POPUP': {
    usage:
      'name [FROM row, column [TO row, column]] [TITLE text] [PROMPT FIELD value | FILES [LIKE pattern] | STRUCTURE]',
    help: 'Makes a popup: of bars, or of the records, files or fields',
    example: ['DEFINE POPUP p PROMPT FIELD ITEM; SHOW POPUP p', '┌─────┐ │Mask │ │Fins │ │Tank │ └─────┘'],
    read: defineMenu('POPUP'),
  },
  ...commandsFor('POPUP', 'popup'),
  'DEFINE MENU': {
    usage: 'name [BAR [AT LINE row]]',
    help: 'Makes a menu bar',
    example: ['DEFINE MENU m; DEFINE PAD a OF m PROMPT "Add"; SHOW MENU m', 'Add'],
    read: defineMenu('MENU'),
  },
  ...commandsFor('MENU', 'menu bar'),
});
