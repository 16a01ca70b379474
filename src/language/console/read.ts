// READ: the user fills in the fields that @ GET has drawn.
import { attempt, UserError } from '../../data/user-error.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { parsePicture } from '../../query/values/picture.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { RefusedValue } from '../../workspace/changes/assignment.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import type { Keystroke } from '../stage.ts';
import { runNow, type Steps } from '../steps.ts';
import { asTagged, asText, asWhole, isTrue, plainText, TRUE, type Datum } from '../values/datum.ts';
import type { Get, Holder } from './entries.ts';
import { keyFor } from './keyboard.ts';
import { MaskedEntry } from './masked-entry.ts';
import type { Screen } from './screen.ts';

/** What READKEY() gives for each way of leaving. A change adds 256. */
const EXIT_CODES: Readonly<Record<string, number>> = {
  Up: 4,
  Down: 5,
  PgUp: 6,
  PgDn: 7,
  Esc: 12,
  'Ctrl+Q': 12,
  'Ctrl+W': 14,
  'Ctrl+End': 14,
  Enter: 15,
};
const UPDATED = 256;
const FILLED = 16;

/** Where each key that leaves a field leads: on, back, or out. */
const WAYS: Readonly<Record<string, number>> = {
  Enter: 1,
  Tab: 1,
  Down: 1,
  Up: -1,
  'Shift+Tab': -1,
  PgUp: 0,
  PgDn: 0,
  'Ctrl+W': 0,
  'Ctrl+End': 0,
};

export function entryOf({ holder, picture }: Pick<Get, 'holder' | 'picture'>, rules: Rules): MaskedEntry {
  const { field } = holder.source ?? {};
  if (field?.kind.isMemo) throw new UserError(`${holder.name} is a memo, which GET cannot edit. Use EDIT.`);
  const value =
    holder.get() ??
    (field && {
      type: field.kind.valueType,
      value: field.kind.valueType === 'C' ? '' : 0,
      decimals: field.decimals,
    });
  return new MaskedEntry(asTagged(value), picture, rules, field?.length);
}

/** @S in a picture shows only so many columns, which scroll. */
function drawGet(screen: Screen, { row, column, color, picture }: Get, text: string, caret = 0): void {
  const width = Math.min(parsePicture(picture).limit, screen.whole.right + 1 - column);
  const hidden = Math.max(0, caret - width + 1);
  const characters = [...text].slice(hidden, hidden + width);
  screen.sayAt(row, column, characters.join(''), color);
  screen.moveTo(row, column + widthOf(characters.slice(0, caret - hidden).join('')));
}

/** False if the key is not one that edits. */
export function editEntry(entry: MaskedEntry, { key, text }: Keystroke): boolean {
  if (text !== undefined) return entry.type(text);
  if (key === 'Left' || key === 'Right') entry.move(key === 'Left' ? -1 : 1);
  else if (key === 'Home' || key === 'End') entry.moveToEdge(key === 'Home' ? -1 : 1);
  else if (key === 'Backspace') entry.backspace();
  else if (key === 'Delete') entry.delete();
  else if (key === 'Ctrl+U' || key === 'Ctrl+Y') entry.clear();
  else if (key === 'Insert') entry.isInserting = !entry.isInserting;
  else return false;
  return true;
}

/** Shows text on the line of SET MESSAGE, and gives a function that puts back what was there. */
export function showMessage({ output: { screen }, entries }: Machine, text: string | undefined): () => void {
  const row = Math.min(entries.messageRow, screen.whole.bottom);
  if (text === undefined) return () => undefined;
  const [before, { row: y, column: x }] = [screen.cells[row]!, screen];
  screen.cells[row] = [...before];
  screen.clear({ ...screen.whole, top: row, bottom: row });
  screen.sayAt(row, Math.max(0, (screen.whole.right + 1 - widthOf(text)) >> 1), text);
  screen.moveTo(y, x);
  return () => void (screen.cells[row] = before);
}

export function rangeFault([least, most]: Get['range'], { value }: Tagged, rules: Rules): string | undefined {
  if (!(least && value < least.value) && !(most && value > most.value)) return undefined;
  const [from, to] = [least, most].map((end) => end && plainText(end, rules));
  return `The value must be ${from && to ? `from ${from} to ${to}` : from ? `at least ${from}` : `at most ${to}`}.`;
}

class Reading {
  private isUpdated = false;

  constructor(
    private readonly machine: Machine,
    private readonly gets: readonly Get[],
  ) {}

