// This file lists what a stopped program holds: its variables, the parts of its objects and arrays, and its tables.
import { attempt, UserError } from '../../base/user-error.ts';
import { counted, excerpt, grouped } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { rulesOf } from '../../query/rules.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import type { Frame } from '../runtime/frame.ts';
import { runNow } from '../steps.ts';
import { fieldDatum } from '../tables/field-values.ts';
import { Collection } from '../values/collection.ts';
import { asText, printedText, type Box, type Datum } from '../values/datum.ts';
import { Instance } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { compileWatch, onlyReading, storeInWatch, unnoticed } from './watch.ts';

/** One line of the debugger's lists. */
export interface Entry {
  readonly name: string;
  readonly text: string;
  /** A variable has its kind here. */
  readonly kind?: VariableKind;
  /** The value as an expression, if it is short and can be written as one. */
  readonly written?: string | undefined;
  /** Lists the parts of something that can be opened. */
  readonly parts?: (() => Entry[]) | undefined;
  readonly change?: ((value: Datum) => void) | undefined;
}

/** These are the kinds of variables, in the order in which they are listed. */
export const VARIABLE_KINDS = ['local', 'static', 'private', 'public'] as const;
/** Says how long a variable lasts, and which routines see it. */
export type VariableKind = (typeof VARIABLE_KINDS)[number];

/** A longer array is listed in ranges, each of which can be opened. */
const MOST_ELEMENTS = 100;
const LONGEST_TEXT = 4000;
const LONGEST_WRITTEN = 200;

function textOf(machine: Machine, value: Datum): string {
  if (value === null) return machine.dialect.isClipper ? 'NIL' : '.NULL.';
  if (value instanceof List)
    return `Array of ${value.columns > 0 ? `${grouped(value.rows)} by ${grouped(value.columns)}` : grouped(value.items.length)}`;
  if (value instanceof Instance) return `Object ${value.className}`;
  if (value.type !== 'C') return printedText(value, rulesOf(machine.settings)).trim();
  const text = asText(value);
  const quote = text.includes('"') ? "'" : '"';
  return `${quote}${text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text}${quote}`;
}

function elementsOf(machine: Machine, list: List, from: number, to: number): Entry[] {
  let stride = 1;
  while (to - from > stride * MOST_ELEMENTS) stride *= MOST_ELEMENTS;
  const { columns, items } = list;
  const nameAt = (at: number): string =>
    columns > 0 ? `[${Math.floor(at / columns) + 1},${(at % columns) + 1}]` : `[${at + 1}]`;
  return Array.from({ length: Math.ceil((to - from) / stride) }, (_, index) => {
    const [at, end] = [from + index * stride, Math.min(to, from + (index + 1) * stride)];
    if (stride === 1)
      return entryOf(
        machine,
        nameAt(at),
        () => items[at] ?? null,
        (value) => void (items[at] = value),
      );
    const name = `${nameAt(at)} to ${nameAt(end - 1)}`;
    return { name, text: counted(end - at, 'element'), parts: () => elementsOf(machine, list, at, end) };
  });
}

function partsOf(machine: Machine, owner: Instance): Entry[] {
  if (owner instanceof List) return elementsOf(machine, owner, 0, owner.items.length);
  const items = owner instanceof Collection ? (owner as Collection<Instance>).items : [];
  return [
    ...items.map((item, index) =>
      entryOf(machine, `[${index + 1}] ${item.text('fieldName')}`.trim(), () => item),
    ),
    ...owner.propertyNames.toSorted().map((name) =>
      entryOf(
        machine,
        name,
        () => owner.get(name) ?? null,
        (value) => unnoticed(machine, () => runNow(store({ set: (one) => owner.set(name, one) }, value))),
      ),
    ),
  ];
}

/** Makes the entry for the value that `read` gives. If that fails, the entry says why. */
function entryOf(machine: Machine, name: string, read: () => Datum, change?: Entry['change']): Entry {
  const value = attempt(() => onlyReading(machine, read));
  if (value instanceof UserError) {
    const isUnknown = value.kind === 'noVariable' || value.kind === 'noAlias';
    return { name, text: isUnknown ? 'unknown' : `(${reasonOf(value)})` };
  }
  const text = textOf(machine, value);
  const isWritable = value !== null && 'CNL'.includes(value.type) && text.length <= LONGEST_WRITTEN;
  return {
    name,
    text,
    written: isWritable && !/\p{Cc}/u.test(text) ? text : undefined,
    parts: value instanceof Instance ? () => partsOf(machine, value) : undefined,
    change,
  };
}

