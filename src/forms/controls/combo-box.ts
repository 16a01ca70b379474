import { isSameDatum } from '../../language/rowsets/row-field.ts';
import type { Steps } from '../../language/steps.ts';
import { datumOf, type Datum } from '../../language/values/datum.ts';
import type { Members } from '../../language/values/instance.ts';
import type { Size } from '../../widgets/canvas.ts';
import { TypeAhead } from '../../widgets/list-box.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { Refusal, type KeyActions } from '../part.ts';
import { DataSource } from './data-source.ts';
import { EntryField, valueText } from './entry-field.ts';
import type { TextCommand } from './typed-control.ts';

/** With this style, only what is in the list can be chosen. */
const LIST_ONLY = 2;

/** Implements COMBOBOX, an entry field with a list. The list is its dataSource, or the lookup of its field. */
export class ComboBox extends EntryField {
  private readonly source = new DataSource(this);
  private readonly typeAhead = new TypeAhead();

  override get usualSize(): Size {
    return { width: Math.max(super.usualSize.width, 16), height: 1 };
  }

  protected override get marks(): string {
    return '▼';
  }

  private get isListOnly(): boolean {
    return this.number('style') === LIST_ONLY || this.link?.rowField?.lookup !== undefined;
  }

  private get items(): Item<Datum>[] {
    const values =
      this.link?.rowField?.lookup?.choices().map(({ label }) => label) ?? this.source.choices.values;
    const items = values.map((value) => ({ value, label: valueText(value, '', this.host.machine.settings) }));
    return this.flag('sorted') ? items.sort((a, b) => a.label.localeCompare(b.label)) : items;
  }

  override *refresh(isActive = this.hasFocus): Steps {
    yield* super.refresh(isActive && !this.isListOnly);
    if (!isActive) this.typeAhead.reset();
  }

  override actions(): KeyActions {
    return {
      ...super.actions(),
      'value.choices': { run: () => this.dropDown(), hint: 'List' },
      'move.up': { run: () => this.step(-1) },
      'move.down': { run: () => this.step(1) },
      ...(this.isListOnly && { 'text.clear': { run: () => this.take(this.link ? null : datumOf('')) } }),
    };
  }

  override *enterText(text: string, isPasted: boolean): Steps {
    if (!this.isListOnly) return yield* super.enterText(text, isPasted);
    const { items } = this;
    const found = this.typeAhead.find(
      items.map(({ label }) => label),
      this.indexIn(items),
      text,
    );
    if (found >= 0) yield* this.choose(items[found]!.value);
    else if (text === ' ') yield* this.dropDown();
    else throw new Refusal('Nothing in this list starts so.');
  }

  /** Only an item of the list can be the value of a list-only box, so its text is not cut or pasted. */
  override can(command: TextCommand): boolean {
    return super.can(command) && (!this.isListOnly || command === 'Copy' || command === 'Undo');
  }

  *dropDown(): Steps {
    yield* this.fire('beforeDropDown');
    const { host, items } = this;
    const options = {
      help: 'Type any part of an entry to narrow the list, and press Enter to take it.',
      current: items[this.indexIn(items)],
    };
    const listed = items.map((item) => ({ label: item.label, value: item }));
    const picked = yield* host.machine.user.wait(() =>
      host.screen.pickFrom(this.link?.name ?? 'Choices', listed, options),
    );
    yield* this.fire('beforeCloseUp');
    if (picked) yield* this.take(picked.value);
    yield* this.fire(picked ? 'onChangeCommitted' : 'onChangeCancel');
  }

  protected override members(): Members {
    return { ...super.members(), dataSource: this.source.accessor };
  }

  private indexIn(items: readonly Item<Datum>[]): number {
    const value = this.present;
    const same = items.findIndex((item) => item.value === value);
    return same >= 0 ? same : items.findIndex((item) => isSameDatum(item.value, value));
  }

  private *step(by: number): Steps {
    const { items } = this;
    const item = items[Math.max(0, this.indexIn(items) + by)];
    if (item) yield* this.take(item.value);
  }

  private *take(value: Datum): Steps {
    this.typeAhead.reset();
    this.revert();
    yield* this.choose(value);
  }
}
