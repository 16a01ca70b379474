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
  skips?: Evaluable | boolean | undefined;
  /** True if `skips` held when the menu last waited for a key. */
  isSkipped?: boolean;
  isMarked?: boolean;
  /** True for the record that was the current one when the choices were listed. */
  readonly isCurrent?: boolean;
  /** The sign that shows beside the choice when it is marked. */
  mark?: string | undefined;
  /** The key that picks the choice while its menu is not open, and the text that names that key. */
  readonly key?: { readonly name: string | undefined; readonly label: string } | undefined;
  /** The command of ON EXIT, which runs when the highlight leaves the choice. */
  exitCommand?: string | undefined;
  /** A pad's row and column. */
  readonly at?: readonly number[] | undefined;
  readonly onPick?: () => void;
  command?: string | undefined;
  /** The name of the popup that the choice opens. */
  opens?: string | undefined;
  /** Says whether `opens` names a popup, as it usually does, or a menu bar. */
  opensKind?: MenuKind | undefined;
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
  /** True if `list` gives records. */
  readonly isOfRecords?: boolean;
  choices: Choice[];
  /** The command for the choices that have none of their own. */
  command?: string | undefined;
  /** The index of the choice that is highlighted. */
  index: number;
  pane?: Pane | undefined;
  /** The colour pairs of the menu's scheme. Without them it takes the screen's colours. */
  colors?: string | undefined;
  readonly footer?: string | undefined;
  readonly hasMargin?: boolean;
  readonly hasShadow?: boolean;
  /** True if the bars stand in the order in which they were defined, and not in that of their numbers. */
  readonly isRelative?: boolean;
  /** True if Space marks a bar, so that several can be chosen. */
  readonly isMultiple?: boolean;
  /** True if the menu is a bar across the whole screen, whose popups open only on Enter or Down. */
  readonly isBar?: boolean;
  /** True after SET SKIP OF the whole menu. */
  isDisabled?: boolean;
  /** True if ON SELECTION takes the menu off the screen while its command runs. */
  isBlanked?: boolean;
  /** True if the screen has been cleared since the menu last waited for a key. */
  isCleared?: boolean;
  /** The window that was on top when the menu last waited for a key. */
  beneath?: Pane | undefined;
  mark?: string | undefined;
  /** The command of ON EXIT, which runs when the menu closes. */
  exitCommand?: string | undefined;
}

/** The name of FoxPro's own menu bar, which is always defined. */
export const SYSTEM_MENU = '_MSYSMENU';

const SYSTEM_POPUPS = /^_M(SYSTEM|FILE|EDIT|DATA|RECORD|PROG|WINDOW)$/i;

