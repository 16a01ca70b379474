// These commands run MENU TO, type ahead, and bind commands to keys.
import { basename } from 'node:path';
import { unquoted } from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { commandTable, ignored, withoutClauses } from '../command.ts';
import { keyOfCode, keyOfLabel, keystrokesIn } from '../console/key-codes.ts';
import { optionalText, optionalValue } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import { showMessage } from '../input/keyboard.ts';
import { pickPrompt } from '../input/light-bar.ts';
import { call, runCommand } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole, plainText, type Datum } from '../values/datum.ts';
import { boxed } from '../values/instance.ts';
import { readKeyRange } from './key-range.ts';

function readMenuTo(reader: Reader, machine: Machine): Statement {
  const target = reader.target();
  return function* () {
    const start = target.slot && machine.calls.variable(target.slot.name);
    yield* store(target, yield* pickPrompt(machine, start?.type === 'N' ? asWhole(start) : 1));
  };
}

function readKeyboard(reader: Reader, { entries }: Machine): Statement {
  const text = reader.formula();
  const { CLEAR, PLAIN } = reader.clauses({ CLEAR: FLAG, PLAIN: FLAG });
  return text.into(
    (keys) =>
      void (entries.typedAhead = [
        ...(CLEAR ? [] : entries.typedAhead),
        ...keystrokesIn(asText(keys)).map((key) => (PLAIN ? { ...key, isPlain: true } : key)),
      ]),
  );
}

/** Binds code to a key, or with no code unbinds the key. The key is ignored while its own code runs. */
function bindKey(
  { entries: { hotKeys } }: Machine,
  key: string,
  run: (() => Steps<unknown>) | undefined,
  command = '',
): void {
  let isRunning = false;
  function* once(): Steps {
    if (isRunning) return;
    isRunning = true;
    try {
      yield* run!();
    } finally {
      isRunning = false;
    }
  }
  if (run) hotKeys.set(key, Object.assign(once, { command }));
  else hotKeys.delete(key);
}

function readOnKey(reader: Reader, machine: Machine): Statement {
  const { entries } = machine;
  if (reader.isDone) return () => void (entries.hotKeys.clear(), (entries.anyKeyCommand = undefined));
  if (!/^(=|LABEL?\b)/i.test(reader.ahead)) {
    const command = reader.rest();
    return () => void (entries.anyKeyCommand = command);
  }
  const isLabel = !reader.sign('=') && reader.expect('LABEL');
  const label = reader.match(/^\S+/) ?? '';
  if (/^((LEFT|RIGHT)?MOUSE)$/i.test(label)) return ignored(reader, machine);
  // FoxBASE+ numbers a key by its scan code, from 315 for F1.
  const key = isLabel
    ? keyOfLabel(unquoted(label).replace('-', '+'))
    : Number(label) > 314
      ? `F${Number(label) - 314}`
      : keyOfCode(Number(label) || 0);
  if (!key) throw reader.fault(`There is no key ${excerpt(label)}. Write it like F2 or Ctrl+A.`);
  const command = reader.rest();
  return () =>
    bindKey(machine, key, command === '' ? undefined : () => runCommand(machine, command), command);
}

function readPushKey(reader: Reader, { entries }: Machine): Statement {
  const isCleared = reader.word('CLEAR');
  return () => {
    entries.keptKeys.push(entries.hotKeys);
    entries.hotKeys = new Map(isCleared ? [] : entries.hotKeys);
  };
}

function readPopKey(reader: Reader, { entries }: Machine): Statement {
  const isAll = reader.word('ALL');
  return () => {
    if (isAll) entries.keptKeys.splice(0, Infinity, new Map());
    entries.hotKeys = entries.keptKeys.pop() ?? entries.hotKeys;
  };
}

/** Reads Clipper's SET KEY. The procedure is passed the running routine's name, its line, and the variable being read. */
function readSetKey(reader: Reader, machine: Machine): Statement {
  // In FoxPro and dBASE, SET KEY TO limits a table to a range of keys.
  if (reader.match(/^TO\b(?!\s+TO\b)/i)) return readKeyRange(reader, machine);
  const code = reader.formula();
  reader.expect('TO');
  const name = reader.isDone ? undefined : reader.name();
  reader.match(/^\(\s*\)/);
  const run = (): Steps<Datum> =>
    call(
      machine,
      machine.loader.routineNamed(name!),
      boxed([machine.calls.frame.routine.name, machine.calls.frame.line?.number, machine.entries.reading]),
    );
  return code.into((value) =>
    bindKey(
      machine,
      keyOfCode(asWhole(value), machine.dialect.keyCodes),
      name === undefined ? undefined : run,
    ),
  );
}

function readSetMessage(reader: Reader, machine: Machine): Statement {
  if (reader.word('WINDOW')) return ignored(reader, machine);
  reader.expect('TO');
  const value = reader.isDone ? undefined : reader.formula();
  const [row] = reader.word('AT') ? reader.list(FORMULA) : [];
  reader.word('CENTER', 'CENTRE', 'LEFT', 'RIGHT');
  return function* () {
    const given = yield* optionalValue(value);
    if (row) machine.entries.messageRow = Math.max(0, yield* row.asWhole());
    if (given?.type === 'C') showMessage(machine, asText(given));
    else
      machine.entries.messageRow = Math.max(
        0,
        given ? asWhole(given) : machine.output.desktop.base.whole.bottom,
      );
  };
}

