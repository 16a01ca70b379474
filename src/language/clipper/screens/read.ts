// READMODAL takes the user through a list of Get objects.
import { attempt, UserError } from '../../../base/user-error.ts';
import { editEntry, rangeFault } from '../../console/entry-keys.ts';
import type { Keystroke } from '../../console/stage.ts';
import { showMessage } from '../../input/keyboard.ts';
import type { Steps } from '../../steps.ts';
import { asTagged, datumOf, needs, type Datum } from '../../values/datum.ts';
import { Callable } from '../../values/instance.ts';
import { waitForKey } from '../keys.ts';
import type { Runtime } from '../runtime.ts';
import { Get } from './get.ts';

/** The values of a Get's exitState. */
const EXIT = { none: 0, up: 1, down: 2, top: 3, bottom: 4, enter: 5, write: 6, escape: 7, when: 8 };
const EXIT_KEYS: Readonly<Record<string, number>> = {
  Up: EXIT.up, 'Shift+Tab': EXIT.up, Down: EXIT.down, Tab: EXIT.down, Enter: EXIT.enter, 'Ctrl+Home': EXIT.top,
  PgUp: EXIT.write, PgDn: EXIT.write, 'Ctrl+W': EXIT.write,
}; // prettier-ignore
const MESSAGE_KEYS: Readonly<Record<string, string>> = {
  'Ctrl+Left': 'wordLeft',
  'Ctrl+Right': 'wordRight',
  'Ctrl+Y': 'delEnd',
  'Ctrl+T': 'delWordRight',
  'Ctrl+U': 'undo',
};

/** Gives the Get object that a value is, or throws if it is none. */
export function asGet(value: Datum | undefined): Get {
  if (value instanceof Get) return value;
  throw needs('A Get object', value);
}

/** Calls a Get's WHEN or VALID block, after which the cursor is where it was. */
function* passes(runtime: Runtime, get: Get, name: string): Steps<boolean> {
  const block = get.get(name);
  if (!(block instanceof Callable)) return true;
  const { entries, output } = runtime.machine;
  const [{ row, column }, { isUpdated }] = [output.screen, entries];
  const verdict = yield* runtime.invoke(block, get);
  output.screen.moveTo(row, column);
  entries.isUpdated = isUpdated;
  if (get.entry) get.restart();
  else get.display();
  return verdict?.value !== false;
}

/** Tells whether the cursor may enter a Get. */
export function* mayEnter(runtime: Runtime, get: Get): Steps<boolean> {
  const isOpen = (yield* passes(runtime, get, 'PREBLOCK')) && !runtime.read.isKilled;
  get.put({ exitState: runtime.read.isKilled ? EXIT.escape : isOpen ? EXIT.none : EXIT.when });
  return isOpen;
}

/** No lock is held while the user types, so a field is read again under one, in case someone else has changed it. */
function storeFault(get: Get): string | undefined {
  const outcome = attempt(() => {
    const isField = get.holder?.source?.pointer.beginChange();
    if (isField && get.variable?.value !== get.seen?.value)
      throw new UserError('Someone else has changed this field. Press Esc, and start again.');
    get.assign();
  });
  return outcome instanceof UserError ? outcome.message : undefined;
}

/** Stores what was typed, and tells whether the cursor may leave the Get. */
export function* mayLeave(runtime: Runtime, get: Get): Steps<boolean> {
  const { entries, output, settings } = runtime.machine;
  if (get.number('exitState') === EXIT.escape) return true;
  const { entry } = get;
  const value = entry?.isChanged ? attempt(() => entry.value) : undefined;
  const fault =
    value instanceof UserError
      ? value.message
      : value && (rangeFault(get.range, asTagged(value), settings) ?? storeFault(get));
  if (entry) get.restart();
  if (fault) output.desktop.problem = fault;
  if (fault) return false;
  entries.isUpdated ||= value !== undefined;
  const isValid = yield* passes(runtime, get, 'POSTBLOCK');
  if (runtime.read.isKilled) get.put({ exitState: EXIT.escape });
  return isValid || runtime.read.isKilled;
}

