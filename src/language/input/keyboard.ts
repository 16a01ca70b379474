// These functions wait for keys. Those that the program has typed ahead come before the user's.
import { composed } from '../../base/accents.ts';
import { withTyped } from '../../widgets/keys.ts';
import { codeOfKey } from '../console/key-codes.ts';
import type { Keystroke } from '../console/stage.ts';
import { Interrupted } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { awaited, isRunningNow, type Steps } from '../steps.ts';

/** After so many looks that found no key, a program is taken to be waiting for one. */
const IDLE_LOOKS = 50;
/** A program that keeps looking for a key is made to wait this long at each look. */
export const IDLE_SECONDS = 0.19;

function taken({ entries, codePage, dialect }: Machine, key: Keystroke | undefined): Keystroke | undefined {
  entries.idleLooks = key ? 0 : entries.idleLooks + 1;
  if (key) entries.lastKey = codeOfKey(key, codePage, dialect.keyCodes);
  if (key?.key === 'Ctrl+C') throw new Interrupted(false);
  return key;
}

/** Waits for a key for so many seconds, and meanwhile fires the timers that come due. */
function* keyWithTimers(machine: Machine, seconds: number): Steps<Keystroke | undefined> {
  const { stage, output, timers, entries } = machine;
  // A timer cuts an endless wait into short ones, each of which would pass quietly where there is no keyboard.
  if (seconds === Infinity && timers.isAnyEnabled) yield* awaited(() => stage.screens('Waiting for a key'));
  for (let left = seconds; ;) {
    const wait = Math.min(left, timers.startWait());
    const key = yield* machine.user.wait(() => stage.key(output.desktop, wait));
    if (key) return key;
    if (wait === left) return void timers.notePassed(wait);
    left -= wait;
    yield* timers.fireNext();
    if (entries.typedAhead.length > 0) return entries.typedAhead.shift();
  }
}

/** Waits for a key. With 0 seconds it only looks, but a loop that does nothing else is slowed so that it does not spin. */
export function* nextKey(machine: Machine, seconds = Infinity): Steps<Keystroke | undefined> {
  const { entries, stage, output } = machine;
  const ready = entries.typedAhead.shift() ?? (seconds === 0 ? stage.pendingKey() : undefined);
  if (ready || (seconds === 0 && (entries.idleLooks < IDLE_LOOKS || isRunningNow())))
    return taken(machine, ready);
  if (machine.dialect.printsAtOnce && !isRunningNow()) yield* output.sendFinished();
  const key = yield* keyWithTimers(machine, seconds || IDLE_SECONDS);
  output.desktop.problem = output.desktop.notice = undefined;
  if (key) output.desktop.waitWindowText = undefined;
  return taken(machine, key);
}

/** A terminal sends the same code for each of these keys as for Ctrl and a letter, and so did a PC's keyboard. */
const CONTROL_NAMES: Readonly<Record<string, string>> = { Tab: 'Ctrl+I', Enter: 'Ctrl+M' };

function hotKeyOfCode({ dialect, entries }: Machine, { key }: Keystroke): (() => Steps) | undefined {
  return dialect.bindsKeysByCode ? entries.hotKeys.get(CONTROL_NAMES[key] ?? '') : undefined;
}

/**
 * Waits for a key, and gives Timeout if none comes. A hot key runs its command and gives an empty key. `question`
 * names what is waited for.
 */
export function* keyFor(
  machine: Machine,
  question: string | undefined,
  seconds = Infinity,
): Steps<Keystroke> {
  const { entries, output } = machine;
  output.desktop.question = question;
  const key = (yield* nextKey(machine, seconds)) ?? { key: 'Timeout' };
  output.desktop.question = undefined;
  const hotKey = key.isPlain ? undefined : (entries.hotKeys.get(key.key) ?? hotKeyOfCode(machine, key));
  const typed = hotKey || key.isPlain ? undefined : entries.functionKeys.get(key.key);
  if (typed) {
    entries.typedAhead.unshift(...typed);
    return yield* keyFor(machine, question, seconds);
  }
  if (!hotKey) return key;
  const { screen } = output;
  const { row, column } = screen;
  yield* hotKey();
  screen.moveTo(row, column);
  return { key: '' };
}

/** Shows text on the line of SET MESSAGE, and gives a function that puts back what was there. */
export function showMessage({ output: { desktop }, entries }: Machine, text: string | undefined): () => void {
  const { base } = desktop;
  const row = Math.min(entries.messageRow, base.whole.bottom);
  if (text === undefined) return () => undefined;
  if (desktop.shown.length > 0) {
    desktop.notice = { row, text };
    return () => void (desktop.notice = undefined);
  }
  const [before, { row: y, column: x }] = [base.cells[row]!, base];
  base.cells[row] = [...before];
  base.sayCentered(row, text);
  base.moveTo(y, x);
  return () => void (base.cells[row] = before);
}

/** Reads a line of text for ACCEPT or INPUT. Esc gives the empty text. */
export function* typedLine(machine: Machine, prompt: string): Steps<string> {
  const { output, stage, entries } = machine;
  const { screen } = output;
  output.printLine(prompt);
  let typed: string[] = [];
  const { row, column } = screen;
  const piped = entries.typedAhead.length === 0 ? stage.pipedLine?.() : undefined;
  while (piped === undefined) {
    const { key, text } = yield* keyFor(machine, prompt.trim() || 'ACCEPT');
    if (key === 'Esc' || key === 'Ctrl+U') typed = [];
    else if (key === 'Backspace') typed.pop();
    else if (text !== undefined) typed = withTyped(typed, text);
    screen.clear({ top: row, bottom: row, left: column, right: Infinity });
    if (key === 'Enter' || key === 'Esc') break;
    screen.say(typed.slice(-Math.max(1, screen.whole.right - column)).join(''));
  }
  output.print(piped ?? typed.join(''));
  return composed(piped ?? typed.join(''));
}
