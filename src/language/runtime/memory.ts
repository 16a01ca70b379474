// Each name has a stack of PUBLIC and PRIVATE variables, of which only the newest is seen.
import { FALSE, type Box, type Datum } from '../values/datum.ts';

/** One variable, with the older one of the same name that it hides. */
export interface Binding {
  readonly box: Box;
  /** The depth of the call that owns the variable. It is 0 for a public one. */
  level: number;
  readonly hidden: Binding | undefined;
}

/** Holds the newest variable of one name. Compiled code keeps the slot, so that no name is looked up as it runs. */
export interface Slot {
  readonly name: string;
  binding: Binding | undefined;
}

/** The part of a call that owns variables. */
export interface Owner {
  readonly depth: number;
  readonly owned: Slot[];
}

/** The PUBLIC and PRIVATE variables of a program. LOCAL variables are kept in their frames. */
export class Memory {
  private readonly slots = new Map<string, Slot>();
  private readonly system = new Map<Slot, Datum>();

  /** Only so many letters of a name count. */
  nameLength = Infinity;

  /** Gives the slot of a name in upper case, and makes it if need be. */
  slot(written: string): Slot {
    const name = written.slice(0, this.nameLength);
    const slot = this.slots.get(name) ?? { name, binding: undefined };
    this.slots.set(name, slot);
    return slot;
  }

  valueOf(name: string): Datum | undefined {
    return this.slots.get(name.slice(0, this.nameLength))?.binding?.box.value;
  }

  /** Makes a system variable, which is public, always there, and never listed, saved or cleared. */
  provide(name: string, value: Datum): void {
    this.system.set(this.slot(name), value);
    this.setPublic(name, value);
  }

  /** Lists the program's own visible variables that have a value, with the oldest name first. */
  visible(): { name: string; value: Datum; level: number }[] {
    const own = [...this.slots.values()].filter((slot) => !this.system.has(slot));
    return own.flatMap(({ name, binding }) =>
      binding?.box.value === undefined ? [] : { name, value: binding.box.value, level: binding.level },
    );
  }

  /** Makes a private variable, which hides any other of that name until its owner returns. */
  makePrivate(slot: Slot, owner: Owner, box: Box = this.newBox(slot)): Box {
    const isOwn = slot.binding?.level === owner.depth;
    if (!isOwn) owner.owned.push(slot);
    slot.binding = { box, level: owner.depth, hidden: isOwn ? slot.binding!.hidden : slot.binding };
    return box;
  }

  /** Makes a public variable. If it has a value already it keeps that, and else it is false. */
  makePublic(slot: Slot): Box {
    const binding = (slot.binding ??= { box: { value: FALSE }, level: 0, hidden: undefined });
    if (!binding.hidden) binding.level = 0;
    if (binding.box.value === undefined) binding.box.value = FALSE;
    return binding.box;
  }

  /** Gives a public variable a value, and makes it if need be. */
  setPublic(name: string, value: Datum): void {
    this.makePublic(this.slot(name)).value = value;
  }

  /** Removes a variable. If it hides another, that one stays hidden until the owner returns. */
  release(slot: Slot): void {
    const { binding } = slot;
    slot.binding = binding?.hidden && { ...binding, box: { value: undefined } };
  }

  clear(): void {
    for (const slot of this.slots.values()) slot.binding = undefined;
    for (const [slot, value] of this.system) this.makePublic(slot).value = value;
  }

  /** A private copy of a system variable starts with the value that it hides. */
  private newBox(slot: Slot): Box {
    return { value: slot.binding && this.system.has(slot) ? slot.binding.box.value : undefined };
  }

  leave({ depth, owned }: Owner): void {
    for (const slot of owned) if (slot.binding?.level === depth) slot.binding = slot.binding.hidden;
  }
}