function copied(menu: Menu): Menu {
  return { ...menu, choices: menu.choices.map((choice) => ({ ...choice })) };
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
  /** The names of the menu bar and the popup that a choice of the system menu came from. */
  pickedFrom: Partial<Record<MenuKind, string>> = {};
  /** The copies of menus that PUSH MENU and PUSH POPUP have kept, with the newest last. */
  readonly pushed: (readonly Menu[])[] = [];
  /** The copy of the system menu that SET SYSMENU SAVE has kept. */
  savedSystemMenu: readonly Menu[] | undefined;
  /** The menu bar that ACTIVATE MENU ... NOWAIT has put in the system menu's place. */
  standing: Menu | undefined;

  /** Copies a menu and the popups that it opens, for `restore`. */
  copyOf(first: Menu): Menu[] {
    const found = new Set([first]);
    for (const { choices } of found)
      for (const { opens, opensKind = 'POPUP' } of choices) {
        const opened = opens === undefined ? undefined : this.defined[opensKind].get(opens.toUpperCase());
        if (opened) found.add(opened);
      }
    return [...found].map(copied);
  }

  restore(copies: readonly Menu[]): void {
    for (const menu of copies) this.defined[menu.kind].set(menu.name, copied(menu));
  }

  named(kind: MenuKind, name: string): Menu {
    const menu = this.defined[kind].get(name.toUpperCase());
    if (menu) return menu;
    // FoxPro's own popups, such as _MEDIT, are there too, though they have no bars here.
    if (!(kind === 'MENU' ? name.toUpperCase() === SYSTEM_MENU : SYSTEM_POPUPS.test(name)))
      throw new UserError(
        `There is no ${kind.toLowerCase()} ${name}. Make it with DEFINE ${kind} first.`,
        kind === 'POPUP' ? 'noPopup' : 'noMenu',
      ).about(name);
    const own: Menu = {
      kind,
      name: name.toUpperCase(),
      place: {},
      choices: [],
      index: 0,
      isBar: kind === 'MENU',
      isRelative: true,
    };
    this.defined[kind].set(own.name, own);
    return own;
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

/** Gives the colours of a menu's parts, by its scheme or else by the screen. */
function paletteOf(
  { colors }: Menu,
  base: Screen,
): Record<'dim' | 'usual' | 'lit', string> & { border?: string } {
  const [dim, usual, border, , , lit] = colors?.split(',') ?? [];
  return { dim: dim ?? base.standard, usual: usual ?? base.standard, lit: lit ?? base.enhanced, border };
}

function colorOf(menu: Menu, choice: Choice, base: Screen, isLit: boolean): string {
  return paletteOf(menu, base)[isLit ? 'lit' : choice.isSkipped ? 'dim' : 'usual'];
}

/** Gives the text at the left of a bar, and that at its right, which names its key or shows that it opens a popup. */
function barParts(menu: Menu, choice: Choice): [string, string] {
  const margin = menu.hasMargin || menu.isMultiple ? ' ' : '';
  const mark = choice.isMarked ? (choice.mark ?? menu.mark ?? '♦') : margin;
  const label = menu.colors !== undefined && choice.key?.label ? `  ${choice.key.label}` : '';
  return [mark + shownText(choice), label + (menu.hasMargin && choice.opens !== undefined ? '►' : margin)];
}

function popupPane(menu: Menu, base: Screen, isLit: boolean, corner: readonly number[]): Pane {
  const { choices, place, title = '', footer, index, hasShadow } = menu;
  const widest = choices.reduce(
    (most, choice) => Math.max(most, widthOf(barParts(menu, choice).join(''))),
    widthOf(title),
  );
  const [top = 0, left = 0] = [place.top ?? corner[0], place.left ?? corner[1]];
  const { bottom = Math.min(top + choices.length + 1, base.whole.bottom - 1), right = left + widest + 1 } =
    place;
  const { border, usual } = paletteOf(menu, base);
  const trim = { edges: base.usualEdges || EDGES.single, title, footer, color: border, hasShadow };
  const pane = new Pane(menu.name, { top, left, bottom, right }, trim, base);
  const { inside } = pane;
  inside.standard = usual;
  inside.clear();
  const [height, width] = [inside.whole.bottom + 1, inside.whole.right + 1];
  const first = Math.max(0, index - height + 1);
  for (const [row, choice] of choices.slice(first, first + height).entries()) {
    const [text, end] = barParts(menu, choice);
    if (isSeparator(choice)) inside.sayAt(row, 0, '─'.repeat(width), border);
    else
      inside.sayAt(
        row,
        0,
        fitted(text, Math.max(0, width - widthOf(end))) + end,
        colorOf(menu, choice, base, isLit && first + row === index),
      );
  }
  inside.moveTo(index - first, 0);
  return pane;
}

/** Draws a menu bar. Pads with no place of their own stand side by side. */
function barPane(menu: Menu, base: Screen, isLit: boolean): Pane {
  let [row, column] = [menu.place.top ?? 0, 0];
  const places = menu.choices.map((choice) => {
    // A bar that is too long for the screen goes on in the next row.
    if (menu.isBar && column > 0 && column + widthOf(shownText(choice)) > base.whole.right + 1)
      [row, column] = [row + 1, 0];
    const place = { row: choice.at?.[0] ?? row, column: choice.at?.[1] ?? column, text: shownText(choice) };
    [row, column] = [place.row, place.column + widthOf(place.text) + 2];
    return place;
  });
  const [rows, columns] = [places.map((one) => one.row), places.map((one) => one.column)];
  const [top, left] = [Math.min(row, ...rows), Math.min(column, ...columns)];
  const right = Math.max(
    menu.isBar ? base.whole.right : left,
    ...places.map((one) => one.column + widthOf(one.text) - 1),
  );
  const pane = new Pane(menu.name, { top, left, bottom: Math.max(row, ...rows), right }, { edges: '' }, base);
  const { inside } = pane;
  if (menu.isBar) inside.standard = paletteOf(menu, base).usual;
  inside.clear();
  for (const [index, place] of places.entries())
    inside.sayAt(
      place.row - top,
      place.column - left,
      place.text,
      colorOf(menu, menu.choices[index]!, base, isLit && index === menu.index),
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

/** The keyword for a choice of each kind of menu. */
export const CHOICE_WORDS = { POPUP: 'BAR', MENU: 'PAD' };

/** Gives a menu's bar of this number or its pad of this name, or throws if it has none. */
export function choiceOf({ choices, name, kind }: Menu, id: Choice['id']): Choice {
  const choice = choices.find((one) => one.id === id);
  if (choice) return choice;
  const word = CHOICE_WORDS[kind];
  throw new UserError(`${name} has no ${word.toLowerCase()} ${id}. Make it with DEFINE ${word} first.`);
}
