// FoxBASE+ makes a popup from an array with @ ... MENU, and a bar of such popups with MENU BAR. READ MENU runs them.
import { UserError } from '../../base/user-error.ts';
import { ignoredWords, regionOf } from '../clauses/appearance.ts';
import { commandTable } from '../command.ts';
import type { Choice, Menu } from '../console/menus.ts';
import { optionalText, type Formula } from '../expressions/formula.ts';
import { store, type Target } from '../expressions/target.ts';
import { runMenu } from '../input/run-menu.ts';
import type { Machine } from '../machine.ts';
import { FORMULA, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asWhole, needs, plainText } from '../values/datum.ts';
import { List } from '../values/list.ts';

// No program can write these names, so the menus cannot clash with its own.
const [POPUP, BAR] = ['@ MENU', 'MENU BAR'];

/** Gives the texts in the first column of an array. */
export function* firstColumn({ settings }: Machine, array: Formula): Steps<string[]> {
  const list = yield* array.steps();
  if (!(list instanceof List)) throw needs('An array', list);
  return list.items
    .filter((_, index) => index % (list.columns || 1) === 0)
    .map((item) => plainText(item, settings));
}

function* choicesOf(machine: Machine, [array, count]: readonly Formula[]): Steps<Choice[]> {
  const texts = (yield* firstColumn(machine, array!)).slice(0, count && (yield* count.asWhole()));
  return texts.map((text, index) => ({ id: index + 1, text }));
}

/** Reads the rest of @ ... MENU, and gives what makes the popup at a place. */
export function readArrayMenu(reader: Reader, machine: Machine): (corner: readonly Formula[]) => Steps {
  const operands = reader.formulas();
  const { TITLE } = reader.clauses({ TITLE: FORMULA, ...ignoredWords('SHADOW') });
  return function* (corner) {
    const { top, left } = yield* regionOf(corner, machine.output.screen);
    const [choices, title] = [yield* choicesOf(machine, operands), yield* optionalText(TITLE)];
    const bottom = operands[2] && top + 1 + (yield* operands[2].asWhole());
    machine.menus.defined.POPUP.set(POPUP, {
      kind: 'POPUP',
      name: POPUP,
      place: { top, left, bottom },
      title,
      choices,
      index: 0,
    });
  };
}

function readMenuBar(reader: Reader, machine: Machine): Statement {
  const operands = reader.formulas();
  return function* () {
    const choices = (yield* choicesOf(machine, operands)).map(({ id, text }) => ({ id: String(id), text }));
    machine.menus.defined.MENU.set(BAR, { kind: 'MENU', name: BAR, place: {}, choices, index: 0 });
  };
}

function prepared({ menus }: Machine, isBar: boolean): Menu {
  const menu = isBar ? menus.defined.MENU.get(BAR) : menus.defined.POPUP.get(POPUP);
  if (menu) return menu;
  throw new UserError(
    `There is no menu to read. Make it with ${isBar ? BAR : '@ ... MENU'} first.`,
    'noMenu',
  );
}

function readMenuPopup(reader: Reader, machine: Machine): Statement {
  const [pad, ...operands] = reader.formulas();
  if (operands.length === 0) throw reader.missing('An array');
  return function* () {
    const number = yield* pad!.asWhole();
    const [name, choices] = [`${BAR} ${number}`, yield* choicesOf(machine, operands)];
    machine.menus.defined.POPUP.set(name, { kind: 'POPUP', name, place: {}, choices, index: 0 });
    const choice = prepared(machine, true).choices[number - 1];
    if (choice) choice.opens = name;
  };
}

function readReadMenu(reader: Reader, machine: Machine): Statement {
  const isBar = reader.word('BAR') !== undefined;
  reader.expect('TO');
  const targets = reader.targets();
  reader.word('SAVE');
  const startOf = (target: Target | undefined): number => {
    const value = target?.slot && machine.calls.variable(target.slot.name);
    return value?.type === 'N' ? Math.max(0, asWhole(value) - 1) : 0;
  };
  return function* () {
    const { menus } = machine;
    const menu = prepared(machine, isBar);
    menu.index = startOf(targets[0]);
    const popup = menus.defined.POPUP.get(menu.choices[menu.index]?.opens ?? '');
    if (popup) popup.index = startOf(targets[1]);
    menus.bar = 0;
    yield* runMenu(machine, menu, { defer: () => menus.deactivate(menu) });
    const numbers = isBar ? [Number(menus.pad), menus.bar] : [menus.bar];
    for (const [index, target] of targets.entries()) yield* store(target, numbers[index] ?? 0);
  };
}

const EXAMPLE = [
  'pads = {"File"}; bars = {"Add", "End"}; MENU BAR pads, 1; MENU 1, bars, 2; READ MENU BAR TO p, b; ? p, b',
  '1 2',
  '{Down}{Enter}',
] as const;

/** The commands for menus that are made from arrays. */
export const ARRAY_MENUS = commandTable({
  'MENU BAR': {
    usage: 'array, count',
    help: 'Makes a menu bar from an array',
    example: EXAMPLE,
    read: readMenuBar,
  },
  MENU: {
    usage: 'pad, array, count',
    help: 'Gives a pad of that bar its popup',
    example: EXAMPLE,
    read: readMenuPopup,
  },
  'READ MENU': {
    usage: 'TO variable | BAR TO pad, bar',
    help: 'Lets the user pick from the popup of @ ... MENU or from that bar, and stores the numbers, or 0 for Esc',
    example: ['a = {"Add", "End"}; @ 0, 0 MENU a, 2; READ MENU TO n; ? n', '2', '{Down}{Enter}'],
    read: readReadMenu,
  },
});
