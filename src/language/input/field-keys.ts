// This file takes the keys of a GET that is typed into, and validates and stores the entry.
import { attempt, UserError } from '../../base/user-error.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { upper } from '../../query/values/text.ts';
import type { Get } from '../console/entries.ts';
import { editEntry, entryOf, rangeFault } from '../console/entry-keys.ts';
import type { MaskedEntry } from '../console/masked-entry.ts';
import type { Keystroke } from '../console/stage.ts';
import { store } from '../expressions/target.ts';
import { runNow, type Steps } from '../steps.ts';
import { asNumber, asText, asWhole, isTrue, numberDatum, TRUE, type Datum } from '../values/datum.ts';
import { drawGet, drawGets } from './draw-gets.ts';
import { INVALID, STAY, WAYS, type GetEditor, type Leaving } from './get-editor.ts';

/** Finds the letter for yes in a prompt such as (O/N), (S/N) or (J/N) on the row of a GET. */
function offeredYes({ screen, row }: Get): string | undefined {
  const line = screen.cells[row]?.map(({ glyph }) => glyph).join('') ?? '';
  return /(?<![\p{L}/])([OSJ]) ?\/ ?N(?![\p{L}/])/iu.exec(line)?.[1]?.toUpperCase();
}

/** Takes keys in a field until its entry is accepted or the READ is given up. */
export function* inField(editor: GetEditor, get: Get, isMoved: () => boolean): Steps<Leaving> {
  const { machine } = editor;
  let entry = entryOf(get, machine.settings);
  for (let seen = get.holder.get(); ;) {
    drawGet(get, entry.text, entry.caret);
    const stroke = yield* editor.keyIn(get);
    entry.yesLetter = machine.dialect.takesTranslatedYes ? offeredYes(get) : undefined;
    const { key } = stroke;
    // A hot key may have given the variable another value.
    if (key === '' && get.holder.get()?.value !== seen?.value)
      [seen, entry] = [get.holder.get(), entryOf(get, machine.settings)];
    if (yield* stepValue(editor, get, entry, stroke)) {
      [seen, entry] = [get.holder.get(), entryOf(get, machine.settings)];
      continue;
    }
    const isFilled =
      !get.values &&
      editEntry(entry, stroke) &&
      stroke.text !== undefined &&
      entry.isFull &&
      !machine.switches.get('CONFIRM');
    if (editor.isCancelled(key)) return (yield* editor.shortcut(key))!;
    const pressed = machine.dialect.readsAsFoxPro ? editor.buttonFor(key, undefined) : undefined;
    const way = isFilled || isMoved() || pressed ? 1 : WAYS[key];
    const outcome = way === undefined ? false : yield* leave(editor, get, entry, seen);
    if (way !== undefined && outcome === false && machine.onReadError) {
      machine.output.desktop.problem = undefined;
      yield* machine.onReadError();
    }
    if (pressed && outcome !== false) return yield* editor.pressed(key, pressed);
    if (outcome !== false || isMoved()) return { key, way: typeof outcome === 'number' ? outcome : way! };
  }
}

/** Changes a spinner by Up and Down, or an @M field by Space or a letter. Gives false for any other key. */
function* stepValue(
  editor: GetEditor,
  { holder, values, step, range }: Get,
  entry: MaskedEntry,
  { key, text }: Keystroke,
): Steps<boolean> {
  if (values && text !== undefined) {
    const at = values.findIndex((one) => one.trim() === entry.text.trim());
    const later = [...values.slice(at + 1), ...values];
    const next = later.find((one) => text === ' ' || upper(one).startsWith(upper(text)));
    if (next !== undefined) yield* store(holder, next);
  } else if (step !== undefined && (key === 'Up' || key === 'Down')) {
    const [least = -Infinity, most = Infinity] = range.map((end) => end && asNumber(end));
    const { value } = entry;
    const next = Math.max(least, Math.min(asNumber(value) + (key === 'Up' ? step : -step), most));
    yield* store(holder, numberDatum(Number(next.toFixed(10)), value.decimals));
  } else return false;
  return (editor.isUpdated = true);
}

/**
 * Validates and stores an entry. False keeps the user in the field, and a number from VALID is how many fields
 * to move.
 */
function* leave(editor: GetEditor, get: Get, entry: MaskedEntry, seen: Datum): Steps<boolean | number> {
  const { machine } = editor;
  const { holder, valid, error } = get;
  const refuse = (problem: string): false => {
    [machine.output.desktop.problem, entry.isFull, entry.clearsFirst] = [problem, false, true];
    return false;
  };
  const value = attempt(() => entry.value);
  if (value instanceof UserError) return refuse(value.message);
  const fault = entry.isChanged
    ? (rangeFault(get.range, value, machine.settings) ?? editor.conflictMessage(holder, seen))
    : undefined;
  if (fault) return refuse(fault);
  const failure = entry.isChanged ? attempt(() => runNow(store(holder, value))) : undefined;
  if (failure) return refuse(failure instanceof RefusedValue ? failure.reason : failure.message);
  // A VALID may open a screen of its own, beside which the entry should stand as it was stored.
  if (valid) drawGets(machine, [get]);
  const verdict = valid ? yield* valid.steps() : TRUE;
  machine.entries.reading = holder.name;
  if (verdict?.type === 'N' ? verdict.value !== 0 : isTrue(verdict)) {
    editor.isUpdated ||= entry.isChanged;
    return verdict?.type === 'N' ? asWhole(verdict) : true;
  }
  if (verdict?.type === 'N' && machine.dialect.readsAsFoxPro) {
    editor.isUpdated ||= entry.isChanged;
    return STAY;
  }
  if (entry.isChanged) yield* store(holder, seen);
  return refuse(error ? asText(yield* error.steps()) : INVALID);
}
