import { UserError } from '../../base/user-error.ts';
import { isSteps, type Steps } from '../steps.ts';
import {
  asNumber,
  asTagged,
  asText,
  Composite,
  datumOf,
  needs,
  type Box,
  type Datum,
  type Plain,
} from './datum.ts';

/** A function pointer or a code block. */
export abstract class Callable extends Composite {
  abstract call(self: Instance | undefined, args: readonly Box[]): Steps<Datum>;
}

/** The code of a built-in method. It gives steps if it may have to wait. */
export type Method = (...args: Datum[]) => Plain | Steps<Plain>;

/** A property that is worked out, or whose change has an effect. Without `set` it can only be read. */
export interface Accessor {
  readonly get: () => Plain;
  readonly set?: (value: Datum) => void | Steps;
}

/** The built-in methods and properties of a class, by their names in any letter case. */
export type Members = Readonly<Record<string, Method | Accessor>>;

/** Wraps a built-in method as a value that a program can call. */
export class BuiltInMethod extends Callable {
  readonly letter = 'FP';

  constructor(private readonly method: Method) {
    super();
  }

  *call(_: Instance | undefined, args: readonly Box[]): Steps<Datum> {
    const result = this.method(...args.map(({ value }) => value ?? null));
    return datumOf(isSteps(result) ? yield* result : result);
  }
}

/** Puts values into boxes, to pass them as arguments by value. */
export function boxed(values: readonly Plain[]): Box[] {
  return values.map((value) => ({ value: datumOf(value) }));
}

/** An object. Its properties are named in upper case. Built-in classes extend this with `members`. */
export class Instance extends Composite {
  private static count = 0;
  /** This rises with each object that is made, so it tells the newer of two. */
  readonly serial = ++Instance.count;
  readonly letter: 'O' | 'A' = 'O';
  readonly properties = new Map<string, Datum>();
  /** True if `form` means this object, in its own code and in that of its parts. */
  readonly isForm: boolean = false;
  private builtIn: Map<string, BuiltInMethod | Accessor> | undefined;

  constructor(readonly baseClassName = 'OBJECT') {
    super();
  }

  get parent(): Instance | undefined {
    const parent = this.properties.get('PARENT');
    return parent instanceof Instance ? parent : undefined;
  }

  get className(): string {
    const name = this.properties.get('CLASSNAME');
    return name?.type === 'C' ? asText(name) : this.baseClassName;
  }

  /** The object itself if it is a form, or else the nearest form among its parents, or else the last of them. */
  get form(): Instance {
    const seen = new Set<Instance>([this]);
    for (const one of seen) if (!one.isForm && one.parent) seen.add(one.parent);
    return [...seen].at(-1)!;
  }

  /** The names of the properties in capitals, the built-in ones included. Built-in methods are left out. */
  get propertyNames(): string[] {
    const accessors = Object.entries(this.members()).filter(([, member]) => typeof member !== 'function');
    return [...new Set([...this.properties.keys(), ...accessors.map(([name]) => name.toUpperCase())])];
  }

  has(name: string): boolean {
    return this.properties.has(name) || this.member(name) !== undefined;
  }

  /** Gives a property or a method, or undefined if there is none of that name. */
  get(name: string): Datum | undefined {
    const member = this.member(name);
    if (member && !(member instanceof Callable)) return datumOf(member.get());
    return this.properties.has(name) ? this.properties.get(name) : member;
  }

  set(name: string, value: Datum): void | Steps {
    const member = this.member(name);
    if (!member || member instanceof Callable) return void this.properties.set(name, value);
    if (!member.set) throw new UserError(`The property ${name} of ${this.className} can only be read.`);
    return member.set(value);
  }

  /** Gives a built-in method, even where a class has put its own in its place. */
  builtInMethod(name: string): Callable | undefined {
    const member = this.member(name);
    return member instanceof Callable ? member : undefined;
  }

  element(subscripts: readonly Datum[]): Datum {
    return this.properties.get(this.keyOf(subscripts)) ?? null;
  }

  setElement(subscripts: readonly Datum[], value: Datum): void {
    this.properties.set(this.keyOf(subscripts), value);
  }

  /** Runs the code of an event or a method, and gives its result. Gives undefined if there is no such code. */
  *fire(name: string, ...args: Plain[]): Steps<Datum | undefined> {
    const code = this.get(name.toUpperCase());
    return code instanceof Callable ? yield* code.call(this, boxed(args)) : undefined;
  }

  /** Fires an event that can forbid something. Only a result of false forbids it. */
  *allows(name: string, ...args: Plain[]): Steps<boolean> {
    return (yield* this.fire(name, ...args))?.value !== false;
  }

  text(name: string): string {
    const value = this.get(name.toUpperCase());
    return value?.type === 'C' ? asText(value) : '';
  }

  number(name: string, otherwise = 0): number {
    const value = this.get(name.toUpperCase());
    return value?.type === 'N' ? asNumber(value) : otherwise;
  }

  flag(name: string): boolean {
    return this.get(name.toUpperCase())?.value === true;
  }

  /** Gives plain properties their values. */
  put(values: Readonly<Record<string, Plain>>): this {
    for (const [name, value] of Object.entries(values))
      this.properties.set(name.toUpperCase(), datumOf(value));
    return this;
  }

  /** Makes these properties, with NULL in each. */
  declare(names: string): this {
    for (const name of names.split(/\s+/)) this.properties.set(name.toUpperCase(), null);
    return this;
  }

  protected members(): Members {
    return {
      className: { get: () => this.className },
      baseClassName: { get: () => this.baseClassName },
    };
  }

  private keyOf([subscript]: readonly Datum[]): string {
    return String(asTagged(subscript).value).toUpperCase();
  }

  private member(name: string): BuiltInMethod | Accessor | undefined {
    this.builtIn ??= new Map(
      Object.entries(this.members()).map(([key, member]) => [
        key.toUpperCase(),
        typeof member === 'function' ? new BuiltInMethod(member) : member,
      ]),
    );
    return this.builtIn.get(name);
  }
}

/** Gives the object that a value is, or throws if it is none. */
export function asInstance(datum: Datum | undefined): Instance {
  if (datum instanceof Instance) return datum;
  throw needs('An object', datum);
}
