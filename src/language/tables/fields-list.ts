import type { Field } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Evaluable } from '../values/evaluable.ts';

/** One entry of SET FIELDS: a field of some work area, or a calculated value. */
export interface ListedField {
  readonly title: string;
  /** The entry as an expression. */
  readonly text: string;
  readonly value: Evaluable;
  /** The area that holds the field, or that was selected when the value was listed. */
  readonly pointer: Pointer;
  readonly field: Field | undefined;
  readonly isReadOnly: boolean;
}

/** The list that SET FIELDS makes. While it is on, commands that name no fields take these in place of all. */
export class FieldsList {
  isOn = false;
  entries: ListedField[] = [];

  /** `open` holds the pointers of the open areas. An entry lasts only as long as its table is open. */
  constructor(private readonly open: readonly Pointer[]) {}

  /** The entries to show, or undefined if the list is off or has none. */
  get shown(): readonly ListedField[] | undefined {
    const live = this.isOn ? this.entries.filter(({ pointer }) => this.open.includes(pointer)) : [];
    return live.length > 0 ? live : undefined;
  }
}
