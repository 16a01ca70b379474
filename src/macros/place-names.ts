// This file says how `pick` and `goto` name an entry, a column or a field.
import { UserError } from '../base/user-error.ts';
import { excerpt, suggestion } from '../base/wording.ts';
import type { Layer } from '../widgets/layer.ts';
import { PAGE_MARK } from '../widgets/list-popup.ts';
import { printable } from '../widgets/text-width.ts';

const BLANK = '(blank)';
const MOST_SUGGESTED = 1000;

function spelt(name: string): string {
  return printable(name).trim() || BLANK;
}

/** Returns the name of the place under a layer's cursor. A repeated name gets its count, as in `NOTE #2`. */
export function nameOfPlace(layer: Layer): string | undefined {
  const places = layer.places?.();
  const own = places?.names[places.index];
  if (!places || own === undefined) return undefined;
  const earlier = places.names.slice(0, places.index).filter((name) => spelt(name) === spelt(own)).length;
  return spelt(own) + (earlier > 0 ? ` #${earlier + 1}` : '');
}

/**
 * Finds a place by name. Only a whole name matches, so a field that is gone is never mistaken for another that
 * starts the same.
 */
function indexOfName(names: readonly string[], wanted: string): number | undefined {
  const [, repeated, count = '1'] = /^(.*) #(\d+)$/.exec(wanted) ?? [];
  const where = (holds: (name: string) => boolean): number[] =>
    names.flatMap((name, index) => (holds(name) ? index : []));
  const isAlike = (name: string | undefined): boolean => name?.toUpperCase() === wanted.toUpperCase();
  const onAnyPage = where((name) => isAlike(name.split(PAGE_MARK)[1]));
  if (onAnyPage.length > 1)
    throw new UserError(
      `${excerpt(wanted)} is in several lists. Write it in full, as ${names[onAnyPage[0]!]}.`,
    );
  return (
    where((name) => name === wanted)[0] ??
    where(isAlike)[0] ??
    onAnyPage[0] ??
    where((name) => name === repeated)[Number(count) - 1]
  );
}

/** Moves a layer's cursor to the named place, or throws if there is none. */
export function goToPlace(layer: Layer, wanted: string): void {
  const places = layer.places?.();
  if (!places)
    throw new UserError(`This screen has no list, columns or fields in which to find ${excerpt(wanted)}.`);
  const names = places.names.map(spelt);
  const index = indexOfName(names, spelt(wanted));
  if (index === undefined)
    throw new UserError(
      `There is no ${excerpt(wanted)} here.${suggestion(wanted, names.slice(0, MOST_SUGGESTED), 'Mend the name.')}`,
    );
  places.moveTo(index);
}
