import type { Field } from '../data/field.ts';
import type { Pointer } from '../engine/navigation/pointer.ts';
import { Target } from '../language/expressions/target.ts';
import { asRowField, type RowField } from '../language/rowsets/row-field.ts';
import { Rowset } from '../language/rowsets/rowset.ts';
import type { Steps } from '../language/steps.ts';
import { asText, type Datum } from '../language/values/datum.ts';
import { parse } from '../query/syntax/parser.ts';
import type { Host } from './control.ts';
import { Refusal } from './part.ts';

/** Describes the field or variable that a control's dataLink leads to. */
export interface DataLink {
  readonly name: string;
  /** This is the table's field, if the control shows it directly and not through a lookup. */
  readonly field?: Field | undefined;
  readonly pointer?: Pointer | undefined;
  readonly rowField?: RowField | undefined;
  readonly rowset?: Rowset | undefined;
  /** This text changes whenever another row becomes current. */
  readonly stamp: string;
  get(): Datum;
  /** Prepares for a change by the user, and throws if none is allowed. */
  begin(): void | Steps;
  set(value: Datum, seen: Datum): void | Steps;
}

function* beginOnRow(rowset: Rowset, rowField: RowField): Steps {
  if (rowset.sought) return;
  const why =
    rowField.whyFixed ??
    (!rowset.isChanging &&
      !rowset.flag('autoEdit') &&
      'This row is not open for changes. Choose Edit or New first.');
  if (why) throw new Refusal(why);
  if (rowset.isAtEnd && rowset.neighbour(0, 1) === 0) yield* rowset.beginAppend();
  if (!(yield* rowset.beginEdit())) throw new Refusal('This row may not be changed.');
}

/** Links to a field of a rowset. */
export function linkToField(rowField: RowField): DataLink {
  const rowset = rowField.owner instanceof Rowset ? rowField.owner : undefined;
  const isLive = (): boolean => rowset?.isOpen ?? true;
  return {
    name: rowField.text('fieldName'),
    rowField,
    rowset,
    get field() {
      return isLive() && !rowField.lookup ? rowField.field : undefined;
    },
    get stamp() {
      return String(rowset?.moves);
    },
    get: () => (isLive() ? rowField.shown : null),
    begin: () => rowset && beginOnRow(rowset, rowField),
    set: (value) => rowField.change(value),
  };
}

/** Links to a field of a work area, or to a variable. */
function* linkToName({ machine, record }: Host, name: string): Steps<DataLink> {
  const holder = yield* new Target(machine, name, parse(name)).holder(true);
  holder.get();
  if (!holder.source)
    return {
      name,
      stamp: '',
      get: () => holder.get(),
      begin: () => undefined,
      set: (value) => holder.set(value),
    };
  const { pointer, field } = holder.source;
  const isLive = (): boolean => machine.areas.open.includes(pointer) && pointer.table.fields.includes(field);
  return {
    name: holder.name,
    pointer,
    field,
    get stamp() {
      return isLive() ? `${record.moves} ${record.isAppending} ${pointer.locate().recno}` : '';
    },
    get: () => (isLive() ? record.value(pointer, field) : null),
    begin() {
      if (!isLive()) throw new Refusal(`${pointer.alias} has been closed, so this cannot be changed.`);
      pointer.checkWritable();
    },
    set: (value, seen) => record.store(pointer, field, value, seen),
  };
}

/** Makes the link for a dataLink value, which is a field object or a name. An empty value gives no link. */
export function* linkTo(host: Host, source: Datum): Steps<DataLink | undefined> {
  if (source?.type !== 'C') return source ? linkToField(asRowField(source)) : undefined;
  const name = asText(source).trim();
  return name === '' ? undefined : yield* linkToName(host, name);
}
