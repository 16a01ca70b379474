import { counted } from '../../base/wording.ts';
import { UNKNOWN_TYPE } from '../../data/field-types/text.ts';
import { textLengthOf, type Field, type Storable } from '../../data/field.ts';
import { whyFixed } from '../../engine/changes/assignment.ts';
import { NULL_TEXT } from '../../engine/changes/record-texts.ts';
import { storableOf } from '../../engine/changes/typed-entry.ts';
import type { Rules } from '../../query/rules.ts';
import { datePattern } from '../../query/values/dates.ts';
import type { Template } from '../../query/values/template.ts';
import { LineEditor } from '../../widgets/line-editor.ts';
import { widthOf } from '../../widgets/text-width.ts';

const WIDTHS = { D: 10, T: 19, L: 1, N: 20, memo: 60 };

/** Returns the cells needed to type a field's value. `length` counts for text and for numbers stored as text. */
export function typedWidthOf({ kind, type }: Field, length: number): number {
  if (kind.isMemo) return WIDTHS.memo;
  return kind.valueType === 'C' || 'NF'.includes(type) ? length : WIDTHS[kind.valueType];
}

/** Returns the reason why the user cannot type in a field, or undefined if they can. */
export function whyNotTyped(field: Field): string | undefined {
  if (field.kind === UNKNOWN_TYPE) return `${field.label} is of an unknown type, and cannot be changed.`;
  return field.kind.isBinary ? `${field.label} holds bytes, which cannot be typed.` : whyFixed(field);
}

/** Holds one field of a record while it is being typed. */
export class FieldEntry {
  line: LineEditor;
  isNull: boolean;
  /** This is a memo's text, which is edited in a window of its own. */
  memo: string;
  private readonly start: string | null;

  /** `stored` is the value as it is shown, or null for NULL. `template` is the field's picture. */
  constructor(
    readonly field: Field,
    stored: string | null,
    private readonly rules: Rules,
    readonly template: Template | undefined,
  ) {
    const text = this.mask?.shown(stored ?? '') ?? stored ?? '';
    this.isNull = stored === null;
    this.memo = field.kind.isMemo ? text : '';
    this.line = new LineEditor(field.kind.isMemo ? '' : text);
    this.start = this.isNull ? null : text;
  }

  get text(): string {
    return this.field.kind.isMemo ? this.memo : this.line.text;
  }

  get shown(): string {
    return this.isNull ? NULL_TEXT : this.text;
  }

  get isChanged(): boolean {
    return (this.isNull ? null : this.text) !== this.start;
  }

  /** Returns the width to draw the entry in, with room for the caret. */
  get width(): number {
    const own = typedWidthOf(this.field, textLengthOf(this.field));
    if (this.field.kind.isMemo) return own;
    return (
      Math.max(own, this.mask?.places.length ?? 0, widthOf(this.text), this.isNull ? NULL_TEXT.length : 0) + 1
    );
  }

  /** Returns a line that says what may be typed. */
  get advice(): string {
    const { kind, decimals } = this.field;
    const length = textLengthOf(this.field);
    const format = this.template ? `, in the form ${this.template.picture}` : '';
    const advice = {
      C: kind.isMemo ? 'A memo, of any length' : `Text of up to ${counted(length, 'character')}${format}`,
      N:
        (decimals > 0
          ? `A number with up to ${counted(decimals, 'decimal')}`
          : kind.title === 'double'
            ? 'A number'
            : 'A whole number') + format,
      D: `A date as ${datePattern(this.rules)}, or today`,
      T: `A date and a time as ${datePattern(this.rules)} HH:MM:SS`,
      L: 'Y or N; a blank for neither',
    };
    return whyNotTyped(this.field) ?? advice[kind.valueType];
  }

  private get mask(): Template | undefined {
    return this.field.kind.valueType === 'C' && !this.field.kind.isMemo ? this.template : undefined;
  }

  type(text: string): void {
    const { line, mask } = this;
    this.isNull = false;
    if (this.field.kind.valueType === 'L' && /^[ ynft]$/i.test(text))
      return void (this.line = new LineEditor(/[yt]/i.test(text) ? 'Y' : text === ' ' ? '' : 'N'));
    line.insert(text);
    if (mask && line.isAtEnd) line.set(mask.completed(line.text));
  }

  /** Puts text on the line as if it were the stored value, so that the first character typed replaces it. */
  propose(text: string): void {
    this.isNull = false;
    this.line = new LineEditor(text);
  }

  switchNull(): void {
    const wasNull = this.isNull;
    this.propose('');
    [this.isNull, this.memo] = [!wasNull, ''];
  }

  /** Returns the value to store. Throws if the text is not a value of the field's type. */
  value(): Storable {
    const { text, mask } = this;
    return this.isNull
      ? null
      : storableOf(mask ? mask.stored(mask.completed(text)) : text, this.field.kind.valueType, this.rules);
  }
}
