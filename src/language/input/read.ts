// READ takes the user from one GET to the next, until a key or the program ends it.
import type { Get } from '../console/entries.ts';
import type { Screen } from '../console/screen.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asWhole, datumOf, isTrue, type Datum } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';
import { drawGets, refreshList } from './draw-gets.ts';
import { GetEditor, STAY } from './get-editor.ts';
import { keyFor } from './keyboard.ts';
import { keyOrMenu } from './system-menu.ts';
import { visitGet } from './visit-get.ts';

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
  /** These two run when the cursor enters and leaves a window. If the second is true, the READ ends. */
  readonly activate?: Evaluable | undefined;
  readonly deactivate?: Evaluable | undefined;
  /** The condition that must hold for the READ to start. */
  readonly when?: Evaluable | undefined;
  readonly isModal?: boolean;
}

/** The number that READKEY() gives for each key that ends a READ. A change adds 256. */
const EXIT_CODES: Readonly<Record<string, number>> = {
  Up: 4, Down: 5, PgUp: 6, PgDn: 7, Esc: 12, 'Ctrl+Q': 12, 'Ctrl+W': 14, 'Ctrl+End': 14, Enter: 15, Timeout: 20,
}; // prettier-ignore
const UPDATED = 256;
const FILLED = 16;
/** The numbers that READKEY(1) gives for why a READ ended. */
const REASONS = { none: 1, cleared: 2, control: 3, deactivated: 5, timeout: 6 };

/** Tells whether a WHEN lets the cursor in. FoxPro's may give a number, where 0 stands for false. */
function admits(verdict: Datum): boolean {
  return verdict?.type === 'N' ? verdict.value !== 0 : isTrue(verdict);
}

/** Visits the GETs in turn, and gives the last key. A program moves the cursor by storing a GET's number in _CUROBJ. */
function* walk(machine: Machine, editor: GetEditor, options: ReadOptions): Steps<string> {
  const { entries, dialect, output } = machine;
  const { isCycle, first, activate, deactivate } = options;
  let screen: Screen | undefined;
  const { gets } = editor;
  const place = machine.calls.boxNamed('_CUROBJ');
  let [index, way, key, passed] = [first, 1, 'Enter', 0];
  while (gets[index] && way !== 0 && !entries.isCleared && passed <= 2 * gets.length) {
    const get = gets[index]!;
    entries.reading = get.holder.name;
    place.value = datumOf(index + 1);
    if (dialect.readsAsFoxPro && !get.isDisabled && get.screen !== screen) {
      output.desktop.directOutputTo(get.screen);
      if (screen && deactivate && (yield* deactivate.steps())?.value === true) {
        entries.exitReason = REASONS.deactivated;
        break;
      }
      screen = get.screen;
      if (activate) yield* activate.steps();
      if (entries.isCleared) break;
    }
    const isOpen = !get.isDisabled && (!get.when || admits(yield* get.when.steps()));
    const isMoved = (): boolean => asWhole(place.value) !== index + 1;
    passed = isOpen && !isMoved() ? 0 : passed + 1;
    if (passed === 0 && !entries.isCleared) {
      const leaving = yield* visitGet(editor, get, isMoved);
      ({ key, way } = leaving);
      if (leaving.isByControl) entries.exitReason = REASONS.control;
      else if (isCycle && dialect.readsAsFoxPro && /^Pg/.test(key) && way === 0) way = STAY;
    }
    if (isMoved() && way !== 0) [index, way] = [asWhole(place.value) - 1, 1];
    else if (way === STAY) way = 1;
    else if (isCycle)
      [index, way] = [(((index + way) % gets.length) + gets.length) % gets.length, Math.sign(way)];
    // Up from the first field leaves a READ of one field, as programs that page by it expect.
    else if (index + way < 0 && (gets.length === 1 || (dialect.upLeavesRead && passed === 0))) break;
    else [index, way] = index + way < 0 ? [0, 1] : [index + way, Math.sign(way)];
  }
  return key;
}

