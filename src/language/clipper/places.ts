// A place holds a value: a variable, a field, an element of an array or a property of an object.
import { stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted, excerpt } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { Reference } from '../expressions/nodes.ts';
import { unknownName } from '../expressions/variables.ts';
import type { Steps } from '../steps.ts';
import { fieldDatum, storableFor } from '../tables/field-values.ts';
import { asWhole, type Box, type Datum } from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';
import { Callable, Instance } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { raise, raiseArgumentError } from './error-objects.ts';
import type { Runtime } from './runtime.ts';
import { letterOf } from './values.ts';

/** The alias of the variables that are neither local nor static. */
export const MEMVAR = /^(M|MEMV(AR?)?)$/i;
/** The alias of the selected area. */
export const FIELD = /^_?FIELD?$/i;
/** The routine of a code block is named after the routine that made it, with this in front. */
export const BLOCK_PREFIX = '(b)';

/** A place that is passed with @. */
export class PlaceReference extends Reference {
  constructor(readonly holder: Holder & { readonly box?: Box }) {
    super(
      holder.box ?? {
        get value(): Datum {
          return holder.get();
        },
        set value(value: Datum) {
          void holder.set(value);
        },
      },
    );
  }
}

/** Finds a field. Only the first ten letters of a name count. */
export function fieldIn(pointer: Pointer | undefined, name: string): Field | undefined {
  return (
    pointer?.table.fieldNamed(name) ??
    (name.length > 10 ? pointer?.table.fieldNamed(name.slice(0, 10)) : undefined)
  );
}

/** Reports a name that is neither a variable nor a field. */
export function raiseUnknown(runtime: Runtime, name: string): Datum {
  return raise(
    runtime,
    { kind: 'noVariable', subCode: 1003, operation: name },
    unknownName(runtime.machine, name).message,
  );
}

/** Gives the number of the area that an alias or a number names. */
export function areaNumber(runtime: Runtime, area: Datum): number {
  const { areas } = runtime.machine;
  if (area?.type !== 'C') return asWhole(area) || areas.selected;
  const name = String(area.value).trim().toUpperCase();
  if (FIELD.test(name)) return areas.selected;
  if (!areas.named(name) && !/^([A-J]|\d+)$/.test(name))
    raise(
      runtime,
      { kind: 'noAlias', subCode: 1002, operation: name },
      `There is no work area ${excerpt(name)}. Open its table with USE.`,
    );
  return areas.numberOf(area);
}

/** Gives the place of a field in the current record. Text is cut to fit, but a number that is too wide is an error. */
export function fieldHolder(pointer: Pointer, field: Field): Holder {
  return {
    name: fullName(field),
    source: { pointer, field },
    get: () => fieldDatum(field, pointer.locate()),
    set: (value) =>
      pointer.replace(field, storableFor(pointer.table, field, value ?? needsValue(), value?.type !== 'N')),
  };
}

function needsValue(): never {
  throw new UserError('A field holds a value, but this is NIL.', 'fieldType');
}

/** Gives the place of the field that a name means in an area. */
export function fieldPlace(runtime: Runtime, area: Datum, name: string): Holder {
  const pointer = runtime.machine.areas.at(areaNumber(runtime, area));
  const field = fieldIn(pointer, name);
  const missing = (): Datum => raiseUnknown(runtime, name);
  return field ? fieldHolder(pointer!, field) : { name, get: missing, set: () => void missing() };
}

/** Makes a function that reads a field of the area that `find` gives. It gives undefined if there is no such field. */
export function fieldReader(
  runtime: Runtime,
  name: string,
  find: () => Pointer | undefined,
): () => Datum | undefined {
  const { areas } = runtime.machine;
  let [generation, selected] = [-1, areas.current];
  let [pointer, field]: [Pointer?, Field?] = [];
  return () => {
    if (generation !== areas.generation || selected !== areas.current) {
      pointer = find();
      [generation, selected, field] = [areas.generation, areas.current, fieldIn(pointer, name)];
    }
    return field && fieldDatum(field, pointer!.locate());
  };
}