  *run(): Steps {
    const { machine, gets } = this;
    const { entries } = machine;
    let [index, way, key] = [0, 1, 'Enter'];
    entries.isCleared = false;
    while (index < gets.length && way !== 0 && !entries.isCleared) {
      const get = gets[index]!;
      entries.reading = get.holder.name;
      const isOpen = !get.when || isTrue(yield* get.when.steps());
      if (isOpen) ({ key, way } = yield* this.visit(get));
      // Up from the first field leaves a READ of one field, as programs that page by it expect.
      if (index + way < 0 && gets.length === 1) break;
      [index, way] = index + way < 0 ? [0, 1] : [index + way, Math.sign(way)];
    }
    [entries.isUpdated, entries.reading, entries.isCleared] = [this.isUpdated, '', false];
    entries.exitCode =
      (EXIT_CODES[key] ?? FILLED) + (this.isUpdated && EXIT_CODES[key] !== EXIT_CODES.Esc ? UPDATED : 0);
  }

  /** Takes keys until one leaves the field. */
  private *visit(get: Get): Steps<{ key: string; way: number }> {
    const { machine } = this;
    const { screen } = machine.output;
    let entry = entryOf(get, machine.settings);
    for (let seen = get.holder.get(); ;) {
      drawGet(screen, get, entry.text, entry.caret);
      const hide = showMessage(machine, screen.problem ?? get.message);
      const stroke = yield* keyFor(machine, `the entry of ${get.holder.name}`);
      hide();
      const { key } = stroke;
      // A hot key may have given the variable another value.
      if (key === '' && get.holder.get()?.value !== seen?.value)
        [seen, entry] = [get.holder.get(), entryOf(get, machine.settings)];
      const isFilled =
        editEntry(entry, stroke) &&
        stroke.text !== undefined &&
        entry.isFull &&
        !machine.switches.get('CONFIRM');
      const isCancelled = key === 'Esc' || key === 'Ctrl+Q' || machine.entries.isCleared;
      const way = isCancelled ? 0 : isFilled ? 1 : WAYS[key];
      const outcome = way === undefined ? false : isCancelled || (yield* this.leave(get, entry, seen));
      if (outcome === false) continue;
      for (const one of this.gets) drawGet(screen, one, entryOf(one, machine.settings).shown);
      return { key, way: outcome === true ? way! : outcome };
    }
  }

  /** False keeps the user in the field. A number from VALID is how many fields to move. */
  private *leave(get: Get, entry: MaskedEntry, seen: Datum): Steps<boolean | number> {
    const { machine } = this;
    const { holder, valid, error } = get;
    const refuse = (problem: string): false => {
      [machine.output.screen.problem, entry.isFull, entry.clearsFirst] = [problem, false, true];
      return false;
    };
    const value = attempt(() => entry.value);
    if (value instanceof UserError) return refuse(value.message);
    const fault = entry.isChanged
      ? (rangeFault(get.range, value, machine.settings) ?? this.clash(holder, seen))
      : undefined;
    if (fault) return refuse(fault);
    const failure = entry.isChanged ? attempt(() => runNow(store(holder, value))) : undefined;
    if (failure) return refuse(failure instanceof RefusedValue ? failure.reason : failure.message);
    const verdict = valid ? yield* valid.steps() : TRUE;
    machine.entries.reading = holder.name;
    if (verdict?.type === 'N' ? verdict.value !== 0 : isTrue(verdict)) {
      this.isUpdated ||= entry.isChanged;
      return verdict?.type === 'N' ? asWhole(verdict) : true;
    }
    if (entry.isChanged) yield* store(holder, seen);
    return refuse(error ? asText(yield* error.steps()) : 'That is not a valid entry here.');
  }

  /** No lock is held while the user types, so the field is read again under one. */
  private clash(holder: Holder, seen: Datum): string | undefined {
    const locked = holder.source && attempt(() => holder.source!.pointer.beginChange());
    if (locked instanceof UserError) return locked.message;
    const now = holder.get();
    if (!locked || now?.value === seen?.value) return undefined;
    return `Someone else has changed this to ${plainText(now, this.machine.settings).trim()}. Press Esc, and start again.`;
  }
}

export function* readGets(machine: Machine, keepsGets: boolean): Steps {
  const { entries } = machine;
  const { gets } = entries;
  // A VALID may have a READ of its own.
  entries.gets = [];
  if (gets.length === 0) yield* keyFor(machine, 'READ');
  else yield* new Reading(machine, gets).run();
  if (keepsGets) entries.gets = gets;
}