/** Reads SET FUNCTION. The key is a number, a name such as F2 or Shift-F2, or an expression that gives either. */
function readSetFunction(reader: Reader, machine: Machine): Statement {
  if (!machine.dialect.hasFunctionKeyTexts) return ignored(reader, machine);
  const label = reader.match(/^((CTRL|SHIFT|ALT)[+-])?F\d+\b/i);
  const which = label === undefined ? reader.formula() : undefined;
  reader.expect('TO');
  const text = reader.isDone ? undefined : reader.formula();
  return function* () {
    const written = label ?? plainText(yield* which!.steps(), machine.settings).trim();
    const key = keyOfLabel(written.replace(/^(?=\d+$)/, 'F'));
    if (!key) throw new UserError(`There is no key ${excerpt(written)}. Write it like 2 or F2.`);
    // A semicolon stands for Enter.
    const keys = keystrokesIn(((yield* optionalText(text)) ?? '').replaceAll(';', '\r'));
    if (keys.length === 0) machine.entries.functionKeys.delete(key);
    else
      machine.entries.functionKeys.set(
        key,
        keys.map((one) => ({ ...one, isPlain: true })),
      );
  };
}

/** Programs save the user's keyboard macros at the start and restore them at the end. Only a real file loses something. */
function readRestoreMacros(reader: Reader, { folders, workspace }: Machine): Statement {
  reader.noEffect();
  const name = reader.word('FROM') && !reader.match(/^MEMO\s+\S+/i) ? reader.named() : undefined;
  return function* () {
    const path = name && folders.find(yield* name(), ['.fky', '.key']);
    if (path)
      workspace.onWarning(`The keyboard macros of ${basename(path)} are not read, so their keys do nothing.`);
  };
}

/** The commands for MENU TO and the keyboard. */
export const ASKING = commandTable({
  'MENU TO': {
    usage: 'variable',
    help: 'Lets the user pick one of the PROMPTs, and stores its number, or 0 for Esc',
    example: ['@ 0, 0 PROMPT "Add"; @ 1, 0 PROMPT "End"; MENU TO n; CLEAR; ? n', '2', '{Down}{Enter}'],
    read: readMenuTo,
  },
  'SET MESSAGE': {
    usage: 'TO [row | text [AT row]]',
    help: 'Sets the row of the messages, or shows one',
    example: ['SET MESSAGE TO 0; SET MESSAGE TO "Ready"; @ 1, 0 SAY "below"', 'Ready below'],
    read: readSetMessage,
  },
  KEYBOARD: {
    usage: 'text [CLEAR]',
    help: 'Types ahead. A key can be named, as in {Enter}',
    example: ['KEYBOARD "A{Enter}"; ? INKEY(), INKEY()', '65 13'],
    read: readKeyboard,
  },
  'CLEAR TYPEAHEAD': {
    help: 'Forgets what KEYBOARD has typed',
    example: ['KEYBOARD "A"; CLEAR TYPEAHEAD; ? INKEY()', '0'],
    read: withoutClauses(({ entries }) => void (entries.typedAhead = [])),
  },
  'ON KEY': {
    usage: '[LABEL key] [command]',
    help: 'Runs a command when the key is pressed in a READ, a menu or a form. With no LABEL, any key runs it while the program is busy',
    example: ['ON KEY LABEL F2 SKIP\nREAD; ? ITEM', 'Fins', '{F2}'],
    read: readOnKey,
  },
  'PUSH KEY': {
    usage: '[CLEAR]',
    help: 'Keeps those commands, and with CLEAR turns them off',
    example: ['ON KEY LABEL F2 SKIP\nPUSH KEY CLEAR; READ; ? ITEM', 'Mask', '{F2}'],
    read: readPushKey,
  },
  'POP KEY': {
    usage: '[ALL]',
    help: 'Brings them back, or with ALL drops every one',
    example: ['ON KEY LABEL F2 SKIP\nPUSH KEY CLEAR; POP KEY; READ; ? ITEM', 'Fins', '{F2}'],
    read: readPopKey,
  },
  'SET FUNCTION': {
    usage: 'key TO [text]',
    help: 'In a dialect, makes a function key type the text in a READ or a menu. A semicolon stands for Enter',
    example: ['SET FUNCTION 2 TO "Rope;"\n? "set"', 'set'],
    read: readSetFunction,
  },
  'RESTORE MACROS': {
    usage: '[FROM file]',
    help: "Warns if the file exists, since the old products' keyboard macros are not read",
    example: ['SAVE MACROS TO old; RESTORE MACROS FROM old; ? "went on"', 'went on'],
    read: readRestoreMacros,
  },
  'SET KEY': {
    usage: 'code TO [procedure] | TO [key | RANGE low, high | LOW key HIGH key] [EXCLUDE] [IN area]',
    help: 'Binds a procedure to a key, as Clipper writes it. With TO first, hides the records whose key in the current tag lies outside a range',
    example: ['SET KEY -1 TO p; READ; PROCEDURE p(caller); ? caller', 'MAIN', '{F2}'],
    read: readSetKey,
  },
});