/** Applies a key to the Get that has the focus. */
export function* applyKey(runtime: Runtime, get: Get, stroke: Keystroke): Steps {
  const { switches } = runtime.machine;
  const { key, text } = stroke;
  if (key in EXIT_KEYS) get.put({ exitState: EXIT_KEYS[key] });
  else if (key in MESSAGE_KEYS) yield* get.fire(MESSAGE_KEYS[key]!);
  else if (key === 'Esc' && switches.get('ESCAPE')) get.put({ exitState: EXIT.escape }).undo();
  else if (text !== undefined) {
    get.typeIn(text);
    if (get.flag('typeOut') && !switches.get('CONFIRM')) get.put({ exitState: EXIT.enter });
  } else if (get.entry && editEntry(get.entry, stroke)) {
    runtime.options.set('INSERT', datumOf(get.entry.isInserting));
    get.display();
  }
}

/** The procedure of a key of SET KEY sees what has been typed so far, and may change it. */
function* typeInto(runtime: Runtime, get: Get): Steps {
  const { machine } = runtime;
  const { entries } = machine;
  const { hotKeys } = entries;
  const hide = showMessage(machine, machine.output.desktop.problem ?? (get.text('message') || undefined));
  entries.hotKeys = new Map();
  let stroke: Keystroke;
  try {
    stroke = yield* waitForKey(machine, `the entry of ${get.text('name')}`);
  } finally {
    entries.hotKeys = hotKeys;
    hide();
  }
  const hotKey = hotKeys.get(stroke.key);
  if (!hotKey) return yield* applyKey(runtime, get, stroke);
  if (get.entry?.isChanged && !storeFault(get)) entries.isUpdated = true;
  yield* hotKey();
  get.restart();
  if (runtime.read.isKilled) get.put({ exitState: EXIT.escape });
}

/** Lets the user edit one Get, until a key leaves it with a valid value. */
export function* readOne(runtime: Runtime, get: Get): Steps {
  if (!(yield* mayEnter(runtime, get))) return;
  get.setFocus();
  do {
    get.put({ exitState: EXIT.none });
    while (get.number('exitState') === EXIT.none) yield* typeInto(runtime, get);
  } while (!(yield* mayLeave(runtime, get)));
  get.killFocus();
}

/** Visits the Gets in turn, and tells whether any value was changed. */
export function* readModal(runtime: Runtime, gets: readonly Get[], first: number): Steps<boolean> {
  const { entries } = runtime.machine;
  const [outer, { reading }] = [runtime.read, entries];
  const read: Runtime['read'] = (runtime.read = { get: undefined, isKilled: false });
  entries.isUpdated = false;
  try {
    for (
      let [index, way, skipped] = [first, 1, 0];
      gets[index] && !read.isKilled && skipped <= 2 * gets.length;
    ) {
      const get = (read.get = gets[index]!);
      entries.reading = get.text('name').toUpperCase();
      const reader = get.get('READER');
      yield* reader instanceof Callable ? runtime.invoke(reader, get) : readOne(runtime, get);
      const state = get.number('exitState');
      if (state === EXIT.write || state === EXIT.escape) break;
      skipped = state === EXIT.when ? skipped + 1 : 0;
      if (state !== EXIT.when) way = state === EXIT.up || state === EXIT.bottom ? -1 : 1;
      index = state === EXIT.top ? 0 : state === EXIT.bottom ? gets.length - 1 : index + way;
      // Without READEXIT, Up and Down stop at the first and the last field.
      const isStopped =
        runtime.options.get('EXIT')?.value !== true && (index < 0 || (state === EXIT.down && !gets[index]));
      if (isStopped) [index, way] = [index - way, 1];
    }
  } finally {
    [runtime.read, entries.reading] = [outer, reading];
  }
  return entries.isUpdated;
}
