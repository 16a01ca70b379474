// These commands change the menus that FoxPro programs have defined, and work its system menu.
import { readPoint } from '../clauses/appearance.ts';
import { commandTable, type Command, type CommandEntry } from '../command.ts';
import {
  CHOICE_WORDS,
  choiceOf,
  SYSTEM_MENU,
  type Choice,
  type Menu,
  type MenuKind,
} from '../console/menus.ts';
import { valuesOf } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { NAMED, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole, isTrue } from '../values/datum.ts';
import { readChoiceName } from './menu-definitions.ts';
import { namesOf } from './windows.ts';

function readSetSystemMenu(reader: Reader, { menus, switches }: Machine): Statement {
  const word = reader.expect('ON', 'OFF', 'AUTOMATIC', 'TO', 'SAVE', 'NOSAVE');
  const isDefault = word === 'TO' && reader.word('DEFAULT');
  const kept = word === 'TO' && !reader.isDone ? reader.list(NAMED) : [];
  return function* () {
    const menu = menus.named('MENU', SYSTEM_MENU);
    if (word === 'SAVE' || word === 'NOSAVE')
      menus.savedSystemMenu = word === 'SAVE' ? menus.copyOf(menu) : undefined;
    else if (word !== 'TO') switches.set('SYSMENU', word !== 'OFF');
    else if (isDefault && menus.savedSystemMenu) menus.restore(menus.savedSystemMenu);
    else {
      const names = yield* namesOf(kept);
      menu.choices = menu.choices.filter(({ id }) => names.includes(String(id)));
    }
  };
}

function pushing(kind: MenuKind): Command['read'] {
  return (reader, { menus }) => {
    const name = reader.named();
    return function* () {
      menus.pushed.push(menus.copyOf(menus.named(kind, yield* name())));
    };
  };
}

function popping(kind: MenuKind): Command['read'] {
  return (reader, { menus }) => {
    const named = reader.named();
    const toFirst = reader.word('TO') && reader.expect('MASTER');
    return function* () {
      const name = (yield* named()).toUpperCase();
      const isOfMenu = ([first]: readonly Menu[]): boolean => first!.kind === kind && first!.name === name;
      do {
        const at = menus.pushed.findLastIndex(isOfMenu);
        if (at < 0) return;
        menus.restore(menus.pushed.splice(at, 1)[0]!);
      } while (toFirst);
    };
  };
}

/** Reads MENU name, POPUP name, PAD name OF menu or BAR number OF popup. */
function readPart(reader: Reader): () => Steps<{ menu: Menu; choice?: Choice }> {
  const word = reader.expect('MENU', 'POPUP', 'PAD', 'BAR');
  if (word === 'MENU' || word === 'POPUP') {
    const name = reader.named();
    return function* () {
      return { menu: reader.machine.menus.named(word, yield* name()) };
    };
  }
  const place = readChoiceName(reader, word === 'PAD' ? 'MENU' : 'POPUP');
  return function* () {
    const [menu, id] = yield* place();
    if (menu.list && menu.choices.length === 0) menu.choices = yield* menu.list();
    return { menu, choice: choiceOf(menu, id) };
  };
}

function readSetSkipOf(reader: Reader): Statement {
  const part = readPart(reader);
  const condition = reader.formula();
  return function* () {
    const [{ menu, choice }, skips] = [yield* part(), isTrue(yield* condition.steps())];
    if (choice) choice.skips = skips;
    else menu.isDisabled = skips;
  };
}

function readSetMarkOf(reader: Reader): Statement {
  const part = readPart(reader);
  reader.word('TO');
  const value = reader.formula();
  return function* () {
    const [{ menu, choice }, given] = [yield* part(), yield* value.steps()];
    if (given?.type === 'C') (choice ?? menu).mark = asText(given).charAt(0);
    else for (const one of choice ? [choice] : menu.choices) one.isMarked = isTrue(given);
  };
}

function readOnExit(reader: Reader): Statement {
  const part = readPart(reader);
  const command = reader.rest() || undefined;
  return function* () {
    const { menu, choice } = yield* part();
    (choice ?? menu).exitCommand = command;
  };
}

function releasing(kind: MenuKind): Command['read'] {
  return (reader, { menus, calls: { memory } }) => {
    // With nothing after it, the word is the name of a variable.
    if (reader.isDone) return () => memory.release(memory.slot(CHOICE_WORDS[kind]));
    const owner = reader.match(/^ALL\s+OF\b/i) && reader.named();
    const place = owner ? undefined : readChoiceName(reader, kind);
    return function* () {
      const [menu, id] = owner ? [menus.named(kind, yield* owner()), undefined] : yield* place!();
      menu.choices = menu.choices.filter((choice) => id !== undefined && choice.id !== id);
    };
  };
}

