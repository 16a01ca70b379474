// These functions describe a program's windows, popups and menu bars.
import { functionTable } from '../../query/functions/entry.ts';
import { repeated } from '../../query/values/text.ts';
import type { Pane } from '../console/desktop.ts';
import type { MenuKind } from '../console/menus.ts';
import type { Output } from '../console/output.ts';
import type { ProgramBody, ProgramFunction } from '../machine.ts';
import { asText, asWhole, type Datum } from '../values/datum.ts';

// The examples start by defining one of these.
const WINDOW = 'DEFINE WINDOW w FROM 0, 0 TO 2, 3';
const POPUP = 'DEFINE POPUP p; DEFINE BAR 1 OF p PROMPT "Add"';
const MENU = 'DEFINE MENU m; DEFINE PAD a OF m PROMPT "Add"';

function windowNamed(output: Output, name: Datum): Pane | undefined {
  return output.desktop.find(asText(name));
}

/** Gives a window's name, or given a name, tells whether the window has it. */
function nameOrIs(pane: Pane | undefined, name: Datum | undefined): string | boolean {
  return name ? pane?.name === asText(name).trim().toUpperCase() : (pane?.name ?? '');
}

function extent(side: 'bottom' | 'right'): ProgramFunction['run'] {
  return ({ output }, name) =>
    (name?.value ? output.desktop.window(asText(name)).inside : output.screen).whole[side] + 1;
}

function activeName(kind: MenuKind): ProgramFunction['run'] {
  return ({ menus }) =>
    menus.active.findLast((menu) => menu.kind === kind)?.name ?? menus.pickedFrom[kind] ?? '';
}

/** The functions for windows and menus. */
export const WINDOW_FUNCTIONS = functionTable<ProgramBody>({
  'WEXIST(name)': {
    help: 'Whether there is such a window',
    example: [`${WINDOW}; ? WEXIST("w"), WEXIST("x")`, '.T. .F.'],
    run: (machine, name) => windowNamed(machine.output, name) !== undefined,
  },
  'WVISIBLE(name)': {
    help: 'Whether it is shown',
    example: [`${WINDOW}; SHOW WINDOW w; v = WVISIBLE("w"); HIDE WINDOW w; ? v, WVISIBLE("w")`, '.T. .F.'],
    run: (machine, name) => machine.output.desktop.shown.includes(windowNamed(machine.output, name)!),
  },
  'WOUTPUT([name])': {
    synonyms: ['WINDOW'],
    help: 'The window that the output goes to',
    example: [`${WINDOW}; ACTIVATE WINDOW w; ?? WOUTPUT()`, '┌──┐ │W │ └──┘'],
    run: ({ output }, name) => nameOrIs(output.desktop.currentWindow, name),
  },
  'WONTOP([name])': {
    help: 'The topmost window',
    example: [`${WINDOW}; SHOW WINDOW w; @ 3, 0 SAY WONTOP()`, '┌──┐ │ │ └──┘ W'],
    run: ({ output: { desktop } }, name) =>
      nameOrIs(
        desktop.shown.findLast((pane) => desktop.windowOf(pane.inside) === pane),
        name,
      ),
  },
  'WROWS([name])': {
    help: 'The rows inside a window',
    example: [`${WINDOW}; ? WROWS("w")`, '1'],
    run: extent('bottom'),
  },
  'WCOLS([name])': { help: 'Its columns', example: [`${WINDOW}; ? WCOLS("w")`, '2'], run: extent('right') },
  'BAR()': {
    help: 'The number of the bar that was picked, or 0 after Esc',
    example: [`${POPUP}\nON SELECTION POPUP p ? BAR()\nACTIVATE POPUP p`, '1', '{Enter}{Esc}'],
    run: ({ menus }) => menus.bar,
  },
  'PAD([text], [width])': {
    help: 'The name of the pad that was picked. With text, it is PADR',
    example: [`${MENU}\nON SELECTION MENU m ? PAD()\nACTIVATE MENU m`, 'A', '{Enter}{Esc}'],
    run: ({ menus }, text, width) =>
      text === undefined
        ? menus.pad
        : (asText(text) + repeated(' ', asWhole(width))).slice(0, Math.max(0, asWhole(width))),
  },
  'PROMPT()': {
    help: 'The text that was picked',
    example: [`${POPUP}\nON SELECTION POPUP p ? PROMPT()\nACTIVATE POPUP p`, 'Add', '{Enter}{Esc}'],
    run: ({ menus }) => menus.prompt,
  },
  'POPUP()': {
    help: "The active popup's name",
    example: [`${POPUP}\nON SELECTION POPUP p ? POPUP()\nACTIVATE POPUP p`, 'P', '{Enter}{Esc}'],
    run: activeName('POPUP'),
  },
  'MENU()': {
    help: "The active menu bar's name",
    example: [`${MENU}\nON SELECTION MENU m ? MENU()\nACTIVATE MENU m`, 'M', '{Enter}{Esc}'],
    run: activeName('MENU'),
  },
});
