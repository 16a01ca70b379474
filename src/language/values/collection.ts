import { UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { asTagged, asText, asWhole, type Datum } from './datum.ts';
import { Instance, type Members } from './instance.ts';

/** Objects in an order, found by their number or by a name in any letter case: a rowset's fields, a grid's columns. */
export class Collection<T extends Instance> extends Instance {
  private readonly byName = new Map<string, T>();

  /** `admit` checks what a program stores here. `noun` is what to call one. */
  constructor(
    private readonly noun: string,
    private readonly admit: (value: Datum) => T,
  ) {
    super(`${noun.toUpperCase()}ARRAY`);
  }

  get items(): T[] {
    return [...this.byName.values()];
  }

  named(name: string): T | undefined {
    return this.byName.get(name.trim().toUpperCase());
  }

  add(name: string, item: T): void {
    this.byName.set(name.trim().toUpperCase(), item);
  }

  clear(): void {
    this.byName.clear();
  }

  override element([key]: readonly Datum[]): T {
    const item = key?.type === 'N' ? this.items[asWhole(key) - 1] : this.named(asText(key));
    if (item) return item;
    const name = String(asTagged(key).value);
    throw new UserError(
      `There is no ${this.noun} ${excerpt(name)} here.${suggestion(name, [...this.byName.keys()])}`,
      this.noun === 'field' ? 'noVariable' : undefined,
    );
  }

  override setElement([key]: readonly Datum[], value: Datum): void {
    this.add(String(asTagged(key).value), this.admit(value));
  }

  protected override members(): Members {
    return {
      ...super.members(),
      size: { get: () => this.byName.size },
      count: () => this.byName.size,
      add: (value = null) => {
        const item = this.admit(value);
        this.add(item.text('fieldName') || String(this.byName.size + 1), item);
      },
      delete: (key = null) => {
        const item = this.element([key]);
        for (const [name, one] of this.byName) if (one === item) this.byName.delete(name);
      },
    };
  }
}
