// In an @ GET, each character of a value has its place under a picture, and typing writes over it.
import { BLANK_DATE } from '../../base/calendar.ts';
import { decimalNumber, decimalOf, parseDecimal } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import type { Tagged } from '../../query/operands.ts';
import { separatorOf, type Rules } from '../../query/rules.ts';
import { datePattern, dateText, leadingDate, parseDateTime } from '../../query/values/dates.ts';
import { parsePicture, pictured } from '../../query/values/picture.ts';
import { upper } from '../../query/values/text.ts';
import { joinedCharacter } from '../../widgets/keys.ts';
import { asText, columnsFor, decimalsOf, FALSE, TRUE } from '../values/datum.ts';

const PLACES: Readonly<Record<string, RegExp>> = {
  '9': /\d/,
  '#': /[\d +.-]/,
  A: /[\p{L} ]/u,
  N: /[\p{L}\d ]/u,
  X: /[^]/,
  '!': /[^]/,
  L: /[TFYN]/i,
  Y: /[YN]/i,
};

/** One value that is being typed under a picture. */
export class MaskedEntry {
  caret = 0;
  isChanged = false;
  /** True if the last place has just been filled. */
  isFull = false;
  isInserting = false;
  /** True if the next character that is typed replaces the whole value. */
  clearsFirst: boolean;
  /** A further letter that stands for yes where the picture asks for yes or no, such as the O of oui. */
  yesLetter: string | undefined;
  private characters: string[];
  private readonly mask: string[];
  private readonly functions: string;
  /** The text past the end of the picture. It is kept unless the whole entry is cleared. */
  private tail = '';

  /** `width` is the room for text that has no picture, if that is more than the text itself. */
  constructor(
    private readonly start: Tagged,
    picture: string,
    private readonly rules: Rules,
    width = 0,
  ) {
    const { functions, template } = parsePicture(picture);
    this.functions = functions;
    this.clearsFirst = start.type === 'N' || functions.includes('K');
    this.mask = [...this.maskFor(template, width)];
    const text = [...(start.type === 'C' ? asText(start) : this.shown)];
    const isInserted = start.type === 'C' && functions.includes('R');
    this.characters = this.mask.map((place, index) => {
      if (start.type === 'N') return text[index] ?? ' ';
      if (isInserted) return this.isPlace(index) ? (text.shift() ?? ' ') : place;
      return this.isPlace(index) ? (text[index] ?? ' ') : place;
    });
    if (start.type === 'C') this.tail = text.slice(isInserted ? 0 : this.mask.length).join('');
    this.caret = this.placeFrom(0, 1) ?? 0;
  }

  /** The entry's text as it looks while it is being typed. */
  get text(): string {
    return this.characters.join('');
  }

  get isBlank(): boolean {
    return this.characters.every((character, index) => character === ' ' || !this.isPlace(index));
  }

  /** The entry's text as it looks when the cursor is elsewhere. */
  get shown(): string {
    const { start, rules, mask } = this;
    if (start.type === 'C') return this.text;
    if (start.type === 'L') return (mask[0] === 'Y' ? 'NY' : 'FT').charAt(Number(start.value));
    if (start.type !== 'N') return pictured(start, '', rules);
    return pictured(start, `@${this.functions} ${mask.join('')}`, rules);
  }

  /** The value that has been typed. Reading it throws if the text is not a value of the right type. */
  get value(): Tagged {
    const { start, text, rules } = this;
    if (!this.isChanged) return start;
    if (start.type === 'L') return /[TY]/i.test(text) || text === this.yesLetter ? TRUE : FALSE;
    if (start.type === 'N') return this.number();
    if (start.type === 'C') {
      const kept = this.functions.includes('R')
        ? this.characters.filter((_, index) => this.isPlace(index))
        : this.characters;
      return { type: 'C', value: (kept.join('') + this.tail).padEnd(asText(start).length) };
    }
    const value =
      start.type === 'D' ? leadingDate(text, rules).date : parseDateTime(text.replace(/[ :]+$/, ''), rules);
    if (value !== BLANK_DATE || !/\d/.test(text)) return { type: start.type, value };
    const pattern = datePattern(rules).replace('YYYY', rules.century ? 'YYYY' : 'YY');
    throw new UserError(`${text.trim()} is not a date. Type it as ${pattern}.`);
  }

  /** Types a character at the caret. Gives false if it does not belong there. */
  type(typed: string): boolean {
    const isTaken = this.start.type === 'N' ? this.typeDigit(typed) : this.typeCharacter(typed);
    this.isChanged ||= isTaken;
    return isTaken;
  }

  /** Moves the caret one place on or back. Gives false if it can go no further. */
  move(direction: number): boolean {
    const place = this.start.type === 'N' ? undefined : this.placeFrom(this.caret + direction, direction);
    this.caret = place ?? this.caret;
    this.isFull = false;
    this.clearsFirst &&= this.start.type === 'N';
    return place !== undefined;
  }

  moveToEdge(direction: number): void {
    const last = this.characters.findLastIndex(
      (character, index) => character !== ' ' && this.isPlace(index),
    );
    if (this.start.type === 'N') return;
    this.caret = this.placeFrom(direction > 0 ? last + 1 : 0, 1) ?? last;
    this.isFull = this.clearsFirst = false;
  }

  backspace(): void {
    if (this.start.type === 'N') return this.setDigits(this.text.trim().slice(0, -1));
    if (this.isFull || this.move(-1)) this.delete();
  }

  delete(): void {
    if (this.start.type === 'N') return this.setDigits('');
    const run = this.runFromCaret();
    this.characters.splice(
      this.caret,
      run,
      ...this.characters.slice(this.caret + 1, this.caret + run),
      ...(run > 0 ? [' '] : []),
    );
    this.edited(this.caret);
  }

