// READ takes the user from one GET to the next, until a key or the program ends it.
import type { Get } from '../console/entries.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asWhole, datumOf, isTrue } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';
import { drawGets, GetEditor } from './get-editor.ts';
import { keyFor } from './keyboard.ts';

/** The clauses of a READ. */
export interface ReadOptions {
  readonly keepsGets: boolean;
  /** True if the last field leads back to the first. */
  readonly isCycle: boolean;
  readonly seconds: number;
  /** The index of the GET to start at. */
  readonly first: number;
  /** The condition that must hold for the READ to end. */
  readonly valid: Evaluable | undefined;
  readonly show: Evaluable | undefined;
}

/** The number that READKEY() gives for each key that ends a READ. A change adds 256. */
const EXIT_CODES: Readonly<Record<string, number>> = {
  Up: 4, Down: 5, PgUp: 6, PgDn: 7, Esc: 12, 'Ctrl+Q': 12, 'Ctrl+W': 14, 'Ctrl+End': 14, Enter: 15, Timeout: 20,
}; // prettier-ignore
const UPDATED = 256;
const FILLED = 16;

/** Visits the GETs in turn, and gives the last key. A program moves the cursor by storing a GET's number in _CUROBJ. */
function* walk(machine: Machine, editor: GetEditor, { isCycle, first }: ReadOptions): Steps<string> {
  const { entries } = machine;
  const { gets } = editor;
  const place = machine.calls.boxNamed('_CUROBJ');
  let [index, way, key, passed] = [first, 1, 'Enter', 0];
  while (gets[index] && way !== 0 && !entries.isCleared && passed <= 2 * gets.length) {
    const get = gets[index]!;
    entries.reading = get.holder.name;
    place.value = datumOf(index + 1);
    const isOpen = !get.isDisabled && (!get.when || isTrue(yield* get.when.steps()));
    const isMoved = (): boolean => asWhole(place.value) !== index + 1;
    passed = isOpen && !isMoved() ? 0 : passed + 1;
    if (passed === 0) ({ key, way } = yield* editor.visit(get, isMoved));
    if (isMoved() && way !== 0) [index, way] = [asWhole(place.value) - 1, 1];
    else if (isCycle)
      [index, way] = [(((index + way) % gets.length) + gets.length) % gets.length, Math.sign(way)];
    // Up from the first field leaves a READ of one field, as programs that page by it expect.
    else if (index + way < 0 && gets.length === 1) break;
    else [index, way] = index + way < 0 ? [0, 1] : [index + way, Math.sign(way)];
  }
  return key;
}

function* mayEnd({ valid }: ReadOptions): Steps<boolean> {
  const verdict = valid && (yield* valid.steps());
  return verdict?.type !== 'L' || isTrue(verdict);
}

function* readAll(machine: Machine, gets: readonly Get[], options: ReadOptions): Steps {
  const { entries } = machine;
  const editor = new GetEditor(machine, gets, options.seconds);
  if (options.show) yield* showGets(machine);
  do {
    entries.isCleared = false;
    const key =
      gets.length === 0
        ? (yield* keyFor(machine, 'READ', options.seconds)).key
        : yield* walk(machine, editor, options);
    entries.isUpdated = editor.isUpdated;
    entries.exitCode =
      (EXIT_CODES[key] ?? FILLED) + (editor.isUpdated && EXIT_CODES[key] !== EXIT_CODES.Esc ? UPDATED : 0);
  } while (!(yield* mayEnd(options)));
}

/** Runs a READ on the pending GETs. */
export function* readGets(machine: Machine, options: ReadOptions): Steps {
  const { calls, entries } = machine;
  const { gets, activeRead, reading } = entries;
  // A VALID may have a READ of its own.
  [entries.gets, entries.activeRead] = [[], { gets, show: options.show }];
  const outer = machine.calls.variable('_CUROBJ');
  try {
    yield* readAll(machine, gets, options);
  } finally {
    Object.assign(entries, { activeRead, reading, isCleared: false });
    if (outer === undefined) calls.memory.release(calls.memory.slot('_CUROBJ'));
    else machine.calls.boxNamed('_CUROBJ').value = outer;
  }
  if (options.keepsGets) entries.gets = gets;
}

/** Runs the SHOW clause of the running READ, and draws its GETs with the values that they have now. */
export function* showGets(machine: Machine, runsClause = true): Steps {
  const { activeRead, activeGets } = machine.entries;
  if (runsClause && activeRead?.show) yield* activeRead.show.steps();
  drawGets(machine, activeGets);
}
