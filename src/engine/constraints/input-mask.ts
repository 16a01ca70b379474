// This file turns a database's input masks into the pictures that entry fields work with.
import type { DatabaseField } from '../../data/database.ts';
import type { Field } from '../../data/field.ts';
import { parsePicture } from '../../query/values/picture.ts';
import type { Template } from '../../query/values/template.ts';

/** These places of a mask are Visual FoxPro's own, and each has the nearest place of a picture beside it. */
const NEAREST_PLACES: Readonly<Record<string, string>> = { U: '!', W: 'A', H: 'N' };
/** This gives a character that fits each kind of place. */
const FILLERS: Readonly<Record<string, string>> = { '9': '0', L: 'T' };

/** Gives the picture for a field's input mask and format, or undefined if they say nothing of what may be typed. */
export function maskPicture(
  { kind }: Field,
  { inputMask = '', format = '' }: DatabaseField,
): string | undefined {
  const mask = parsePicture(inputMask);
  const functions = mask.functions + format.toUpperCase();
  // With the format M, the mask is a list of choices.
  if (kind.isMemo || kind.isBinary || functions.includes('M')) return undefined;
  if (kind.valueType === 'N') return /[9#]/.test(mask.template) ? mask.template : undefined;
  if (kind.valueType !== 'C') return undefined;
  const letters = functions.replace(/[^!AR]/g, '');
  const places = mask.template.replace(/[UWH]/g, (place) => NEAREST_PLACES[place]!);
  return (letters === '' ? places : `@${letters} ${places}`.trim()) || undefined;
}

/** Tells whether text could have been typed under a mask. Unlike a picture of a .rules file, it lets places stay blank. */
export function fitsMask(template: Template, stored: string): boolean {
  const shown = [...template.shown(stored)];
  const places = [...template.places.padEnd(template.places === '' ? shown.length : 0, 'X')];
  const filled = places.map((place, index) =>
    (shown[index] ?? ' ') === ' ' ? (FILLERS[place.toUpperCase()] ?? fillerOf(place)) : shown[index],
  );
  return template.fits(template.stored([...filled, ...shown.slice(places.length)].join('')));
}

function fillerOf(place: string): string {
  return /[anxy]/.test(place) ? place.toUpperCase() : place === '!' ? 'X' : place;
}
