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

/** Tells whether a choice cannot be picked now, and notes that for drawing it. */
export function* isSkipped(choice: Choice): Steps<boolean> {
  const { text, skips } = choice;
  const holds = typeof skips === 'object' ? isTrue(yield* skips.steps()) : skips;
  return (choice.isSkipped = holds === true || /^\\(?!<)/.test(text));
}

/** Gives the indexes of the choices that can be picked now. */
export function* openChoices({ choices, isDisabled }: Menu): Steps<number[]> {
  const open: number[] = [];
  for (const [index, choice] of choices.entries())
    if (!(yield* isSkipped(choice)) && !isDisabled) open.push(index);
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

/** Makes the panes of the active menus that are in sight. */
function panesInSight(machine: Machine): Pane[] {
  const { desktop } = machine.output;
  const panes: Pane[] = [];
  const { active } = machine.menus;
  // The menus that lead straight to this one come back with it.
  const first =
    active.findLastIndex((one, at) => at < active.length - 1 && one.choices[one.index]?.opens === undefined) +
    1;
  for (const one of active.slice(first)) [one.isCleared, one.beneath] = [false, desktop.shown.at(-1)];
  for (const one of active) panes.push(paneOf(one, desktop.base, true, panes.at(-1)));
  const isCovered = ({ isCleared, beneath }: Menu): boolean =>
    isCleared === true || beneath !== desktop.shown.at(-1);
  if (machine.dialect.drawsOverMenus) return panes.slice(first);
  return panes.filter((_, at) => !machine.dialect.coversMenus || !isCovered(active[at]!));
}

/** Waits for a key. Menus lie on top only meanwhile, so that they never cover what a choice's command draws. */
function* keyInMenu(machine: Machine, menu: Menu): Steps<Keystroke> {
  const { desktop } = machine.output;
  desktop.menus = panesInSight(machine);
  const hide = showMessage(machine, menu.choices[menu.index]?.message ?? menu.message);
  try {
    return yield* keyFor(machine, 'the menu');
  } finally {
    desktop.menus = [];
    hide();
  }
}

/** Notes a choice as the one that BAR(), PAD() and PROMPT() tell of, and gives the command that it runs. */
export function notePick({ menus }: Machine, menu: Menu, choice: Choice): string | undefined {
  menus.prompt = shownText(choice);
  if (typeof choice.id === 'number') menus.bar = choice.id;
  else menus.pad = choice.id;
  choice.onPick?.();
  return choice.command ?? menu.command ?? menus.commands[menu.kind];
}

/** How a menu is being run. */
export interface MenuRun {
  /** Takes the command of a choice in place of running it. The system menu closes before its commands run. */
  readonly defer?: (command: string | undefined) => void;
  /** True while a bar's popups drop down as soon as the highlight reaches their pads. */
  isDropping?: boolean;
  /** True once Space has marked a bar. Until then, Enter marks just the bar that it picks. */
  hasMarked?: boolean;
}

/** Runs the command of a choice. dBASE IV leaves the menus on the screen meanwhile, unless ON SELECTION said BLANK. */
function* runChoice(machine: Machine, menu: Menu, command: string): Steps {
  // A choice's command lies in no loop of its own, so what EXIT leaves is the menu.
  if (/^EXIT$/i.test(command.trim())) return machine.menus.deactivate(menu);
  const isLeft = machine.dialect.drawsOverMenus && !menu.isBlanked;
  const erase = isLeft ? machine.output.desktop.drawOnBase(panesInSight(machine)) : undefined;
  try {
    yield* runCommand(machine, command);
  } finally {
    erase?.();
  }
}

function* pick(machine: Machine, menu: Menu, choice: Choice, { defer }: MenuRun): Steps {
  const command = notePick(machine, menu, choice);
  if (choice.opens !== undefined)
    yield* runMenu(machine, machine.menus.named(choice.opensKind ?? 'POPUP', choice.opens), { defer });
  else if (defer) defer(command);
  else if (command) yield* runChoice(machine, menu, command);
}

/** Handles one key. Gives that key if it left the menu, and undefined if the menu goes on. */
function* takeKey(machine: Machine, menu: Menu, run: MenuRun): Steps<string | undefined> {
  const { menus } = machine;
  const open = yield* openChoices(menu);
  menu.index = open.find((index) => index >= menu.index) ?? open[0] ?? 0;
  const here = menu.choices[menu.index];
  const hasPopup = typeof here?.id === 'string' && here.opens !== undefined && open.length > 0;
  const dropped =
    hasPopup && (run.isDropping ?? true) ? menus.named(here.opensKind ?? 'POPUP', here.opens!) : undefined;
  if (dropped) menus.pad = String(here!.id);
  const { key, text }: Keystroke = dropped
    ? { key: yield* runMenu(machine, dropped, { defer: run.defer }) }
    : yield* keyInMenu(machine, menu);
  if (menu.isMultiple && key === 'Space' && here) {
    [here.isMarked, run.hasMarked] = [!here.isMarked, true];
    return undefined;
  }
  const lettered = open.find((index) => {
    const choice = menu.choices[index]!;
    return choice.key?.name === key || (text?.trim() && letterOf(choice.text) === upper(text));
  });
  const isOpening = hasPopup && !dropped && (key === 'Down' || key === 'Enter');
  menu.index = lettered ?? moved(open, menu.index, isOpening ? 0 : (MOVES[menu.kind][key] ?? 0));
  if (here?.exitCommand && menu.choices[menu.index] !== here) yield* runCommand(machine, here.exitCommand);
  if (key === 'Esc' || (menu.kind === 'POPUP' && (key === 'Left' || key === 'Right'))) return key;
  const isPicked = key === 'Enter' || isOpening || (lettered !== undefined && !menu.list);
  const choice = isPicked && open.length > 0 ? menu.choices[menu.index] : undefined;
  if (!choice) return undefined;
  if (menu.isMultiple && !run.hasMarked) for (const one of menu.choices) one.isMarked = one === choice;
  if (menu.kind === 'MENU' && choice.opens !== undefined) run.isDropping = true;
  else yield* pick(machine, menu, choice, run);
  return undefined;
}

/** Runs a menu until it closes. Gives the key that left it, or empty text if the program closed it. */
export function* runMenu(machine: Machine, menu: Menu, run: MenuRun = {}): Steps<string> {
  const { menus } = machine;
  if (menu.list) menu.choices = yield* menu.list();
  menus.deactivate(menu);
  menus.active.push(menu);
  try {
    let key: string | undefined;
    while (key === undefined && menus.active.includes(menu)) key = yield* takeKey(machine, menu, run);
    if (key !== undefined) Object.assign(menus, { bar: 0, prompt: '' }, menu.kind === 'MENU' && { pad: '' });
    if (menu.exitCommand) yield* runCommand(machine, menu.exitCommand);
    return key ?? '';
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
