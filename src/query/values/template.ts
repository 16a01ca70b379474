import { parsePicture } from './picture.ts';
import { upper } from './text.ts';

const SLOTS: Readonly<Record<string, RegExp>> = {
  '9': /\d/,
  '#': /[\d +.-]/,
  A: /\p{L}/u,
  N: /[\p{L}\d]/u,
  X: /[^]/,
  '!': /[^]/,
  L: /[TFYN]/i,
  Y: /[YN]/i,
};

/**
 * A picture that is used for entry. It says what may be typed in each position, and which characters are
 * fixed.
 */
export class Template {
  /** The picture's template, which has one character for each position. */
  readonly places: string;
  private readonly functions: string;

  constructor(readonly picture: string) {
    const { functions, template } = parsePicture(picture);
    this.functions = functions;
    this.places = template;
  }

  /** True if a stored value, without its trailing blanks, fits the template. */
  fits(stored: string): boolean {
    const text = [...this.shown(stored)];
    const places = this.places === '' ? text.map(() => 'X') : [...this.places];
    return (
      text.length <= places.length && places.every((place, index) => this.takes(place, text[index] ?? ' '))
    );
  }

  /**
   * Returns what was typed so far, with the fixed characters put in and capitals where the picture asks for
   * them. Characters that do not belong are kept, so that `fits` refuses them.
   */
  completed(typed: string): string {
    const pending = [...typed];
    let text = '';
    for (const place of this.places) {
      if (pending.length === 0) break;
      if (isSlot(place)) text += this.capitalized(place, pending.shift()!);
      else text += pending[0] === place ? pending.shift() : place;
    }
    return text + this.capitalized('X', pending.join(''));
  }

  /** Returns a stored value as it is shown. With @R, the fixed characters are shown but not stored. */
  shown(stored: string): string {
    if (!this.functions.includes('R')) return stored;
    const pending = [...stored];
    const filled = [...this.places].map((place) =>
      pending.length === 0 ? '' : isSlot(place) ? pending.shift() : place,
    );
    const rest = [...this.places].slice(filled.filter(Boolean).length);
    return filled.join('') + (stored === '' || rest.some(isSlot) ? '' : rest.join('')) + pending.join('');
  }

  /** Returns a typed value as it is stored, which with @R is without the fixed characters. */
  stored(typed: string): string {
    const places = [...this.places];
    if (!this.functions.includes('R')) return typed;
    return [...typed].filter((character, index) => character !== places[index] || isSlot(character)).join('');
  }

  private capitalized(place: string, text: string): string {
    return place === '!' || this.functions.includes('!') ? upper(text) : text;
  }

  private takes(place: string, character: string): boolean {
    if (!isSlot(place)) return character === place;
    const pattern = SLOTS[this.functions.includes('A') && place === 'X' ? 'A' : place.toUpperCase()]!;
    return pattern.test(character) && this.capitalized(place, character) === character;
  }
}

function isSlot(place: string): boolean {
  return Object.hasOwn(SLOTS, place.toUpperCase());
}
