// This file has what forms and controls have in common: a place, a name and a parent.
import { UserError } from '../base/user-error.ts';
import type { Machine } from '../language/machine.ts';
import type { Steps } from '../language/steps.ts';
import { asNumber, asText, asWhole, plainText, type Datum } from '../language/values/datum.ts';
import { Instance, type Accessor, type Members } from '../language/values/instance.ts';
import { ListedInstance } from '../language/values/member-list.ts';
import type { Rectangle, Size } from '../widgets/canvas.ts';
import type { Handler, Handlers } from '../widgets/layer.ts';
import { Geometry, SIDES, type Side } from './geometry.ts';
import { membersOfClass } from './members/index.ts';

/** Says what a key does. It runs as a step of the program, and so may fire events. */
export type KeyAction = Handler<() => void | Steps<unknown>>;

/** Maps action ids to what they do. */
export type KeyActions = Handlers<KeyAction['run']>;

/**
 * Reports input that a form does not take. It is shown on the form's note line, with no file or line of the program.
 */
export class Refusal extends UserError {}

/** Is the base class of forms, controls and grid columns. */
export abstract class Part extends ListedInstance {
  readonly geometry = new Geometry();

  constructor(baseClassName: string) {
    super(baseClassName, membersOfClass(baseClassName));
  }

  /** This is the size in cells that the part has until the program gives it one. */
  abstract readonly usualSize: Size;

  get box(): Rectangle {
    const { geometry, usualSize } = this;
    return {
      x: geometry.cells('left') ?? 0,
      y: geometry.cells('top') ?? 0,
      width: geometry.cells('width') ?? usualSize.width,
      height: geometry.cells('height') ?? usualSize.height,
    };
  }

  /** Returns the metric in which the position and size are read and set. It is that of the form, if there is one. */
  get metric(): number {
    const { form } = this;
    return (form.isForm ? form : this).number('metric');
  }

  protected override members(): Members {
    const usual = (side: Side): number => (side === 'width' || side === 'height' ? this.usualSize[side] : 0);
    const place = (side: Side, value: Datum | undefined): void =>
      this.geometry.set(side, asNumber(value), this.metric);
    const sides = SIDES.map((side): [string, Accessor] => [
      side,
      { get: () => this.geometry.in(this.metric, side, usual(side)), set: (value) => place(side, value) },
    ]);
    return {
      ...super.members(),
      ...Object.fromEntries(sides),
      name: { get: () => nameOfPart(this), set: (name) => void this.put({ name }) },
      metric: {
        get: () => this.properties.get('METRIC') ?? 0,
        set: (metric) => this.put({ metric }).geometry.restate(asWhole(metric)),
      },
      move: (...values) => values.slice(0, 4).forEach((value, index) => place(SIDES[index]!, value)),
    };
  }
}

/** Returns the `text` of an object for display. Programs also give it numbers and dates. */
export function captionText(object: Instance, { settings }: Machine): string {
  const value = object.get('TEXT') ?? null;
  return value?.type === 'C' ? asText(value) : value && value.type !== 'O' ? plainText(value, settings) : '';
}

/** Returns an object's name. Unless it was given one, that is the name of the property that holds it. */
export function nameOfPart(part: Instance): string {
  const given = part.properties.get('NAME');
  const held = (): string | undefined =>
    [...(part.parent?.properties ?? [])].find(([, value]) => value === part)?.[0];
  return given ? asText(given) : (held() ?? part.className);
}

/**
 * Gives a new object its parent. If NEW had a name as its second argument, the parent holds the object under that
 * name.
 */
export function joinParent<T extends Instance>(part: T, parent: Instance, name: Datum | undefined): T {
  const given = name?.type === 'C' ? asText(name).trim().toUpperCase() : '';
  if (given !== '') parent.properties.set(given, part.put({ name: given }));
  return part.put({ parent });
}

/** Removes an object from its siblings, and removes the properties by which its parent holds it. */
export function leaveParent(part: Instance, siblings: Instance[] = []): void {
  removeFrom(siblings, part);
  for (const [name, value] of part.parent?.properties ?? [])
    if (value === part) part.parent!.properties.delete(name);
}

/** Takes an item out of a list, if it is there. */
export function removeFrom<T>(list: T[], item: T): void {
  if (list.includes(item)) list.splice(list.indexOf(item), 1);
}
