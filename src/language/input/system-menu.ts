// FoxPro's system menu stays at the top of the screen, and can be opened whenever a READ or a BROWSE waits for a key.
import { paneOf, SYSTEM_MENU, type Choice, type Menu } from '../console/menus.ts';
import { letterOf } from '../console/prompt-text.ts';
import type { Keystroke } from '../console/stage.ts';
import { runCommand } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { Halt, type Steps } from '../steps.ts';
import { keyFor } from './keyboard.ts';
import { isSkipped, notePick, openChoices, runMenu } from './run-menu.ts';

/** Gives the menu bar that F10 opens, if the program has given it any pads and has not turned it off. */
export function systemMenuOf({ menus, switches, output, settings }: Machine): Menu | undefined {
  const menu = menus.standing ?? (switches.get('SYSMENU') ? menus.defined.MENU.get(SYSTEM_MENU) : undefined);
  if (!menu || menu.choices.length === 0) return undefined;
  if (menu.name === SYSTEM_MENU && settings.display !== 'mono') menu.colors = output.desktop.schemes.get(3);
  return menu;
}

/** Finds the bar that has a key, among the popups that a menu's choices open. */
function* barWithKey(
  machine: Machine,
  menu: Menu,
  key: string,
  seen = new Set<Menu>(),
): Steps<[Menu, Choice] | undefined> {
  if (seen.has(menu) || menu.isDisabled) return undefined;
  seen.add(menu);
  for (const choice of menu.choices) {
    const popup =
      choice.opens === undefined ? undefined : machine.menus.defined.POPUP.get(choice.opens.toUpperCase());
    const found: [Menu, Choice] | undefined = popup
      ? yield* barWithKey(machine, popup, key, seen)
      : choice.key?.name === key
        ? [menu, choice]
        : undefined;
    if (found && !(yield* isSkipped(choice))) return found;
  }
  return undefined;
}

/** Lets the user pick from the menu, which then closes. Gives the command of the choice, if there is one. */
function* commandPicked(machine: Machine, menu: Menu, isDropping: boolean): Steps<string | undefined> {
  const { menus } = machine;
  let picked: string | undefined;
  const defer = (command: string | undefined): void => {
    picked = command;
    menus.pickedFrom = {
      MENU: menu.name,
      POPUP: menus.active.findLast(({ kind }) => kind === 'POPUP')?.name,
    };
    menus.deactivate(menu);
  };
  yield* runMenu(machine, menu, { defer, isDropping });
  return picked;
}

/** Acts on a key that belongs to the system menu. Gives false for any other key. */
function* takesKey(machine: Machine, menu: Menu, { key, text }: Keystroke): Steps<boolean> {
  if (text !== undefined || key === '' || machine.menus.active.includes(menu)) return false;
  const shortcut = yield* barWithKey(machine, menu, key);
  const pad = menu.choices.findIndex(
    (choice) => (choice.key?.name ?? `Alt+${letterOf(choice.text)}`) === key,
  );
  const opensPad = pad >= 0 && !menu.choices[pad]!.isSkipped;
  if (!shortcut && !opensPad && key !== 'F10') return false;
  const direct =
    shortcut ?? (opensPad && menu.choices[pad]!.opens === undefined && ([menu, menu.choices[pad]!] as const));
  menu.index = Math.max(0, pad);
  const command = direct
    ? notePick(machine, direct[0], direct[1])
    : yield* commandPicked(machine, menu, opensPad);
  if (command) yield* runCommand(machine, command);
  return true;
}

/** Waits for a key as `keyFor` does, with the system menu in reach. A key that the menu has used comes back empty. */
export function* keyOrMenu(
  machine: Machine,
  question: string | undefined,
  seconds = Infinity,
): Steps<Keystroke> {
  const menu = systemMenuOf(machine);
  if (!menu) return yield* keyFor(machine, question, seconds);
  const { desktop } = machine.output;
  const { row, column } = desktop.current;
  yield* openChoices(menu);
  desktop.current.moveTo(row, column);
  desktop.menuBar = paneOf(menu, desktop.base, false);
  let stroke: Keystroke;
  try {
    stroke = yield* keyFor(machine, question, seconds);
  } finally {
    desktop.menuBar = undefined;
  }
  return (yield* takesKey(machine, menu, stroke)) ? { key: '' } : stroke;
}

/** Keeps the system menu working after the program that defined it has ended, until a choice quits or removes it. */
export function* serveSystemMenu(machine: Machine): Steps {
  const { desktop } = machine.output;
  for (;;) {
    const browse = desktop.browses.at(-1);
    if (!browse && !systemMenuOf(machine)) return;
    try {
      const key = browse ? yield* browse.run() : (yield* keyOrMenu(machine, undefined)).key;
      if (key)
        desktop.notice = {
          row: desktop.base.whole.bottom,
          text: 'F10 opens the menu. Ctrl+C stops the program.',
        };
    } catch (error) {
      // CANCEL ends the programs that a choice started, and the menu stays.
      if (!(error instanceof Halt) || error.kind === 'quit') throw error;
    }
  }
}