/** Gives the entry of a watch, as the innermost routine sees it. */
export function watchEntry(machine: Machine, text: string): Entry {
  return entryOf(
    machine,
    text,
    () => compileWatch(machine, text)(),
    (value) => storeInWatch(machine, text, value),
  );
}

function isStatic({ routine }: Frame, name: string, box: Box): boolean {
  const declared = routine.lines
    .filter(({ text }) => routine.file.isClipper && /^STATI?C?\s/i.test(text))
    .flatMap(({ text }) =>
      [...text.toUpperCase().matchAll(/(?:^\w+\s|,)\s*(\w+)/g)].map((match) => match[1]),
    );
  return routine.file.statics?.get(name) === box || declared.includes(name);
}

/** Lists the variables that a call sees. For a caller, those are the ones that it had when it made its call. */
export function variablesOf(machine: Machine, frame: Frame): Entry[] {
  const { memory } = machine.calls;
  const entry = (name: string, box: Box, kind: VariableKind): Entry[] => {
    const change = (value: Datum): void => void (box.value = value);
    return box.value === undefined
      ? []
      : [{ ...entryOf(machine, name, () => box.value ?? null, change), kind }];
  };
  const locals = [...(frame.locals ?? [])].flatMap(([name, box]) =>
    entry(name, box, isStatic(frame, name, box) ? 'static' : 'local'),
  );
  const owned = machine.calls.frame.chain.flatMap((one) => one.owned);
  const names = new Set([...memory.visible(), ...owned].map(({ name }) => name));
  const others = [...names].flatMap((name) => {
    let { binding } = memory.slot(name);
    while (binding && binding.level > frame.depth) binding = binding.hidden;
    if (!binding || frame.locals?.has(name)) return [];
    return entry(name, binding.box, binding.level === 0 ? 'public' : 'private');
  });
  const { self } = frame;
  const objects = [
    ...(self ? [entryOf(machine, 'THIS', () => self)] : []),
    ...(self?.form.isForm && self.form !== self ? [entryOf(machine, 'FORM', () => self.form)] : []),
  ];
  const rankOf = ({ kind }: Entry): number => VARIABLE_KINDS.indexOf(kind!);
  const variables = [...locals, ...others].sort(
    (a, b) => rankOf(a) - rankOf(b) || a.name.localeCompare(b.name),
  );
  return [...objects, ...variables];
}

function stateOf(machine: Machine, pointer: Pointer): string {
  const { area, locks } = pointer;
  const record = pointer.locate();
  const order = area.order.tag ?? area.order.keys.map(({ text }) => text).join(', ');
  return [
    `Rec ${pointer.isAtEnd ? 'EOF' : grouped(record.recno)}/${grouped(pointer.recordCount)}`,
    pointer === machine.areas.current && 'selected',
    locks.isHolding && 'locked',
    pointer.hasUnwritten && 'a change is not written yet',
    !pointer.isAtEnd && record.isDeleted && 'deleted',
    order && `order ${order}`,
    area.filter && `filter ${excerpt(area.filter.query.condition, 200)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Lists the open tables, those of rowsets last. Each opens to the fields of its current record. */
export function tablesOf(machine: Machine): Entry[] {
  const { open, apart } = machine.areas;
  return [...open.toSorted((a, b) => a.number - b.number), ...apart].map((pointer) => {
    const state = attempt(() => onlyReading(machine, () => stateOf(machine, pointer)));
    return {
      name: pointer.number > 0 ? `${pointer.number} ${pointer.alias}` : `${pointer.alias} (rowset)`,
      text: state instanceof UserError ? `(${reasonOf(state)})` : state,
      parts: () =>
        pointer.table.fields.map((field) =>
          entryOf(machine, fullName(field), () => fieldDatum(field, pointer.locate())),
        ),
    };
  });
}

/** Says what other users must wait for while the program stands still, or gives undefined if there is nothing. */
export function heldText({ areas, transactions }: Machine): string | undefined {
  if (transactions.level > 0) return 'A transaction is open, and keeps its locks.';
  const held = [...areas.open, ...areas.apart].filter((one) => one.locks.isHolding || one.hasUnwritten);
  return held.length > 0
    ? `The program holds locks on ${[...new Set(held.map(({ alias }) => alias))].join(', ')}.`
    : undefined;
}
