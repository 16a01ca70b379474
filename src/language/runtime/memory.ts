// PUBLIC and PRIVATE variables. Each name has a stack of bindings, of which only the newest is seen.
import { FALSE, type Box, type Datum } from '../values/datum.ts';

export interface Binding {
  readonly box: Box;
  /** The depth of the call that owns it; 0 for a public one. */
  level: number;
  readonly hidden: Binding | undefined;
}

/** Compiled code holds the slot of each name, so that no name is looked up as it runs. */
export interface Slot {
  readonly name: string;
  binding: Binding | undefined;
}

/** The part of a call that owns variables. */
export interface Owner {
  readonly depth: number;
  readonly owned: Slot[];
}

export class Memory {
  private readonly slots = new Map<string, Slot>();
  private readonly system = new Map<Slot, Datum>();

  /** `name` is in upper case. */
  slot(name: string): Slot {
    const slot = this.slots.get(name) ?? { name, binding: undefined };
    this.slots.set(name, slot);
    return slot;
  }

  valueOf(name: string): Datum | undefined {
    return this.slots.get(name)?.binding?.box.value;
  }

  /** A public variable that is always there, and is never listed, saved or cleared. */
  provide(name: string, value: Datum): void {
    this.system.set(this.slot(name), value);
    this.makePublic(this.slot(name)).value = value;
  }

  /** The program's own that have a value, oldest name first. */
  visible(): { name: string; value: Datum; level: number }[] {
    const own = [...this.slots.values()].filter((slot) => !this.system.has(slot));
    return own.flatMap(({ name, binding }) =>
      binding?.box.value === undefined ? [] : { name, value: binding.box.value, level: binding.level },
    );
  }

  /** Hides any variable of that name until the owner returns. */
  makePrivate(slot: Slot, owner: Owner, box: Box = { value: undefined }): Box {
    const isOwn = slot.binding?.level === owner.depth;
    if (!isOwn) owner.owned.push(slot);
    slot.binding = { box, level: owner.depth, hidden: isOwn ? slot.binding!.hidden : slot.binding };
    return box;
  }

  /** One that has a value keeps it. */
  makePublic(slot: Slot): Box {
    const binding = (slot.binding ??= { box: { value: FALSE }, level: 0, hidden: undefined });
    if (!binding.hidden) binding.level = 0;
    if (binding.box.value === undefined) binding.box.value = FALSE;
    return binding.box;
  }

  /** One that hides another goes on hiding it. */
  release(slot: Slot): void {
    const { binding } = slot;
    slot.binding = binding?.hidden && { ...binding, box: { value: undefined } };
  }

  clear(): void {
    for (const slot of this.slots.values()) slot.binding = undefined;
    for (const [slot, value] of this.system) this.makePublic(slot).value = value;
  }

  leave({ depth, owned }: Owner): void {
    for (const slot of owned) if (slot.binding?.level === depth) slot.binding = slot.binding.hidden;
  }
}
