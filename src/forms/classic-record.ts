import { finish } from '../base/job.ts';
import { Cursor } from '../data/cursor.ts';
import type { Field, Storable } from '../data/field.ts';
import { appendRow } from '../engine/changes/edit-rows.ts';
import type { Pointer } from '../engine/navigation/pointer.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import type { Machine } from '../language/machine.ts';
import { isSameDatum } from '../language/rowsets/row-field.ts';
import { fieldDatum, storableFor, storedValue } from '../language/tables/field-values.ts';
import { plainText, type Datum } from '../language/values/datum.ts';
import { Refusal } from './part.ts';

/**
 * Holds the record of a form whose controls are linked to work areas by names such as "orders->amount". A change is
 * written when the user leaves the field, as by GET, and can be taken back until the form moves to another record. A
 * new record waits here until it is saved.
 */
export class ClassicRecord {
  /** This count rises at each save or abandon, which tells the controls to discard what is being typed. */
  moves = 0;
  private appending: { readonly pointer: Pointer; readonly values: Map<Field, Datum> } | undefined;
  private readonly replaced = new Map<
    Field,
    { readonly pointer: Pointer; readonly recno: number; readonly old: Storable }
  >();

  constructor(private readonly machine: Machine) {}

  get isChanged(): boolean {
    return this.hasUnsaved || this.changesInHand.length > 0;
  }

  get isAppending(): boolean {
    return this.appending !== undefined;
  }

  get hasUnsaved(): boolean {
    return Boolean(this.appending?.values.size);
  }

  private get changesInHand(): { field: Field; pointer: Pointer; old: Storable }[] {
    return [...this.replaced].flatMap(([field, { pointer, recno, old }]) =>
      this.machine.areas.open.includes(pointer) && pointer.locate().recno === recno
        ? { field, pointer, old }
        : [],
    );
  }

  value(pointer: Pointer, field: Field): Datum {
    if (this.appending?.pointer !== pointer) return fieldDatum(field, pointer.locate());
    return this.appending.values.get(field) ?? fieldDatum(field, new Cursor(pointer.table));
  }

  /** Stores a value in a field. `seen` is the value that the field had when the user began to type. */
  store(pointer: Pointer, field: Field, value: Datum, seen: Datum): void {
    const stored = storableFor(pointer.table, field, value, false);
    if (this.appending?.pointer === pointer) return void this.appending.values.set(field, value);
    if (!pointer.beginChange()) throw new Refusal('There is no record here to change. Add one first.');
    const now = this.value(pointer, field);
    if (!isSameDatum(now, seen))
      throw new Refusal(
        `Someone else has changed this to ${plainText(now, this.machine.settings).trim()}. Press Esc, and start again.`,
      );
    const record = pointer.locate();
    if (this.replaced.get(field)?.recno !== record.recno)
      this.replaced.set(field, { pointer, recno: record.recno, old: storedValue(field, record) });
    pointer.replace(field, stored);
    pointer.commit(true);
  }

  beginAppend(): void {
    this.save();
    const pointer = this.machine.areas.here;
    pointer.checkWritable();
    this.appending = { pointer, values: new Map() };
  }

  save(): void {
    const { appending } = this;
    if (appending?.values.size) {
      const { pointer, values } = appending;
      const { workspace } = this.machine;
      const edit = [...values].map(([field, value]) => ({
        field,
        value: () => storableFor(pointer.table, field, value, false),
      }));
      this.machine.areas.writeFinished();
      pointer.commit();
      const { recno } = finish(appendRow(workspace, new RowScope(workspace, pointer.area), edit));
      pointer.refresh(true);
      pointer.goTo(recno);
    }
    this.machine.areas.commit();
    this.forget();
  }

  abandon(): void {
    for (const { pointer, field, old } of this.changesInHand) pointer.replace(field, old);
    this.machine.areas.commit(true);
    this.forget();
  }

  private forget(): void {
    this.appending = undefined;
    this.replaced.clear();
    this.moves++;
  }
}
