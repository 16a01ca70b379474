// A built-in class declares its properties, events and methods as data. Its objects take their defaults from that
// list, and the reference and the notes about members with no effect follow from it.
import type { Datum } from './datum.ts';
import { Callable, Instance, type Members } from './instance.ts';

/** Names the type of a property. An event or a method has the type `code`. */
export type MemberType = 'text' | 'number' | 'logical' | 'object' | 'code' | 'any';

/** Is a value that a property can start with. */
export type MemberDefault = string | number | boolean | null;

/** Describes one property, event or method of a class. */
export interface MemberInfo {
  /** The name is spelt as programs usually write it. */
  readonly name: string;
  readonly kind: 'property' | 'event' | 'method';
  readonly type: MemberType;
  /** This is the value in a new object. It is absent for a method, and where the value has to be worked out. */
  readonly default?: MemberDefault | undefined;
  readonly category: string;
  /** These are the meanings of the numbers 0, 1, 2 and so on, for an enumerated property. */
  readonly choices?: readonly string[] | undefined;
  /** These are the arguments of an event or a method. */
  readonly parameters?: string | undefined;
  /** This is one line that says what the member does, or why it does nothing here. */
  readonly help: string;
  /** This is false for a member that is accepted only so that old programs run. */
  readonly hasEffect: boolean;
  /** This is set for a property that the class works out, so that it is not among the object's stored ones. */
  readonly computed?: 'writable' | 'readOnly' | undefined;
}

/** Holds the members of a class by their names in upper case. */
export type MemberList = ReadonlyMap<string, MemberInfo>;

/** Describes a member before `memberList` gives it its name and category. */
export type MemberEntry = Omit<MemberInfo, 'name' | 'category'>;

/** Holds members by their names. */
export type MemberEntries = Readonly<Record<string, MemberEntry>>;

const TYPES: Readonly<Record<string, MemberType>> = {
  string: 'text', number: 'number', boolean: 'logical', C: 'text', N: 'number', L: 'logical', O: 'object',
}; // prettier-ignore

/** Describes a stored property. Its type is that of its default, unless one is given. */
export function property(start: MemberDefault, help: string, type?: MemberType): MemberEntry {
  return {
    kind: 'property',
    type: type ?? TYPES[typeof start] ?? 'object',
    default: start,
    help,
    hasEffect: true,
  };
}

/** Describes a stored property whose numbers stand for the given choices. */
export function enumerated(start: number, choices: readonly string[], help: string): MemberEntry {
  return { ...property(start, help), choices };
}

/** Describes a property that the class works out, and that a program can set. */
export function computed(type: MemberType, help: string, start?: MemberDefault): MemberEntry {
  return { kind: 'property', type, default: start, help, hasEffect: true, computed: 'writable' };
}

/** Describes a property that a program can only read. */
export function readOnly(type: MemberType, help: string): MemberEntry {
  return { ...computed(type, help), computed: 'readOnly' };
}

/** Describes an event, which has no code until a program gives it some. */
export function event(help: string, parameters = ''): MemberEntry {
  return { kind: 'event', type: 'code', default: null, parameters, help, hasEffect: true };
}

/** Describes a built-in method. */
export function method(help: string, parameters = ''): MemberEntry {
  return { kind: 'method', type: 'code', parameters, help, hasEffect: true };
}

/**
 * Describes members that have no effect for one reason. Each property is given with its default. `code` names events,
 * and methods with () after their names.
 */
export function ineffective(
  reason: string,
  properties: Readonly<Record<string, MemberDefault>>,
  code = '',
): MemberEntries {
  const entries = [
    ...Object.entries(properties).map(([name, start]) => [name, property(start, reason)] as const),
    ...Array.from(
      code.matchAll(/(\w+)(\(\))?/g),
      ([, name, brackets]) => [name!, (brackets ? method : event)(reason)] as const,
    ),
  ];
  return Object.fromEntries(entries.map(([name, entry]) => [name, { ...entry, hasEffect: false }]));
}

/** Makes a class's list from its members by category. They take the place of inherited members of the same names. */
export function memberList(
  inherited: readonly MemberList[],
  own: Readonly<Record<string, MemberEntries>>,
): MemberList {
  const list = new Map(inherited.flatMap((one) => [...one]));
  for (const [category, entries] of Object.entries(own))
    for (const [name, entry] of Object.entries(entries))
      list.set(name.toUpperCase(), { ...entry, name, category });
  return list;
}

/** Is an object whose class has a list of members. It starts with the defaults of that list. */
export class ListedInstance extends Instance {
  constructor(
    baseClassName: string,
    readonly memberList: MemberList,
  ) {
    super(baseClassName);
    for (const { name, computed, default: start } of memberList.values())
      if (!computed && start !== undefined) this.put({ [name]: start });
  }

  protected override members(): Members {
    const idle = [...this.memberList.values()].filter(
      ({ kind, hasEffect }) => kind === 'method' && !hasEffect,
    );
    return { ...super.members(), ...Object.fromEntries(idle.map(({ name }) => [name, () => undefined])) };
  }
}

function addedMember(name: string, value: Datum): MemberInfo {
  const isCode = value instanceof Callable;
  const type = isCode ? 'code' : (TYPES[value?.type ?? ''] ?? 'any');
  return { name, kind: isCode ? 'method' : 'property', type, category: 'Other', help: '', hasEffect: true };
}

/** Lists the members of any live object: those that its class declares, and then the others that it holds. */
export function membersOf(object: Instance): MemberInfo[] {
  const declared = object instanceof ListedInstance ? object.memberList : new Map<string, MemberInfo>();
  const added = [...object.properties].filter(([name]) => !declared.has(name));
  return [...declared.values(), ...added.map(([name, value]) => addedMember(name, value))];
}
