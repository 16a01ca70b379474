import { attempt, UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { joinedPicture } from '../../language/commands/printing.ts';
import { isSameDatum } from '../../language/rowsets/row-field.ts';
import type { Steps } from '../../language/steps.ts';
import { asTagged, asWhole, datumOf, type Datum } from '../../language/values/datum.ts';
import { isEmptyValue } from '../../query/functions/tests.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { parsePicture, pictured } from '../../query/values/picture.ts';
import type { Canvas, Rectangle, Size } from '../../widgets/canvas.ts';
import { mapHandlers } from '../../widgets/layer.ts';
import { fitted, printable, widthOf } from '../../widgets/text-width.ts';
import { oneRow, stepsOf, type Host, type Shape } from '../control.ts';
import { Refusal, type KeyActions } from '../part.ts';
import { TypedControl } from './typed-control.ts';
import { typingOf, type Typing } from './typing.ts';

const USUAL_WIDTH = 20;
const BACKSPACE = 8;

/** Implements ENTRYFIELD, in which one value is typed. */
export class EntryField extends TypedControl {
  private pending:
    { readonly typing: Typing; readonly seen: Datum; readonly stamp: string | undefined } | undefined;
  private isChecking = false;

  constructor(baseClassName: string, host: Host) {
    super(baseClassName, host);
    this.own = datumOf('');
  }

  override get usualSize(): Size {
    return { width: Math.min(this.neededWidth ?? USUAL_WIDTH, 2 * USUAL_WIDTH), height: 1 };
  }

  override get isTyping(): boolean {
    return this.pending?.typing.isChanged ?? false;
  }

  get picture(): string {
    return this.text('function')
      ? joinedPicture(this.text('function'), this.text('picture'))
      : this.text('picture');
  }

  protected override get present(): Datum {
    const typed = this.isTyping ? attempt(() => this.pending!.typing.value) : this.stored;
    return typed instanceof UserError ? this.stored : (typed ?? (this.isTyping ? datumOf(0) : null));
  }

  /**
   * Returns the typing under way. It starts afresh if the row has changed, or if the value has and nothing was
   * typed.
   */
  protected get typing(): Typing {
    const stamp = this.link?.stamp;
    const { pending } = this;
    if (
      pending &&
      pending.stamp === stamp &&
      (pending.typing.isChanged || isSameDatum(pending.seen, this.shown))
    )
      return pending.typing;
    const field = this.link?.field;
    const typing = typingOf(this.startingValue, {
      picture: this.picture,
      rules: { ...this.host.machine.settings, century: true },
      length: Math.min(
        this.number('maxLength') || Infinity,
        field && !field.kind.isMemo ? field.length : Infinity,
      ),
      decimals: field && field.kind.title !== 'double' ? field.decimals : undefined,
      replaces: this.flag('selectAll'),
    });
    this.pending = { typing, seen: this.shown, stamp };
    return typing;
  }

  /** Returns the signs drawn at the right end, such as the arrow of a combo box. */
  protected get marks(): string {
    return '';
  }

  private get startingValue(): Tagged {
    const { shown } = this;
    const type = this.link?.field?.kind.valueType ?? 'C';
    return shown && shown.type !== 'O'
      ? shown
      : { type, value: type === 'C' ? '' : type === 'L' ? false : 0 };
  }

  /** Returns the width that the longest value needs, or undefined for text with no limit. */
  private get neededWidth(): number | undefined {
    const { shown, picture, link } = this;
    const isFixed =
      parsePicture(picture).template !== '' || (shown && shown.type !== 'C' && shown.type !== 'N');
    const length = link?.field && !link.field.kind.isMemo ? link.field.length : undefined;
    const width = isFixed
      ? widthOf(pictured(this.startingValue, picture, { ...this.host.machine.settings, century: true }))
      : length;
    return width === undefined
      ? undefined
      : Math.max(width, shown?.type === 'N' ? widthOf(this.shownText) : 0) + this.marks.length;
  }

  private get shownText(): string {
    const { shown, picture, rowset } = this;
    const isPastEnd = rowset?.isOpen && rowset.isAtEnd && !rowset.sought;
    return isPastEnd ? '' : valueText(shown, picture, this.host.machine.settings);
  }

  shape(): Shape {
    const { shown, neededWidth, box } = this;
    const mayScroll = shown?.type === 'C' && parsePicture(this.picture).template === '';
    const whole =
      shown?.type === 'N' && parsePicture(this.picture).template === ''
        ? widthOf(this.shownText) + this.marks.length
        : (neededWidth ?? 0);
    return oneRow(
      Math.max(
        1 + this.marks.length,
        Math.min(neededWidth ?? Infinity, Math.floor(box.width)),
        mayScroll ? 0 : whole,
      ),
    );
  }

  draw(canvas: Canvas, whole: Rectangle, isActive = this.hasFocus): void {
    const area = { ...whole, width: whole.width - this.marks.length };
    const style = isActive ? 'selected' : this.isEnabled ? 'field' : 'normal';
    canvas.write(area.x + area.width, area.y, this.marks, isActive ? 'heading' : 'normal');
    if (isActive && this.pending) return this.pending.typing.drawIn(canvas, area);
    const text = this.isTyping ? this.pending!.typing.text : this.shownText;
    canvas.write(area.x, area.y, fitted(text, area.width), style);
  }

  override *refresh(isActive = this.hasFocus): Steps {
    yield* stepsOf(super.refresh());
    if (isActive || this.isTyping) void this.typing;
    else this.pending = undefined;
  }

  override actions(): KeyActions {
    return mapHandlers(this.pending?.typing.handlers() ?? {}, (_, id) => () => this.edit(id));
  }

  override *enterText(text: string, isPasted: boolean): Steps {
    yield* this.begin();
    for (const typed of printable(text)) {
      const character = yield* this.afterKeyEvent(typed.codePointAt(0)!);
      const refusal = character === undefined ? undefined : this.typing.type(character);
      if (refusal && isPasted) throw new Refusal(`${refusal} The rest of the text is left out.`);
      if (refusal) this.host.screen.notify(refusal);
      else if (character !== undefined) yield* this.typed(character.codePointAt(0)!);
    }
  }

  override *commit(isLeaving: boolean): Steps {
    if (this.isChecking) return;
    this.isChecking = true;
    try {
      yield* this.check(isLeaving);
    } finally {
      this.isChecking = false;
    }
    if (!this.isTyping) return;
    const { typing, seen } = this.pending!;
    yield* this.store(this.link ? this.accepted(typing.value) : this.accepted(this.present), seen);
    this.revert();
    yield* this.fire('onChange');
  }

  override revert(): void {
    this.pending = undefined;
  }

  protected get isFixed(): boolean {
    return this.flag('readOnly');
  }

  /** A number is copied without its picture, so that it can be typed into another field. */
  protected get textToCopy(): string {
    const { present, picture, host } = this;
    return valueText(present, present?.type === 'N' ? '' : picture, host.machine.settings);
  }

  /** A line that was copied in an editor loses its end here. */
  protected override get textToPaste(): string {
    return super.textToPaste.replace(/\n$/, '');
  }

  protected removeCopied(): Steps {
    return this.edit('text.clear');
  }

  /** Returns the value to store, or throws if the control cannot take it. */
  protected accepted(value: Datum): Datum {
    return value;
  }

  protected *typed(code: number): Steps {
    yield* this.fire('onKey', code, this.typing.position, false, false);
  }

  /** Prepares for a change. That may add a row, so the value is read again for the typing to start from. */
  protected *begin(): Steps {
    if (this.flag('readOnly')) throw new Refusal('This can only be read.');
    if (!this.isTyping) yield* stepsOf(this.link?.begin());
    this.shown = this.stored;
  }

  private *edit(id: string): Steps {
    const isChange = id.startsWith('text.');
    if (isChange) yield* this.begin();
    if (id === 'text.backspace' && (yield* this.afterKeyEvent(BACKSPACE)) === undefined) return;
    this.typing.handlers()[id]!.run();
    if (isChange) yield* this.typed(BACKSPACE);
  }

  /** Fires the `key` event, and returns the character to type. The event may drop it or give another. */
  private *afterKeyEvent(code: number): Steps<string | undefined> {
    const answer = yield* this.fire('key', code, this.typing.position + 1, false, false);
    if (answer?.value === false || answer?.value === 0) return undefined;
    const wanted = answer?.type === 'N' ? asWhole(answer) : code;
    return String.fromCodePoint(wanted > 0 && wanted <= 0x10ffff ? wanted : code);
  }

  private *check(isLeaving: boolean): Steps {
    const { isTyping, rowset } = this;
    const value = isTyping ? this.accepted(this.pending!.typing.value) : this.stored;
    const isAsked = isTyping || (isLeaving && (!rowset || rowset.isChanging));
    if (isAsked && this.flag('required') && (value === null || isBlank(asTagged(value))))
      throw new Refusal('A value is required here.');
    if ((isTyping || (isLeaving && this.flag('validRequired'))) && !(yield* this.allows('valid')))
      throw new Refusal(
        this.text('validErrorMsg') || this.text('validErrMsg') || 'That is not a valid entry here.',
      );
  }
}

/** Zero and false are values, so they are not blank. */
function isBlank({ type, value }: Tagged): boolean {
  return type !== 'N' && type !== 'L' && isEmptyValue(value);
}

/** Returns a value as a control shows it while the user is not typing in it. */
export function valueText(value: Datum, picture: string, settings: Rules): string {
  if (value === null || value.type === 'O' || isBlank(value)) return '';
  if (value.type === 'L' && picture === '') return value.value ? 'Y' : 'N';
  const text = pictured(value, picture, { ...settings, century: true });
  if (value.type !== 'N') return trimBlanks(text);
  if (picture === '') return text.replace('.', settings.point);
  return parsePicture(picture).template === '' ? text.trim() : text;
}
