// This file has the push buttons, check boxes and radio buttons.
import { isSameDatum } from '../../language/rowsets/row-field.ts';
import type { Steps } from '../../language/steps.ts';
import { datumOf, FALSE, isTrue, TRUE, type Datum } from '../../language/values/datum.ts';
import type { Canvas, Rectangle, Size } from '../../widgets/canvas.ts';
import { captionOf, drawButton, drawChoice, hotLetterOf, type Caption } from '../../widgets/caption.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { Control, oneRow, stepsOf, type Host, type Shape } from '../control.ts';
import { captionText, nameOfPart, type KeyAction, type KeyActions } from '../part.ts';
import { LinkedControl } from './linked-control.ts';

/** These signs stand for the pictures that dBASE has for moving through rows. */
const PICTURES: Readonly<Record<string, string>> = { '#100': '>', '#104': '<' };

/** Implements PUSHBUTTON. */
export class PushButton extends Control {
  /** A button with speedBar takes the focus too, since only a mouse could reach it otherwise. */
  override readonly takesFocus = true;

  override get usualSize(): Size {
    return { width: widthOf(this.caption.text) + 4, height: 1 };
  }

  /** A button that has only a picture is named after the picture, or else after its tip. */
  private get caption(): Caption {
    const picture = /#\d+$|[a-z]+(?=(\.\w+)?\s*$)/i.exec(this.text('upBitmap'))?.[0] ?? '';
    const word =
      PICTURES[picture] ??
      (/^[a-z]/i.test(picture)
        ? picture.charAt(0).toUpperCase() + picture.slice(1).toLowerCase()
        : undefined);
    return captionOf(
      captionText(this, this.host.machine).trim() || (word ?? this.text('speedTip')) || nameOfPart(this),
    );
  }

  shape(): Shape {
    return oneRow(widthOf(this.caption.text) + 2);
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const isDown = this.flag('toggle') && this.flag('value');
    const caption = this.isEnabled ? this.caption : { text: this.caption.text };
    const brackets = !this.isEnabled ? '--' : isDown ? '**' : this.flag('default') ? '<>' : '[]';
    drawButton(canvas, area, caption, this.style, brackets);
  }

  override actions(): KeyActions {
    return { 'dialog.accept': { run: () => this.click(), hint: 'Press' } };
  }

  override enterText(text: string): void | Steps {
    if (text === ' ') return this.click();
  }

  override hotAction(letter: string): (() => Steps) | undefined {
    return letter === hotLetterOf(this.caption) ? () => this.click() : undefined;
  }

  *click(): Steps {
    if (this.flag('toggle')) this.put({ value: !this.flag('value') });
    yield* this.fire('onClick');
    if (this.host.isOpen) yield* this.host.fire('onSelection', this.get('ID'));
  }
}

abstract class Choice extends LinkedControl {
  constructor(baseClassName: string, host: Host) {
    super(baseClassName, host);
    this.own = FALSE;
  }

  override get usualSize(): Size {
    return { width: this.shape().least.width, height: 1 };
  }

  protected get caption(): Caption {
    return captionOf(captionText(this, this.host.machine));
  }

  protected abstract get mark(): string;

  shape(): Shape {
    return { ...oneRow(widthOf(this.caption.text) + 4), isFlushLeft: !this.flag('textLeft') };
  }

  draw(canvas: Canvas, area: Rectangle): void {
    drawChoice(canvas, area, this.mark, this.caption, this.style, this.flag('textLeft'));
  }

  override enterText(text: string): void | Steps {
    if (text === ' ') return this.press();
  }

  override hotAction(letter: string): (() => Steps) | undefined {
    return letter === hotLetterOf(this.caption) ? () => this.reach() : undefined;
  }

  protected *reach(): Steps {
    yield* this.host.focusOn(this);
    if (this.hasFocus) yield* this.press();
  }

  protected abstract press(): Steps;
}

/** Implements CHECKBOX. */
export class CheckBox extends Choice {
  protected get mark(): string {
    return this.shown?.value === true ? '[X]' : '[ ]';
  }

  protected press(): Steps {
    return this.choose(datumOf(this.stored?.value !== true));
  }
}

/** Implements RADIOBUTTON. A button that is linked to a text field is on while the field holds its caption. */
export class RadioButton extends Choice {
  private isShownOn = false;

  /**
   * Returns the buttons of this group. A group starts at a button whose `group` is true, or that follows another
   * kind of control.
   */
  get group(): RadioButton[] {
    const groups: RadioButton[][] = [];
    let isBroken = true;
    for (const one of this.siblings) {
      if (one instanceof RadioButton && (isBroken || one.flag('group'))) groups.push([]);
      if (one instanceof RadioButton) groups.at(-1)!.push(one);
      if (one.takesFocus) isBroken = !(one instanceof RadioButton);
    }
    return groups.find((group) => group.includes(this)) ?? [this];
  }

  get isOn(): boolean {
    const { stored, link } = this;
    return link && stored?.type !== 'L' ? isSameDatum(stored, this.held) : stored?.value === true;
  }

  protected override get present(): Datum {
    return datumOf(this.isOn);
  }

  protected get mark(): string {
    return this.isShownOn ? '(*)' : '( )';
  }

  private get held(): Datum {
    return this.link && this.stored?.type !== 'L' ? datumOf(this.caption.text) : TRUE;
  }

  override *refresh(): Steps {
    yield* stepsOf(super.refresh());
    this.isShownOn = this.isOn;
  }

  override actions(): KeyActions {
    const step = (by: number): KeyAction => ({
      run: () => {
        const group = this.group.filter((one) => one.isEnabled && one.flag('visible'));
        return group.at((group.indexOf(this) + by) % group.length)!.reach();
      },
    });
    return { 'move.up': step(-1), 'move.left': step(-1), 'move.down': step(1), 'move.right': step(1) };
  }

  protected override *assign(value: Datum): Steps {
    if (isTrue(value)) yield* this.switchOthersOff();
    if (isTrue(value) || !this.link || this.stored?.type === 'L')
      yield* super.assign(isTrue(value) ? this.held : FALSE);
  }

  /** Switches the button on. As in dBASE, the button that goes off gets onChange too. */
  protected *press(): Steps {
    if (this.isOn) return;
    const before = this.group.filter(({ isOn }) => isOn);
    yield* stepsOf(this.link?.begin());
    yield* this.assign(TRUE);
    for (const one of [...before, this]) yield* one.fire('onChange');
  }

  private *switchOthersOff(): Steps {
    for (const one of this.group) if (one !== this && one.stored?.value === true) yield* one.assign(FALSE);
  }
}
