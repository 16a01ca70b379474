// The fields of a READ and those of a form share this code for editing a value.
import { UserError } from '../../base/user-error.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { asTagged, plainText } from '../values/datum.ts';
import type { Get } from './entries.ts';
import { MaskedEntry } from './masked-entry.ts';
import type { Keystroke } from './stage.ts';

/** Starts the editing of a variable or field under a picture. A NULL field starts as blank. */
export function entryOf(
  { holder, picture, size }: Pick<Get, 'holder' | 'picture' | 'size'>,
  rules: Rules,
): MaskedEntry {
  const { field } = holder.source ?? {};
  if (field?.kind.isMemo) throw new UserError(`${holder.name} is a memo, which GET cannot edit. Use EDIT.`);
  const value =
    holder.get() ??
    (field && {
      type: field.kind.valueType,
      value: field.kind.valueType === 'C' ? '' : 0,
      decimals: field.decimals,
    });
  const start = asTagged(value);
  const sized = size && start.type === 'N' && !field ? { ...start, columns: size.width } : start;
  return new MaskedEntry(sized, picture, rules, field?.length ?? size?.width);
}

/** Applies a key to an entry. Gives false if the key does not edit, or if its character is refused. */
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

/** Gives the message for a value outside a RANGE, or undefined for one within it. */
export function rangeFault([least, most]: Get['range'], { value }: Tagged, rules: Rules): string | undefined {
  if (!(least && value < least.value) && !(most && value > most.value)) return undefined;
  const [from, to] = [least, most].map((end) => end && plainText(end, rules));
  return `The value must be ${from && to ? `from ${from} to ${to}` : from ? `at least ${from}` : `at most ${to}`}.`;
}
