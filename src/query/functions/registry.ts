import { UserError } from '../../base/user-error.ts';
import { excerpt, listed, suggestion } from '../../base/wording.ts';
import { nameOf, type FunctionDescription } from './entry.ts';

const SHORTEST_ABBREVIATION = 4;

/** The built-in functions, by their names, synonyms and abbreviations. All names are given in upper case. */
export class FunctionRegistry<Entry extends FunctionDescription> {
  private readonly own = new Map<string, Entry>();

  /** With a `base`, the entries extend that registry. One that has the name of a function there takes its place. */
  constructor(
    entries: readonly Entry[],
    private readonly base?: FunctionRegistry<Entry>,
  ) {
    for (const entry of entries)
      for (const name of [nameOf(entry), ...(entry.synonyms ?? [])]) this.own.set(name, entry);
  }

  /** Gives the names to offer in completion and suggestions. Of the base, only the main names are offered. */
  keys(): string[] {
    return [...[...(this.base?.own.values() ?? [])].map(nameOf), ...this.own.keys()];
  }

  /** Finds a function by its whole name or a synonym. */
  named(name: string): Entry | undefined {
    const inherited = this.base?.named(name);
    return this.own.get(inherited ? nameOf(inherited) : name) ?? inherited;
  }

  /** Finds a function by a name that may be cut to four letters or more. Gives undefined if none or several fit. */
  find(name: string): Entry | undefined {
    const whole = this.named(name);
    if (whole) return whole;
    const fitting = this.fitting(name);
    // An extension never takes an abbreviation from its base, and among its own functions the first one wins.
    const inherited = this.base?.find(name);
    if (inherited && !(inherited.isOverridable && fitting.some((full) => !this.named(full)!.isOverridable)))
      return this.named(nameOf(inherited));
    const [first = ''] = fitting;
    const isClear = fitting.every((full) => full.startsWith(first) || this.named(full) === this.named(first));
    return this.base || isClear ? this.named(first) : undefined;
  }

  /** Does the same as `find`, but throws an error for the user if none or several fit. */
  required(name: string): Entry {
    const entry = this.find(name);
    if (entry) return entry;
    const fitting = this.fitting(name);
    throw new UserError(
      fitting.length > 0
        ? `${name} could be ${listed(fitting)}. Write more of the name.`
        : `There is no function ${excerpt(name)}.${suggestion(name, this.keys(), 'F4 in the query editor lists them all.')}`,
      'noFunction',
    );
  }

  /** A function that was added after the first release never takes an abbreviation from an earlier one. */
  private fitting(start: string): string[] {
    if (start.length < SHORTEST_ABBREVIATION) return [];
    const all = [...this.own.keys()].filter((full) => full.startsWith(start));
    const released = all.filter((full) => !this.own.get(full)!.isOverridable);
    return released.length > 0 ? released : all;
  }
}
