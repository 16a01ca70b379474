import { keystrokesIn } from '../language/console/key-codes.ts';
import type { Machine } from '../language/machine.ts';
import type { Rowset } from '../language/rowsets/rowset.ts';
import type { Steps } from '../language/steps.ts';
import { asText, needs, plainText, type Datum, type Plain } from '../language/values/datum.ts';
import type { Instance, Members } from '../language/values/instance.ts';
import type { Canvas, Rectangle, Style } from '../widgets/canvas.ts';
import type { BoxRequest } from '../widgets/cell-layout.ts';
import type { ClassicRecord } from './classic-record.ts';
import type { FormScreen } from './form-screen.ts';
import { leaveParent, Part, removeFrom, type KeyActions } from './part.ts';

/** Describes what a control needs of its form. */
export interface Host extends Instance, Holder {
  readonly machine: Machine;
  readonly screen: FormScreen;
  readonly isOpen: boolean;
  readonly record: ClassicRecord;
  /** The controls are listed in the order of the Tab key. */
  readonly controls: Control[];
  readonly focus: Control | undefined;
  /** This holds the text that was last cut or copied in any form of the program. */
  readonly clipboard: { text: string };
  /** This is true while the form is drawn for the printer. */
  readonly isPrinting: boolean;
  /** Drags one of the form's controls, and returns true if it was dropped. */
  drag(source: Control, type: string, name: string): Steps<boolean>;
  /** These are this form and the others that the user can reach from it. */
  readonly reachableForms: readonly Host[];
  /** Stores what is being typed, or throws the reason why not. */
  commit(): Steps;
  focusOn(control: Control): Steps<unknown>;
}

/** Describes anything that holds controls: a form, a container or a notebook. */
export interface Holder {
  readonly controls: Control[];
  /** This is the page that is shown. With 0, the controls of all pages are shown. */
  readonly page: number;
}

/** Describes an entry of the popup menu that a control has of itself. */
export interface OwnCommand {
  readonly label: string;
  readonly value: () => Steps<unknown>;
}

/** Describes one place within a control at which something can be dropped. */
export interface DropPlace {
  readonly label: string;
  /** The drop events are given this as their `top`. */
  readonly top: number;
}

/** Says how much room a control needs, and how it may be moved to fit. */
export type Shape = Omit<BoxRequest, 'box'>;

/** Returns the shape of a control that takes one row and at least this width. */
export function oneRow(width: number): Shape {
  return { rows: 1, least: { width, height: 1 } };
}

/** Is the base class of everything that lies on a form. */
export abstract class Control extends Part {
  /** These are the controls that lie on this one. */
  readonly controls: Control[] = [];
  /** This is where the control was last drawn on its form. */
  area: Rectangle = { x: 0, y: 0, width: 0, height: 0 };
  readonly takesFocus: boolean = false;

  constructor(
    baseClassName: string,
    readonly host: Host,
  ) {
    super(baseClassName);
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

  /** Is true if plain characters are typed into the control, and so do not act as hot keys. */
  get takesText(): boolean {
    return false;
  }

  /** Is true if the control holds typing that is not stored yet. */
  get isTyping(): boolean {
    return false;
  }

  /** Returns the rowset that the control shows, if any. */
  get rowset(): Rowset | undefined {
    return undefined;
  }

  /** Returns the part of the control that must be in sight while it has the focus. */
  get focusArea(): Rectangle {
    return this.area;
  }

  get siblings(): Control[] {
    return (this.parent instanceof Control ? this.parent : this.host).controls;
  }

  abstract shape(): Shape;

  /** Draws the control. It must run no code of the program, which may be in the middle of a step. */
  abstract draw(canvas: Canvas, area: Rectangle): void;

  /** Works out what `draw` will show. It is called after every event. */
  refresh(): void | Steps {}

  actions(): KeyActions {
    return {};
  }

  /** Takes typed text. `isPasted` is true for text that came all at once. */
  enterText?(text: string, isPasted: boolean): void | Steps;

  /** Returns what a hot letter does, or undefined if the letter is not this control's. */
  hotAction?(letter: string): (() => Steps<unknown>) | undefined;

  /**
   * Stores what was typed, or throws the reason why not. `isLeaving` adds the checks that apply only when the user
   * leaves the control.
   */
  commit?(isLeaving: boolean): void | Steps;

  /** Returns what the key for the popup menu offers at this moment, if the program has no popup menu here. */
  ownCommands(): OwnCommand[] {
    return [];
  }

  /** Returns the places within the control that a drop can be aimed at, besides the control as a whole. */
  dropPlaces(): DropPlace[] {
    return [];
  }

  /** Discards what was typed. */
  revert(): void {}

  protected get style(): Style {
    return this.hasFocus ? 'selected' : 'normal';
  }

  protected override members(): Members {
    const { host } = this;
    const plain = (value: Datum = null): string => (value ? plainText(value, host.machine.settings) : '');
    const next = (): Control => this.siblings[(this.siblings.indexOf(this) + 1) % this.siblings.length]!;
    return {
      ...super.members(),
      form: { get: () => host },
      before: { get: next, set: (other) => this.goBefore(other) },
      nextObj: { get: next },
      setFocus: () => host.focusOn(this) as Steps<Plain>,
      keyboard: (text) => void host.machine.entries.typedAhead.push(...keystrokesIn(asText(text))),
      refresh: () => undefined,
      drag: (type, name) => host.drag(this, plain(type), plain(name)),
      release: () => this.release(),
    };
  }

  private *release(): Steps {
    yield* this.fire('beforeRelease');
    leaveParent(this, this.siblings);
  }

  private goBefore(other: Datum): void {
    if (!(other instanceof Control) || other === this || other.siblings !== this.siblings)
      throw needs('Another control of the same parent', other);
    removeFrom(this.siblings, this);
    this.siblings.splice(this.siblings.indexOf(other), 0, this);
  }
}

/** Returns the visible controls that lie directly on the holder's current page. */
export function shownOn({ controls, page }: Holder): Control[] {
  return controls.filter(
    (one) => one.flag('visible') && (page === 0 || [0, page].includes(one.number('pageNo'))),
  );
}

/**
 * Returns the controls at any depth, each followed by those that lie on it. By default it lists only those that are
 * shown.
 */
export function controlsOn(
  holder: Holder,
  pick: (holder: Holder) => readonly Control[] = shownOn,
): Control[] {
  return pick(holder).flatMap((control) => [control, ...controlsOn(control, pick)]);
}

/** Returns the controls at any depth, hidden ones included. */
export function everyControlOn(holder: Holder): Control[] {
  return controlsOn(holder, ({ controls }) => controls);
}

/** Runs the result of a method that may or may not be a generator. */
export function* stepsOf(work: void | Steps<unknown>): Steps {
  if (work) yield* work;
}
