// ACTIVATE POPUP and ACTIVATE MENU take keys and run what is picked, until Esc or DEACTIVATE.
import { upper } from '../../query/values/text.ts';
import type { Pane } from '../console/desktop.ts';
import { paneOf, shownText, type Choice, type Menu } from '../console/menus.ts';
import { letterOf } from '../console/prompt-text.ts';
import type { Keystroke } from '../console/stage.ts';
import { runCommand } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { isTrue } from '../values/datum.ts';
import { keyFor, showMessage } from './keyboard.ts';

const PAGE = 10;
const MOVES: Readonly<Record<Menu['kind'], Readonly<Record<string, number>>>> = {
  POPUP: { Up: -1, Down: 1, PgUp: -PAGE, PgDn: PAGE, Home: -Infinity, End: Infinity },
  MENU: { Left: -1, Right: 1, Up: -1, Down: 1, Home: -Infinity, End: Infinity },
};

/** Gives the indexes of the choices that can be picked now. */
function* openChoices({ choices }: Menu): Steps<number[]> {
  const open: number[] = [];
  for (const [index, { text, skips }] of choices.entries()) {
    const isSkipped = typeof skips === 'object' ? isTrue(yield* skips.steps()) : skips;
    if (!isSkipped && !/^\\(?!<)/.test(text)) open.push(index);
  }
  return open;
}

/** Moves the highlight among the open choices. A single step wraps from one end to the other. */
function moved(open: readonly number[], index: number, by: number): number {
  const at = open.indexOf(index) + by;
  return (
    (Math.abs(by) === 1 ? open.at(at % open.length) : open[Math.max(0, Math.min(at, open.length - 1))]) ??
    index
  );
}

/** Waits for a key. Menus are shown only meanwhile, so that they never cover what a choice's command draws. */
function* keyInMenu(machine: Machine, menu: Menu): Steps<Keystroke> {
  const { desktop } = machine.output;
  const panes: Pane[] = [];
  for (const one of machine.menus.active) panes.push(paneOf(one, desktop.base, true, panes.at(-1)));
  desktop.menus = panes;
  const hide = showMessage(machine, menu.choices[menu.index]?.message ?? menu.message);
  try {
    return yield* keyFor(machine, 'the menu');
  } finally {
    desktop.menus = [];
    hide();
  }
}

function* pick(machine: Machine, menu: Menu, choice: Choice): Steps {
  const { menus } = machine;
  menus.prompt = shownText(choice);
  if (typeof choice.id === 'number') menus.bar = choice.id;
  else menus.pad = choice.id;
  choice.onPick?.();
  const command = choice.command ?? menu.command ?? menus.commands[menu.kind];
  if (choice.opens !== undefined) yield* runMenu(machine, menus.named('POPUP', choice.opens));
  else if (command) yield* runCommand(machine, command);
}

/** Handles one key. Gives that key if it left the menu, and undefined if the menu goes on. */
function* takeKey(machine: Machine, menu: Menu): Steps<string | undefined> {
  const { menus } = machine;
  const open = yield* openChoices(menu);
  menu.index = open.find((index) => index >= menu.index) ?? open[0] ?? 0;
  const { id, opens } = menu.choices[menu.index] ?? {};
  // A pad's popup drops down as soon as the highlight reaches the pad.
  const dropped =
    typeof id === 'string' && opens !== undefined && open.length > 0
      ? menus.named('POPUP', opens)
      : undefined;
  if (dropped) menus.pad = String(id);
  const { key, text }: Keystroke = dropped
    ? { key: yield* runMenu(machine, dropped) }
    : yield* keyInMenu(machine, menu);
  const lettered = open.find((index) => text?.trim() && letterOf(menu.choices[index]!.text) === upper(text));
  menu.index = lettered ?? moved(open, menu.index, MOVES[menu.kind][key] ?? 0);
  if (key === 'Esc' || (menu.kind === 'POPUP' && (key === 'Left' || key === 'Right'))) return key;
  const isPicked = key === 'Enter' || (lettered !== undefined && !menu.list);
  const choice = isPicked && open.length > 0 ? menu.choices[menu.index] : undefined;
  if (choice && !(menu.kind === 'MENU' && choice.opens !== undefined)) yield* pick(machine, menu, choice);
  return undefined;
}

/** Runs a menu until it closes. Gives the key that left it, or empty text if the program closed it. */
export function* runMenu(machine: Machine, menu: Menu): Steps<string> {
  const { menus } = machine;
  if (menu.list) menu.choices = yield* menu.list();
  menus.deactivate(menu);
  menus.active.push(menu);
  try {
    while (menus.active.includes(menu)) {
      const key = yield* takeKey(machine, menu);
      if (key === undefined) continue;
      Object.assign(menus, { bar: 0, prompt: '' }, menu.kind === 'MENU' && { pad: '' });
      return key;
    }
    return '';
  } finally {
    menus.deactivate(menu);
  }
}

/** Opens the popup of a GET, and gives the number of the choice that is picked, or 0. */
export function* pickOne(
  machine: Machine,
  texts: readonly string[],
  start: number,
  place: Menu['place'],
): Steps<number> {
  let picked = 0;
  const choices = texts.map((text, index) => ({
    id: index + 1,
    text,
    command: '',
    onPick: () => ((picked = index + 1), machine.menus.deactivate(menu)),
  }));
  const menu: Menu = { kind: 'POPUP', name: '', place, choices, index: start - 1 };
  yield* runMenu(machine, menu);
  return picked;
}
