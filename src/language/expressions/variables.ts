// A bare name that is not a field is a property of WITH, a variable, or a word such as THIS.
import { UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import type { Machine } from '../machine.ts';
import { RoutinePointer } from '../objects/code.ts';
import type { CallStack } from '../runtime/call-stack.ts';
import type { Slot } from '../runtime/memory.ts';
import type { Steps } from '../steps.ts';
import { FALSE, TRUE, type Datum } from '../values/datum.ts';
import { asInstance, type Instance } from '../values/instance.ts';
import { List } from '../values/list.ts';

/** Gives the value of THIS, FORM, NULL, NIL, TRUE or FALSE. It counts only if no variable has the name. */
function wordValue(calls: CallStack, name: string): Datum | undefined {
  if (name === 'THIS') return calls.frame.self;
  if (name === 'FORM') return calls.frame.self?.form;
  if (name === 'NULL' || name === 'NIL') return null;
  return name === 'TRUE' ? TRUE : name === 'FALSE' ? FALSE : undefined;
}

/** Gives the object of the innermost WITH block if it has this property. As in dBASE, outer blocks are not asked. */
export function withOwner(calls: CallStack, name: string): Instance | undefined {
  const owner = calls.frame.withs?.at(-1);
  return owner?.has(name) && name !== 'FORM' ? owner : undefined;
}

/** Gives the value of a bare name that is not a field, or undefined if the name is unknown. */
export function findValue(calls: CallStack, slot: Slot): Datum | undefined {
  const { frame } = calls;
  const { name } = slot;
  const owner = frame.withs && withOwner(calls, name);
  if (owner) return owner.get(name);
  const value = (frame.locals?.get(name) ?? slot.binding?.box)?.value;
  return value === undefined ? wordValue(calls, name) : value;
}

/** Makes the error for a name that is neither a variable nor a field, with a guess at what was meant. */
export function unknownName(machine: Machine, name: string): UserError {
  const table = machine.areas.current?.table;
  const other = machine.areas.open.find((pointer) => pointer.table.fieldNamed(name));
  const names = [
    ...machine.calls.memory.visible().map((one) => one.name),
    ...(table?.fields.map(fullName) ?? []),
  ];
  const advice = other
    ? ` Did you mean ${other.alias.toLowerCase()}->${name}?`
    : suggestion(name, names, 'Give it a value first, or if it is text, put it in quotes.');
  return new UserError(
    `There is no variable ${table ? 'or field ' : ''}${excerpt(name)}.${advice}`,
    'noVariable',
  ).about(name);
}

/** Makes a function that gives the name's present value. `place` makes an error point at the name. */
export function variableReader(
  machine: Machine,
  name: string,
  place: (error: UserError) => UserError,
): () => Datum {
  const { calls } = machine;
  const slot = calls.memory.slot(name);
  return () => {
    const value = findValue(calls, slot);
    if (value !== undefined) return value;
    const routine = machine.calls.file.isModern ? machine.loader.findRoutine(name) : undefined;
    if (routine) return new RoutinePointer(machine, routine);
    throw place(unknownName(machine, name));
  };
}

/** Gives the value of an object's property. Throws if there is no such property. */
export function propertyOf(owner: Datum, name: string): Datum {
  const instance = asInstance(owner);
  const value = instance.get(name);
  if (value !== undefined) return value;
  throw new UserError(
    `There is no property ${name} in this ${instance.className}.${suggestion(name, [...instance.properties.keys()])}`,
  );
}

/** Stores to a bare name. Within WITH it may be a property, and storing to a declared array fills the array. */
export function storeVariable(calls: CallStack, slot: Slot, value: Datum): void | Steps {
  const { frame } = calls;
  // A designer writes properties that mean nothing here, and they must not become variables.
  const isProperty =
    frame.withs?.length && (withOwner(calls, slot.name) ?? calls.variable(slot.name) === undefined);
  if (isProperty) return frame.withs!.at(-1)!.set(slot.name, value);
  const box = calls.boxOf(slot);
  if (box.value?.type === 'O' && box.value instanceof List && box.value.isDeclared && value?.type !== 'O')
    box.value.fill(value);
  else box.value = value;
}
