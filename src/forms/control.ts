import { keystrokesIn } from '../language/console/key-codes.ts';
import type { Machine } from '../language/machine.ts';
import type { Rowset } from '../language/rowsets/rowset.ts';
import type { Steps } from '../language/steps.ts';
import { asText, needs, type Datum, type Plain } from '../language/values/datum.ts';
import type { Instance, Members } from '../language/values/instance.ts';
import type { Canvas, Rectangle, Style } from '../widgets/canvas.ts';
import type { Wish } from '../widgets/cell-layout.ts';
import type { ClassicRecord } from './classic-record.ts';
import type { FormScreen } from './form-screen.ts';
import { leaveParent, Part, type KeyActions } from './part.ts';

/** What a control needs of its form. */
export interface Host extends Instance {
  readonly machine: Machine;
  readonly screen: FormScreen;
  readonly isOpen: boolean;
  readonly record: ClassicRecord;
  /** In the order of the Tab key. */
  readonly controls: Control[];
  readonly focus: Control | undefined;
  focusOn(control: Control): Steps<unknown>;
}

/** A form, or a control that holds others. */
export interface Holding {
  readonly controls: Control[];
  /** The page that is shown, or 0 for all. */
  readonly page: number;
}

export type Shape = Omit<Wish, 'box'>;

export function oneRow(width: number): Shape {
  return { rows: 1, least: { width, height: 1 } };
}

export abstract class Control extends Part {
  /** Those that lie on it. */
  readonly controls: Control[] = [];
  /** Where it was last drawn on its form. */
  area: Rectangle = { x: 0, y: 0, width: 0, height: 0 };
  readonly takesFocus: boolean = false;

  constructor(
    baseClassName: string,
    readonly host: Host,
  ) {
    super(baseClassName);
    this.put({ tabStop: true, anchor: 0, group: true }).declare('when onLeftDblClick');
  }

  get page(): number {
    return 0;
  }

  get hasFocus(): boolean {
    return this.host.focus === this;
  }

  get isEnabled(): boolean {
    return this.flag('enabled') && (!(this.parent instanceof Control) || this.parent.isEnabled);
  }

  /** Whether plain characters are typed into it, and so are no hot keys. */
  get takesText(): boolean {
    return false;
  }

  /** Whether it holds typing that is not stored yet. */
  get isTyping(): boolean {
    return false;
  }

  /** The rowset that it shows. */
  get rowset(): Rowset | undefined {
    return undefined;
  }

  get siblings(): Control[] {
    return (this.parent instanceof Control ? this.parent : this.host).controls;
  }

  abstract shape(): Shape;

  /** It runs no code of the program, which may be in the middle of a step. */
  abstract draw(canvas: Canvas, area: Rectangle): void;

  /** After every event: works out what `draw` will show. */
  refresh(): void | Steps {}

  actions(): KeyActions {
    return {};
  }

  /** `isPasted` is for text that came all at once. */
  enterText?(text: string, isPasted: boolean): void | Steps;

  /** What a hot letter does, if it is one of this control's. */
  hotAction?(letter: string): (() => Steps<unknown>) | undefined;

  /** Stores what was typed, or throws why not. `isLeaving` is for the checks that only going elsewhere calls for. */
  commit?(isLeaving: boolean): void | Steps;

  /** Drops what was typed. */
  revert(): void {}

  protected get style(): Style {
    return this.hasFocus ? 'selected' : 'normal';
  }

  protected override members(): Members {
    const { host } = this;
    const next = (): Control => this.siblings[(this.siblings.indexOf(this) + 1) % this.siblings.length]!;
    return {
      ...super.members(),
      form: { get: () => host },
      before: { get: next, set: (other) => this.goBefore(other) },
      nextObj: { get: next },
      setFocus: () => host.focusOn(this) as Steps<Plain>,
      keyboard: (text) => void host.machine.entries.typedAhead.push(...keystrokesIn(asText(text))),
      refresh: () => undefined,
      release: () => {
        this.leaveSiblings();
        leaveParent(this);
      },
    };
  }

  private leaveSiblings(): void {
    if (this.siblings.includes(this)) this.siblings.splice(this.siblings.indexOf(this), 1);
  }

  private goBefore(other: Datum): void {
    if (!(other instanceof Control) || other === this || other.siblings !== this.siblings)
      throw needs('Another control of the same parent', other);
    this.leaveSiblings();
    this.siblings.splice(this.siblings.indexOf(other), 0, this);
  }
}

export function shownOn({ controls, page }: Holding): Control[] {
  return controls.filter(
    (one) => one.flag('visible') && (page === 0 || [0, page].includes(one.number('pageNo'))),
  );
}

/** Each is followed by those that lie on it. */
export function controlsOn(
  holder: Holding,
  pick: (holder: Holding) => readonly Control[] = shownOn,
): Control[] {
  return pick(holder).flatMap((control) => [control, ...controlsOn(control, pick)]);
}

export function everyControlOn(holder: Holding): Control[] {
  return controlsOn(holder, ({ controls }) => controls);
}

/** For what may or may not have steps. */
export function* stepsOf(work: void | Steps<unknown>): Steps {
  if (work) yield* work;
}
