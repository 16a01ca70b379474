// What a program can ask of its windows, popups and menu bars.
import { repeated } from '../../query/values/text.ts';
import type { Pane } from '../console/desktop.ts';
import type { MenuKind } from '../console/menus.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import { asText, asWhole, type Datum } from '../values/datum.ts';

function windowNamed({ output }: Machine, name: Datum): Pane | undefined {
  return output.desktop.windows.get(asText(name).trim().toUpperCase());
}

/** With no name it gives the window's, and with one whether it is that window. */
function nameOrIs(pane: Pane | undefined, name: Datum | undefined): string | boolean {
  return name ? pane?.name === asText(name).trim().toUpperCase() : (pane?.name ?? '');
}

function extent(side: 'bottom' | 'right'): ProgramFunction['run'] {
  return ({ output }, name) =>
    (name?.value ? output.desktop.window(asText(name)).inside : output.screen).whole[side] + 1;
}

function activeName(kind: MenuKind): ProgramFunction['run'] {
  return ({ menus }) => menus.active.findLast((menu) => menu.kind === kind)?.name ?? '';
}

export const WINDOW_FUNCTIONS: readonly ProgramFunction[] = [
  {
    usage: 'WEXIST(name)',
    help: 'Whether there is such a window',
    run: (machine, name) => windowNamed(machine, name) !== undefined,
  },
  {
    usage: 'WVISIBLE(name)',
    help: 'Whether it is shown',
    run: (machine, name) => machine.output.desktop.shown.includes(windowNamed(machine, name)!),
  },
  {
    usage: 'WOUTPUT([name])',
    synonyms: ['WINDOW'],
    help: 'The window that the output goes to',
    run: ({ output }, name) => nameOrIs(output.desktop.currentWindow, name),
  },
  {
    usage: 'WONTOP([name])',
    help: 'The topmost window',
    run: ({ output: { desktop } }, name) =>
      nameOrIs(
        desktop.shown.findLast((pane) => desktop.windows.get(pane.name) === pane),
        name,
      ),
  },
  { usage: 'WROWS([name])', help: 'The rows inside a window', run: extent('bottom') },
  { usage: 'WCOLS([name])', help: 'Its columns', run: extent('right') },
  {
    usage: 'BAR()',
    help: 'The number of the bar that was picked, or 0 after Esc',
    run: ({ menus }) => menus.bar,
  },
  {
    usage: 'PAD([text], [width])',
    help: 'The name of the pad that was picked. With text, it is PADR',
    run: ({ menus }, text, width) =>
      text === undefined
        ? menus.pad
        : (asText(text) + repeated(' ', asWhole(width))).slice(0, Math.max(0, asWhole(width))),
  },
  { usage: 'PROMPT()', help: 'The text that was picked', run: ({ menus }) => menus.prompt },
  { usage: 'POPUP()', help: "The active popup's name", run: activeName('POPUP') },
  { usage: 'MENU()', help: "The active menu bar's name", run: activeName('MENU') },
];
