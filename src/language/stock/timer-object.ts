import { UserError } from '../../base/user-error.ts';
import type { Timers } from '../runtime/timers.ts';
import { asNumber, isTrue } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';

/** The stock class Timer. While it is enabled, it fires onTimer every `interval` seconds. */
export class TimerObject extends Instance {
  private interval = 10;

  constructor(private readonly timers: Timers) {
    super('TIMER');
    this.declare('onTimer parent');
  }

  private get isEnabled(): boolean {
    return this.timers.all.includes(this);
  }

  protected override members(): Members {
    return {
      ...super.members(),
      enabled: { get: () => this.isEnabled, set: (value) => this.enable(isTrue(value)) },
      interval: { get: () => this.interval, set: (value) => this.setInterval(asNumber(value)) },
      release: () => this.enable(false),
    };
  }

  private enable(isEnabled: boolean): void {
    if (isEnabled) this.timers.start(this, this.interval);
    else this.timers.stop(this);
  }

  private setInterval(seconds: number): void {
    if (seconds < 0) throw new UserError("A timer's interval cannot be negative. Give a number of seconds.");
    this.interval = seconds;
    this.enable(this.isEnabled);
  }
}
