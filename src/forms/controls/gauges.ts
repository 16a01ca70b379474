// This file has the controls for a number within a range: the progress bar, the slider and the scroll bar.
import type { Steps } from '../../language/steps.ts';
import { asNumber, datumOf } from '../../language/values/datum.ts';
import type { Canvas, Rectangle, Size } from '../../widgets/canvas.ts';
import { drawProgressBar, drawTrack } from '../../widgets/gauge.ts';
import { oneRow, type Host, type Shape } from '../control.ts';
import type { KeyAction, KeyActions } from '../part.ts';
import { LinkedControl } from './linked-control.ts';

abstract class Gauge extends LinkedControl {
  constructor(baseClassName: string, host: Host) {
    super(baseClassName, host);
    this.own = datumOf(0);
  }

  override get usualSize(): Size {
    return this.flag('vertical') ? { width: 1, height: 6 } : { width: 20, height: 1 };
  }

  /** An unlinked value is read without a refresh, so that a busy program's progress shows at once. */
  protected get amount(): number {
    const value = this.link ? this.shown : this.own;
    return value?.type === 'N' ? asNumber(value) : 0;
  }

  protected get share(): number {
    return (this.amount - this.number('rangeMin')) / (this.number('rangeMax') - this.number('rangeMin'));
  }
}

/** Implements PROGRESS. */
export class Progress extends Gauge {
  override readonly takesFocus = false;

  shape(): Shape {
    return oneRow(8);
  }

  draw(canvas: Canvas, area: Rectangle): void {
    drawProgressBar(canvas, area, this.share, 'normal');
  }
}

/**
 * Implements SLIDER and the scroll bars, which differ only in looks. A slider also shows its number, since it has no
 * tick marks.
 */
export class Slider extends Gauge {
  shape(): Shape {
    return this.flag('vertical') ? { least: { width: 1, height: 3 } } : oneRow(4 + this.digits);
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const isBar = this.baseClassName !== 'SLIDER';
    if (this.flag('vertical'))
      return drawTrack(canvas, { ...area, width: 1 }, this.share, isBar ? '▲░▼' : '┬│┴', this.style);
    const width = area.width - this.digits;
    drawTrack(canvas, { ...area, width }, this.share, isBar ? '◄░►' : '├─┤', this.style);
    if (!isBar) canvas.write(area.x + width + 1, area.y, String(this.amount), 'normal', this.digits - 1);
  }

  override actions(): KeyActions {
    const by = (amount: number): KeyAction => ({ run: () => this.slide(amount) });
    const page = Math.ceil((this.number('rangeMax') - this.number('rangeMin')) / 10);
    return {
      ...(this.flag('vertical')
        ? { 'move.up': by(-1), 'move.down': by(1) }
        : { 'move.left': by(-1), 'move.right': by(1) }),
      'move.pageup': by(-page),
      'move.pagedown': by(page),
      'move.start': by(-Infinity),
      'move.end': by(Infinity),
    };
  }

  private get digits(): number {
    const ends = ['rangeMin', 'rangeMax'].map((name) => String(this.number(name)).length);
    return this.baseClassName === 'SLIDER' ? 1 + Math.max(...ends) : 0;
  }

  private *slide(by: number): Steps {
    const value = Math.max(this.number('rangeMin'), Math.min(this.number('rangeMax'), this.amount + by));
    if (value !== this.amount) yield* this.choose(datumOf(value));
  }
}
