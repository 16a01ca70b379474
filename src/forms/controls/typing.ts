// A value is typed either freely on a line, or position by position under a picture. This file has both ways.
import { decimalNumber, decimalText, tidied, type Decimal } from '../../base/decimal.ts';
import { trimBlanks } from '../../base/value.ts';
import { counted } from '../../base/wording.ts';
import { BLANK } from '../../data/field.ts';
import { storableOf } from '../../engine/changes/typed-entry.ts';
import { editEntry } from '../../language/console/entry-keys.ts';
import { MaskedEntry } from '../../language/console/masked-entry.ts';
import { asText, datumOf, plainText, type Datum } from '../../language/values/datum.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { parsePicture } from '../../query/values/picture.ts';
import { upper } from '../../query/values/text.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import type { Handlers } from '../../widgets/layer.ts';
import { LineEditor } from '../../widgets/line-editor.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import { Refusal } from '../part.ts';

/** Holds a value while the user types it. */
export interface Typing {
  readonly text: string;
  /** This is the position of the caret, counted from 0. */
  readonly position: number;
  readonly isChanged: boolean;
  /** Reading this throws if the typed text is not a valid value. NULL stands for a blank number. */
  readonly value: Datum;
  /** Types a character. Returns the reason if the character is refused. */
  type(character: string): string | undefined;
  /** These are the editing keys, by action id. */
  handlers(): Handlers;
  drawIn(canvas: Canvas, area: Rectangle): void;
}

/** Holds the limits and settings under which a value is typed. */
export interface TypingRules {
  readonly picture: string;
  readonly rules: Rules;
  /** This is the most characters that a text may have. */
  readonly length: number;
  /** This is the most decimals that a number may have. */
  readonly decimals: number | undefined;
  /** If this is true, the first character typed replaces the whole value. */
  readonly replaces: boolean;
}

const FULL = 'This field is full.';

class FreeTyping extends LineEditor implements Typing {
  private readonly before: string;

  constructor(
    private readonly start: Tagged,
    private readonly options: TypingRules,
  ) {
    super(
      start.type === 'C'
        ? trimBlanks(asText(start))
        : plainText(start, options.rules).replace('.', options.rules.point),
    );
    this.before = this.text;
    if (!options.replaces && start.type === 'C') this.moveTo(0);
  }

  get isChanged(): boolean {
    return this.text !== this.before;
  }

  get value(): Datum {
    const { start, text, options } = this;
    if (!this.isChanged) return start;
    if (start.type === 'C') return datumOf(text);
    const typed = storableOf(text, 'N', options.rules);
    if (typed === BLANK) return null;
    const exact = tidied(typed as Decimal);
    const decimals = decimalText(exact).split('.')[1]?.length ?? 0;
    if (decimals > (options.decimals ?? Infinity))
      throw new Refusal(
        `This field keeps ${options.decimals === 0 ? 'no decimals' : `only ${counted(options.decimals!, 'decimal')}`}. Round the number yourself.`,
      );
    return {
      type: 'N',
      value: decimalNumber(exact),
      decimals: Math.max(decimals, start.decimals ?? 0),
      exact,
    };
  }

  type(character: string): string | undefined {
    const { start, options } = this;
    const { functions } = parsePicture(options.picture);
    if (start.type === 'C' && [...this.with(character)].length > options.length) return FULL;
    if (functions.includes('A') && !/[\p{L}\p{M} ]/u.test(character)) return 'This field takes only letters.';
    return void this.insert(functions.includes('!') ? upper(character) : character);
  }

  drawIn(canvas: Canvas, area: Rectangle): void {
    // A text that just fills the field is shown whole, with the cursor after it.
    if (widthOf(this.text) !== area.width) return this.draw(canvas, area, area.width, 'selected');
    canvas.write(area.x, area.y, this.text, 'selected');
    canvas.cursor = { x: area.x + widthOf([...this.text].slice(0, this.position).join('')), y: area.y };
  }
}

const MASKED_EDITS = {
  'move.left': 'Left', 'move.right': 'Right', 'move.start': 'Home', 'move.end': 'End',
  'text.backspace': 'Backspace', 'text.delete': 'Delete', 'text.clear': 'Ctrl+U',
}; // prettier-ignore

class MaskedTyping implements Typing {
  private readonly entry: MaskedEntry;

  constructor(
    start: Tagged,
    private readonly options: TypingRules,
  ) {
    this.entry = new MaskedEntry(start, options.picture, options.rules);
    this.entry.clearsFirst ||= options.replaces;
  }

  get text(): string {
    return this.entry.text;
  }

  get position(): number {
    return this.entry.caret;
  }

  get isChanged(): boolean {
    return this.entry.isChanged;
  }

  /** A text with no position filled is blank, and does not keep the picture's literal characters. */
  get value(): Datum {
    const { value, isBlank } = this.entry;
    return value.type === 'C' && isBlank && this.isChanged ? datumOf('') : value;
  }

  handlers(): Handlers {
    return Object.fromEntries(
      Object.entries(MASKED_EDITS).map(([id, key]) => [id, { run: () => editEntry(this.entry, { key }) }]),
    );
  }

  type(character: string): string | undefined {
    const { entry, options } = this;
    if (entry.type(character)) return undefined;
    const format = parsePicture(options.picture).template;
    return entry.isFull
      ? FULL
      : `${character} does not belong here${format === '' ? '' : `. The form is ${format}`}.`;
  }

  drawIn(canvas: Canvas, { x, y, width }: Rectangle): void {
    const hidden = Math.max(0, this.position - width + 1);
    const characters = [...this.text].slice(hidden, hidden + width);
    canvas.write(x, y, fitted(characters.join(''), width), 'selected');
    canvas.cursor = { x: x + widthOf(characters.slice(0, this.position - hidden).join('')), y };
  }
}

/** Starts the typing of a value: freely for text or a number with no template, and otherwise under its picture. */
export function typingOf(start: Tagged, options: TypingRules): Typing {
  const isFree = (start.type === 'C' || start.type === 'N') && parsePicture(options.picture).template === '';
  return new (isFree ? FreeTyping : MaskedTyping)(start, options);
}