  clear(): void {
    if (this.start.type === 'N') return this.setDigits('');
    this.characters = this.mask.map((place, index) => (this.isPlace(index) ? ' ' : place));
    this.tail = '';
    this.edited(this.placeFrom(0, 1) ?? 0);
  }

  private edited(caret: number): void {
    this.caret = caret;
    this.isChanged = true;
    this.isFull = this.clearsFirst = false;
  }

  private maskFor(template: string, width: number): string {
    const { start, rules, functions } = this;
    if (start.type === 'L') return /Y/i.test(template + functions) ? 'Y' : 'L';
    if (start.type === 'C') return template || 'X'.repeat(Math.max(width, [...asText(start)].length));
    if (start.type !== 'N')
      return dateText(BLANK_DATE, rules).replaceAll(' ', '9') + (start.type === 'T' ? ' 99:99:99' : '');
    const decimals = decimalsOf(start, rules);
    const fraction = decimals > 0 ? `.${'9'.repeat(decimals)}` : '';
    return template || '9'.repeat(Math.max(1, columnsFor(start, rules) - fraction.length)) + fraction;
  }

  private isPlace(index: number): boolean {
    return this.start.type === 'N' || Object.hasOwn(PLACES, this.mask[index]?.toUpperCase() ?? '');
  }

  private placeFrom(from: number, direction: number): number | undefined {
    for (let index = from; index >= 0 && index < this.mask.length; index += direction)
      if (this.isPlace(index)) return index;
    return undefined;
  }

  /** Counts the places from the caret up to the next fixed character. */
  private runFromCaret(): number {
    const end = this.mask.findIndex((_, index) => index >= this.caret && !this.isPlace(index));
    return (end < 0 ? this.mask.length : end) - this.caret;
  }

  /** Puts an accent that comes as a key of its own on the letter before the caret. False if they make no letter. */
  private addAccent(typed: string): boolean {
    const last = this.isFull ? this.caret : this.placeFrom(this.caret - 1, -1);
    const joined = last === undefined ? undefined : joinedCharacter(this.characters[last], typed);
    if (joined) this.characters[last!] = joined;
    return joined !== undefined;
  }

  private typeCharacter(typed: string): boolean {
    if (this.addAccent(typed)) return true;
    const { mask, functions } = this;
    const caret = this.clearsFirst ? (this.placeFrom(0, 1) ?? 0) : this.caret;
    const place = mask[caret]?.toUpperCase() ?? '';
    const isLetters = functions.includes('A') && place === 'X';
    const isYes = (place === 'Y' || place === 'L') && upper(typed) === this.yesLetter;
    if (!isYes && !PLACES[isLetters ? 'A' : place]?.test(typed) && !(typed === ' ' && place === '9'))
      return this.skipTo(typed);
    // One more character must not write over the last in silence.
    if (this.isFull && mask.length > 1) return false;
    if (this.clearsFirst) this.clear();
    const character = '!LY'.includes(place) || functions.includes('!') ? upper(typed) : typed;
    const run = this.isInserting ? this.runFromCaret() : 1;
    if (run > 1 && this.characters[caret + run - 1] !== ' ') return false;
    this.characters.splice(caret, run, character, ...this.characters.slice(caret, caret + run - 1));
    this.isFull = !this.move(1);
    return true;
  }

  /** Moves the caret past a fixed character that was typed, such as the slash of a date. */
  private skipTo(typed: string): boolean {
    const fixed = this.mask.findIndex(
      (place, index) => place === typed && !this.isPlace(index) && index >= this.caret - 1,
    );
    if (fixed < 0) return false;
    if (fixed >= this.caret && this.start.type !== 'C') this.characters.fill(' ', this.caret, fixed);
    this.caret = this.placeFrom(Math.max(fixed, this.caret), 1) ?? this.caret;
    return true;
  }

  private get digitCounts(): [whole: number, decimals: number] {
    const [whole = '', fraction = ''] = this.mask.join('').split('.');
    return [whole, fraction].map((part) => part.replace(/[^9#$*]/g, '').length) as [number, number];
  }

  private typeDigit(typed: string): boolean {
    const [most, decimals] = this.digitCounts;
    const { point } = this.rules;
    const before = this.clearsFirst ? '' : this.text.trim();
    const isPoint = typed === '.' || typed === point;
    if (isPoint && before.endsWith(point)) return true;
    const joined = before + (isPoint ? point : typed);
    const [whole = '', fraction, more] = joined.split(point);
    const fits =
      /^-?\d*$/.test(whole) &&
      whole.length <= most &&
      more === undefined &&
      (fraction === undefined || (decimals > 0 && /^\d*$/.test(fraction) && fraction.length <= decimals));
    if (!fits) return false;
    this.setDigits(joined + (decimals > 0 && fraction === undefined && whole.length === most ? point : ''));
    this.isFull = decimals > 0 ? fraction?.length === decimals : whole.length === most;
    return true;
  }

  private setDigits(text: string): void {
    const digits = text.replaceAll(separatorOf(this.rules), '').replace(/[^\d.,-]/g, '');
    this.characters = [...digits.padEnd(this.mask.length)];
    this.edited(Math.min(digits.length, this.mask.length - 1));
  }

  private number(): Tagged {
    const exact = parseDecimal(this.text.trim().replace(',', '.')) ?? decimalOf(0);
    return {
      type: 'N',
      value: decimalNumber(exact),
      decimals: this.digitCounts[1],
      columns: this.start.columns,
      exact,
    };
  }
}
