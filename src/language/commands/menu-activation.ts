// This file reads the commands that activate, show, hide and remove popups and menu bars.
import { ignoredWords, readPoint } from '../clauses/appearance.ts';
import type { Command } from '../command.ts';
import { paneOf, type Menu, type MenuKind } from '../console/menus.ts';
import { runMenu } from '../input/run-menu.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, NAMED, optionalName } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { numbersOf } from './menu-definitions.ts';
import { namesOf, readNames } from './windows.ts';

/** Makes the reader of ACTIVATE POPUP or ACTIVATE MENU. */
export function activate(kind: MenuKind): Command['read'] {
  return (reader, machine) => {
    const name = reader.named();
    const { AT, BAR, PAD, NOWAIT } = reader.clauses({
      ...ignoredWords('REST'),
      NOWAIT: FLAG,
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
      if (!NOWAIT) yield* runMenu(machine, menu, { isDropping: !menu.isBar });
      else if (kind === 'MENU') machine.menus.standing = menu;
      else yield* show(machine, menu);
    };
  };
}

/** Makes the reader of a command that acts on the named menus, or with no name on all of them. */
export function onMenus(
  kind: MenuKind,
  act: (machine: Machine, menu: Menu) => void | Steps,
): Command['read'] {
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

/** Takes a menu that SHOW drew off the screen. */
export function hide({ output }: Machine, menu: Menu): void {
  output.desktop.hide(menu.pane);
}

/** Draws a menu, which takes no keys. */
export function* show(machine: Machine, menu: Menu): Steps {
  const { output } = machine;
  hide(machine, menu);
  if (menu.list) menu.choices = yield* menu.list();
  output.desktop.show((menu.pane = paneOf(menu, output.desktop.base, false)));
  output.drawn();
}

function deactivate(machine: Machine, menu: Menu): void {
  hide(machine, menu);
  machine.menus.deactivate(menu);
  if (machine.menus.standing === menu) machine.menus.standing = undefined;
}

/** Closes a menu and forgets its definition. */
export function release(machine: Machine, menu: Menu): void {
  deactivate(machine, menu);
  machine.menus.defined[menu.kind].delete(menu.name);
}

/** Makes the reader of DEACTIVATE. With no name, it closes the innermost menu of its kind. */
export function deactivating(kind: MenuKind): Command['read'] {
  return (reader, machine) => {
    if (!reader.isDone) return onMenus(kind, deactivate)(reader, machine);
    return () => {
      const menu = machine.menus.active.findLast((one) => one.kind === kind);
      if (menu) deactivate(machine, menu);
    };
  };
}
