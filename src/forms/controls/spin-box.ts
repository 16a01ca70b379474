import { BLANK_DATE, dayOf, now } from '../../base/calendar.ts';
import { withoutNoise } from '../../base/decimal.ts';
import { rangeFault } from '../../language/console/entry-keys.ts';
import type { Steps } from '../../language/steps.ts';
import { asTagged, datumOf, type Datum } from '../../language/values/datum.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Size } from '../../widgets/canvas.ts';
import type { Host } from '../control.ts';
import { Refusal, type KeyActions } from '../part.ts';
import { EntryField } from './entry-field.ts';

/** Implements SPINBOX, for a number or a date that Up and Down step. */
export class SpinBox extends EntryField {
  constructor(baseClassName: string, host: Host) {
    super(baseClassName, host);
    this.own = datumOf(1);
  }

  override get usualSize(): Size {
    return { width: this.link || this.picture ? super.usualSize.width : 12, height: 1 };
  }

  protected override get marks(): string {
    return '▲▼';
  }

  override actions(): KeyActions {
    return {
      ...(!this.flag('spinOnly') && super.actions()),
      'move.up': { run: () => this.spin(1), hint: 'More' },
      'move.down': { run: () => this.spin(-1), hint: 'Less' },
    };
  }

  override *enterText(text: string, isPasted: boolean): Steps {
    if (this.flag('spinOnly')) throw new Refusal('Change this with Up and Down.');
    yield* super.enterText(text, isPasted);
  }

  protected override get isFixed(): boolean {
    return super.isFixed || this.flag('spinOnly');
  }

  protected override accepted(value: Datum): Datum {
    const [least, most] = this.range;
    const fault = value && rangeFault([least, most], asTagged(value), this.host.machine.settings);
    if (fault) throw new Refusal(fault);
    return value;
  }

  /**
   * Returns the least and greatest values. As in dBASE they count only with rangeRequired, since form designers
   * write a range for every spin box.
   */
  private get range(): (Tagged | undefined)[] {
    return ['RANGEMIN', 'RANGEMAX'].map((name) => {
      const end = this.get(name);
      return this.flag('rangeRequired') && end && end.type === this.shown?.type ? asTagged(end) : undefined;
    });
  }

  private *spin(direction: number): Steps {
    yield* this.commit(false);
    const held = asTagged(this.stored ?? datumOf(0));
    if (held.type !== 'N' && held.type !== 'D') throw new Refusal('Only a number or a date can be stepped.');
    const [least, most] = this.range.map((end) => end?.value as number | undefined);
    const stepped =
      held.type === 'D' && held.value === BLANK_DATE
        ? dayOf(now())
        : withoutNoise(Number(held.value) + direction * this.number('step', 1));
    const value = Math.max(least ?? -Infinity, Math.min(most ?? Infinity, stepped));
    const decimals = Math.max(held.decimals ?? 0, String(value).split('.')[1]?.length ?? 0);
    if (value !== held.value) yield* this.choose({ type: held.type, value, decimals });
  }
}