function readMovePopup(reader: Reader, { menus }: Machine): Statement {
  const [name, way, point] = [reader.named(), reader.expect('TO', 'BY'), readPoint(reader)];
  return function* () {
    const { place } = menus.named('POPUP', yield* name());
    const { top = 0, left = 0, bottom, right } = place;
    const [row = 0, column = 0] = (yield* valuesOf(point)).map(asWhole);
    const [down, across] = way === 'BY' ? [row, column] : [row - top, column - left];
    Object.assign(place, {
      top: top + down,
      left: left + across,
      bottom: bottom && bottom + down,
      right: right && right + across,
    });
  };
}

/** The examples start by defining one of these. */
const MENU_EXAMPLES = {
  POPUP: 'DEFINE POPUP m; DEFINE BAR 1 OF m PROMPT "Add"; DEFINE BAR 2 OF m PROMPT "End"',
  MENU: 'DEFINE MENU m; DEFINE PAD a OF m PROMPT "Add"; DEFINE PAD e OF m PROMPT "End"',
};

function commandsFor(kind: MenuKind, noun: string): Record<string, CommandEntry> {
  const [part, defined] = [CHOICE_WORDS[kind], MENU_EXAMPLES[kind]];
  const removal = `RELEASE ${part} ${kind === 'POPUP' ? 1 : 'a'} OF m`;
  const example = [`${defined}; PUSH ${kind} m; ${removal}; POP ${kind} m; ? CNT${part}("m")`, '2'] as const;
  return {
    [`PUSH ${kind}`]: {
      usage: 'name',
      help: `Keeps a copy of a ${noun}, and of the popups that it opens`,
      example,
      read: pushing(kind),
    },
    [`POP ${kind}`]: {
      usage: 'name [TO MASTER]',
      help: 'Brings back the last copy, or the first',
      example,
      read: popping(kind),
    },
    [`RELEASE ${part}`]: {
      usage: `${kind === 'POPUP' ? 'number' : 'name'} | ALL OF ${kind.toLowerCase()}`,
      help: `Takes choices out of a ${noun}`,
      example: [`${defined}; ${removal}; ? CNT${part}("m")`, '1'],
      read: releasing(kind),
    },
  };
}

const PART = 'MENU name | POPUP name | PAD name OF menu | BAR number OF popup';

/** The commands that change menus. */
export const MENU_CHANGES = commandTable({
  'SET SYSMENU': {
    usage: 'ON | OFF | AUTOMATIC | TO [DEFAULT] | SAVE | NOSAVE',
    help: 'Turns the system menu _MSYSMENU on or off, or with TO empties it. F10 opens it in a READ or a BROWSE, and after the program has ended',
    example: [
      'SET SYSMENU TO; DEFINE PAD a OF _MSYSMENU PROMPT "Add"\nON SELECTION PAD a OF _MSYSMENU ? PROMPT()\nREAD; SET SYSMENU OFF; ? "done"',
      'Add done',
      '{F10}{Enter}',
    ],
    read: readSetSystemMenu,
  },
  ...commandsFor('MENU', 'menu bar'),
  ...commandsFor('POPUP', 'popup'),
  'SET SKIP OF': {
    usage: `${PART} condition`,
    help: 'Disables or enables a menu or a choice',
    example: [`${MENU_EXAMPLES.POPUP}; SET SKIP OF BAR 1 OF m .T.; ? SKPBAR("m", 1)`, '.T.'],
    read: readSetSkipOf,
  },
  'SET MARK OF': {
    usage: `${PART} TO condition | character`,
    help: 'Marks a choice, or chooses the sign of its mark',
    example: [`${MENU_EXAMPLES.POPUP}; SET MARK OF BAR 2 OF m TO .T.; ? MRKBAR("m", 2)`, '.T.'],
    read: readSetMarkOf,
  },
  'ON EXIT': {
    usage: `${PART} [command]`,
    help: 'Runs a command when the user leaves a menu or a choice',
    example: [`${MENU_EXAMPLES.POPUP}\nON EXIT POPUP m ? "left"\nACTIVATE POPUP m`, 'left', '{Esc}'],
    read: readOnExit,
  },
  'MOVE POPUP': {
    usage: 'name TO row, column | BY rows, columns',
    help: 'Moves a popup',
    example: [
      `${MENU_EXAMPLES.POPUP}; ?? "back"; MOVE POPUP m BY 1, 0; SHOW POPUP m`,
      'back ┌───┐ │Add│ │End│ └───┘',
    ],
    read: readMovePopup,
  },
});
