// This file lists the commands for the popups and menu bars of dBASE IV and FoxPro, with their help.
import { commandTable, type CommandEntry } from '../command.ts';
import { CHOICE_WORDS, type MenuKind } from '../console/menus.ts';
import { activate, deactivating, hide, onMenus, release, show } from './menu-activation.ts';
import { defineChoice, defineMenu, onChoice, onSelection } from './menu-definitions.ts';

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
