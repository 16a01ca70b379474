// This file holds the popups and menu bars of dBASE IV and FoxPro, and draws them.
import { UserError } from '../../base/user-error.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import type { Steps } from '../steps.ts';
import type { Evaluable } from '../values/evaluable.ts';
import { Pane } from './desktop.ts';
import { promptText } from './prompt-text.ts';
import { EDGES, type Region, type Screen } from './screen.ts';

/** Says whether a menu is a popup or a menu bar, by the keyword that defines it. */
export type MenuKind = 'POPUP' | 'MENU';

/** A popup's bar, or a menu's pad. */
export interface Choice {
  /** A bar's number, or a pad's name. */
  readonly id: number | string;
  readonly text: string;
  readonly message?: string | undefined;
  readonly skips?: Evaluable | boolean | undefined;
  /** A pad's row and column. */
  readonly at?: readonly number[] | undefined;
  readonly onPick?: () => void;
  command?: string | undefined;
  /** The name of the popup that the choice opens. */
  opens?: string | undefined;
}

/** A popup or a menu bar, with its choices. */
export interface Menu {
  readonly kind: MenuKind;
  readonly name: string;
  readonly place: Partial<Region>;
  readonly title?: string | undefined;
  readonly message?: string | undefined;
  /** Lists the choices of a popup of records, files or fields. It is called each time that the popup opens. */
  readonly list?: (() => Steps<Choice[]>) | undefined;
  choices: Choice[];
  /** The command for the choices that have none of their own. */
  command?: string | undefined;
  /** The index of the choice that is highlighted. */
  index: number;
  pane?: Pane | undefined;
}

/** The menus that a program has defined, those that are active, and what was last picked. */
export class Menus {
  readonly defined = { POPUP: new Map<string, Menu>(), MENU: new Map<string, Menu>() };
  /** The active menus, starting with the outermost. */
  active: Menu[] = [];
  /** The commands of ON SELECTION POPUP ALL and ON SELECTION MENU ALL. */
  readonly commands: Partial<Record<MenuKind, string>> = {};
  /** This and the next two are the answers of BAR(), PAD() and PROMPT(). */
  bar = 0;
  pad = '';
  prompt = '';

  named(kind: MenuKind, name: string): Menu {
    const menu = this.defined[kind].get(name.toUpperCase());
    if (menu) return menu;
    throw new UserError(
      /^_MSYSMENU$/i.test(name)
        ? "FoxPro's own menu, _MSYSMENU, is not supported. Make one with DEFINE MENU, and start it with ACTIVATE MENU."
        : `There is no ${kind.toLowerCase()} ${name}. Make it with DEFINE ${kind} first.`,
    );
  }

  /** Closes a menu, and those that were opened from it. */
  deactivate(menu: Menu | undefined): void {
    if (menu && this.active.includes(menu)) this.active = this.active.slice(0, this.active.indexOf(menu));
  }
}

/** Tells whether a bar is only a dividing line, which a program writes as \-. */
export function isSeparator({ text }: Choice): boolean {
  return text.startsWith('\\-');
}

/** Gives a choice's text without its marks. A leading backslash disables the choice, and is not shown. */
export function shownText({ text }: Choice): string {
  return promptText(text).replace(/^\\/, '');
}

function popupPane(menu: Menu, base: Screen, isLit: boolean, corner: readonly number[]): Pane {
  const { choices, place, title = '', index } = menu;
  const widest = choices.reduce((most, choice) => Math.max(most, widthOf(shownText(choice))), widthOf(title));
  const [top = 0, left = 0] = [place.top ?? corner[0], place.left ?? corner[1]];
  const { bottom = Math.min(top + choices.length + 1, base.whole.bottom - 1), right = left + widest + 1 } =
    place;
  const pane = new Pane(menu.name, { top, left, bottom, right }, { edges: EDGES.single, title }, base);
  const { inside } = pane;
  const [height, width] = [inside.whole.bottom + 1, inside.whole.right + 1];
  const first = Math.max(0, index - height + 1);
  for (const [row, choice] of choices.slice(first, first + height).entries()) {
    const color = isLit && first + row === index ? inside.enhanced : inside.standard;
    inside.sayAt(row, 0, isSeparator(choice) ? '─'.repeat(width) : fitted(shownText(choice), width), color);
  }
  inside.moveTo(index - first, 0);
  return pane;
}

/** Draws a menu bar. Pads with no place of their own stand side by side. */
function barPane(menu: Menu, base: Screen, isLit: boolean): Pane {
  let [row, column] = [menu.place.top ?? 0, 0];
  const places = menu.choices.map((choice) => {
    const place = { row: choice.at?.[0] ?? row, column: choice.at?.[1] ?? column, text: shownText(choice) };
    [row, column] = [place.row, place.column + widthOf(place.text) + 2];
    return place;
  });
  const [rows, columns] = [places.map((one) => one.row), places.map((one) => one.column)];
  const [top, left] = [Math.min(row, ...rows), Math.min(column, ...columns)];
  const right = Math.max(left, ...places.map((one) => one.column + widthOf(one.text) - 1));
  const pane = new Pane(menu.name, { top, left, bottom: Math.max(row, ...rows), right }, { edges: '' }, base);
  const { inside } = pane;
  for (const [index, place] of places.entries())
    inside.sayAt(
      place.row - top,
      place.column - left,
      place.text,
      isLit && index === menu.index ? inside.enhanced : inside.standard,
    );
  inside.moveTo((rows[menu.index] ?? top) - top, (columns[menu.index] ?? left) - left);
  return pane;
}

/** Draws a menu as a pane. A popup with no place of its own hangs from the choice that leads to it. */
export function paneOf(menu: Menu, base: Screen, isLit: boolean, parent?: Pane): Pane {
  if (menu.kind === 'MENU') return barPane(menu, base, isLit);
  const corner = parent
    ? parent.border > 0
      ? [parent.top + parent.inside.row + 1, parent.regionOn(base).right]
      : [parent.top + parent.inside.row + 1, parent.left + parent.inside.column]
    : [];
  return popupPane(menu, base, isLit, corner);
}