/** Runs READ's VALID. Gives the index of the GET to go on at, or undefined if the READ may end. */
function* goesOnAt(
  { entries, calls, dialect }: Machine,
  { valid, first }: ReadOptions,
): Steps<number | undefined> {
  const verdict = valid && (yield* valid.steps());
  const count = entries.activeGets.length;
  if (entries.activeRead?.isAbandoned) return undefined;
  if (verdict?.type === 'N' && dialect.readsAsFoxPro)
    return asWhole(verdict) >= 1 && asWhole(verdict) <= count ? asWhole(verdict) - 1 : undefined;
  if (verdict?.type !== 'L' || isTrue(verdict)) return undefined;
  const place = dialect.readsAsFoxPro ? calls.variable('_CUROBJ') : undefined;
  return place?.type === 'N' ? Math.max(0, Math.min(asWhole(place), count) - 1) : first;
}

/** Waits in a READ that has no GETs, which is how a FoxPro application stays alive under its menu. */
function* idle(machine: Machine, { seconds, isModal, valid }: ReadOptions): Steps<string> {
  const browse = machine.output.desktop.browses.at(-1);
  if (browse) return (yield* browse.run(), 'Esc');
  const question = valid && machine.dialect.readsAsFoxPro ? undefined : 'READ';
  return (yield* (isModal ? keyFor : keyOrMenu)(machine, question, seconds)).key;
}

function* readAll(machine: Machine, gets: readonly Get[], options: ReadOptions): Steps {
  const { entries } = machine;
  const editor = new GetEditor(machine, gets, options.seconds);
  const place = options.when && machine.calls.boxNamed('_CUROBJ');
  if (place) place.value = datumOf(options.first + 1);
  if (options.when && !admits(yield* options.when.steps())) return;
  if (options.show) yield* showGets(machine);
  for (
    let first: number | undefined = place ? asWhole(place.value) - 1 : options.first;
    first !== undefined;
  ) {
    [entries.isCleared, entries.exitReason] = [false, REASONS.none];
    const key: string = yield* gets.length === 0
      ? idle(machine, options)
      : walk(machine, editor, { ...options, first });
    entries.isUpdated = editor.isUpdated;
    entries.exitCode =
      (EXIT_CODES[key] ?? FILLED) + (editor.isUpdated && EXIT_CODES[key] !== EXIT_CODES.Esc ? UPDATED : 0);
    if (entries.isCleared || key === 'Timeout')
      entries.exitReason = entries.isCleared ? REASONS.cleared : REASONS.timeout;
    first = yield* goesOnAt(machine, options);
  }
}

/** Runs a READ on the pending GETs. */
export function* readGets(machine: Machine, options: ReadOptions): Steps {
  const { calls, entries } = machine;
  const { gets, activeRead, reading } = entries;
  const wasCleared = activeRead !== undefined && entries.isCleared && machine.dialect.readsAsFoxPro;
  // A VALID may have a READ of its own.
  [entries.gets, entries.activeRead] = [
    [],
    { gets, show: options.show, outer: activeRead, isModal: options.isModal === true },
  ];
  const outer = machine.calls.variable('_CUROBJ');
  try {
    yield* readAll(machine, gets, options);
  } finally {
    Object.assign(entries, {
      activeRead,
      reading,
      isCleared: wasCleared || activeRead?.isAbandoned === true,
    });
    if (outer === undefined) calls.memory.release(calls.memory.slot('_CUROBJ'));
    else machine.calls.boxNamed('_CUROBJ').value = outer;
  }
  if (options.keepsGets) entries.gets = gets;
}

/** Runs the SHOW clause of the running READ, and draws its GETs with the values that they have now. */
export function* showGets(machine: Machine, runsClause = true): Steps {
  const { activeRead, activeGets } = machine.entries;
  const { desktop } = machine.output;
  if (runsClause && activeRead?.show) yield* activeRead.show.steps();
  for (const get of activeGets) yield* refreshList(get);
  for (const browse of desktop.browses) yield* browse.refresh();
  drawGets(machine, activeGets);
}