/** Gives the box of a private or public variable. A new one belongs to the running routine, and never to a code block. */
export function memvarBox({ machine: { calls } }: Runtime, name: string): Box {
  const slot = calls.memory.slot(name);
  if (slot.binding) return slot.binding.box;
  let owner = calls.frame;
  while (owner.caller && owner.routine.name.startsWith(BLOCK_PREFIX)) owner = owner.caller;
  return calls.memory.makePrivate(slot, owner);
}

/** Gives the place of a variable. With `isMemvar`, a local or static one of the name is passed over. */
export function variablePlace(
  runtime: Runtime,
  name: string,
  isMemvar = false,
): Holder & { readonly box: Box } {
  const box =
    (isMemvar ? undefined : runtime.machine.calls.frame.locals?.get(name)) ?? memvarBox(runtime, name);
  return {
    name,
    box,
    get: () => (box.value === undefined ? raiseUnknown(runtime, name) : box.value),
    set: (value) => void (box.value = value),
  };
}

/** Gives the place of an array's element. */
export function elementPlace(runtime: Runtime, list: Datum, subscript: Datum): Holder {
  const isFound = (isSet: boolean): boolean => {
    const [offset, operation] = isSet ? [1, 'array assign'] : [0, 'array access'];
    if (!(list instanceof List) || subscript?.type !== 'N')
      return Boolean(raiseArgumentError(runtime, 1068 + offset, operation, [list, subscript])) && false;
    const number = asWhole(subscript);
    if (number >= 1 && number <= list.items.length) return true;
    const message = `There is no element ${number} in an array of ${counted(list.items.length, 'element')}.`;
    raise(runtime, { kind: 'bound', subCode: 1132 + offset, operation, args: [list, subscript] }, message);
    return false;
  };
  return {
    name: 'an element',
    get: () => (isFound(false) ? (list as List).items[asWhole(subscript) - 1]! : null),
    set: (value) => void (isFound(true) && ((list as List).items[asWhole(subscript) - 1] = value)),
  };
}

/** Gives an object's property or method, or reports that it has none of that name. */
export function memberOf(runtime: Runtime, owner: Datum, name: string): Datum {
  const value = owner instanceof Instance && !(owner instanceof List) ? owner.get(name) : undefined;
  if (value !== undefined) return value;
  const what = owner instanceof Instance ? owner.className : `value of type ${letterOf(owner)}`;
  return raise(
    runtime,
    { kind: 'noMethod', subCode: 1004, operation: name, args: [owner] },
    `There is no property or method ${name} in this ${what}.`,
  );
}

/** Gives the place of an object's property. */
export function propertyPlace(runtime: Runtime, owner: Datum, name: string): Holder {
  const fault = { kind: 'noProperty', subCode: 1005, operation: name } as const;
  return {
    name,
    get: () => memberOf(runtime, owner, name),
    set: (value) =>
      owner instanceof Instance && owner.has(name)
        ? owner.set(name, value)
        : void raise(runtime, fault, `There is no property ${name} to store to here.`),
  };
}

/** A code block whose work is built in, such as that of FIELDBLOCK. */
export class BuiltInBlock extends Callable {
  readonly letter = 'CB';

  constructor(private readonly work: (...args: Datum[]) => Steps<Datum>) {
    super();
  }

  call(_: Instance | undefined, args: readonly Box[]): Steps<Datum> {
    return this.work(...args.map(({ value }) => value ?? null));
  }
}

/** Makes a block that gives a place's value, after storing its argument there if that is not NIL. */
export function placeBlock(find: () => Holder): Callable {
  return new BuiltInBlock((value) =>
    stepless(() => {
      const holder = find();
      if (value) void holder.set(value);
      return holder.get();
    }),
  );
}
