// This file finds out which bytes of a record decide an expression's value. Records that agree in those bytes need the
// expression worked out only once.
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { AreaAccess } from '../../query/operands.ts';
import { argumentsOf, type Typed } from '../../query/typed.ts';

/** The fields of a scanned table that decide some values. */
export interface DecidingFields {
  readonly fields: readonly Field[];
  /** True if the values are read from other tables, in records that those fields lead to. */
  readonly isThroughKeys: boolean;
  /** These are the other tables. */
  readonly reached: readonly (AreaAccess | KeyedArea)[];
}

/** A related area, whose record is found by the values of some expressions. */
export interface KeyedArea extends AreaAccess {
  /** Gives those expressions for a row of the `scanned` areas, or undefined if more than they decides the record. */
  readonly foundBy: (scanned: readonly AreaAccess[]) => readonly Typed[] | undefined;
  /** Says how the record is found, if that is by one pair of fields whose equal bytes mean equal keys. */
  readonly keyPair: () => KeyPair | undefined;
}

/** The two fields by which a related record is found. */
export interface KeyPair {
  /** This reads the parent's field. */
  readonly sought: Typed;
  readonly parent: AreaAccess;
  readonly own: Field;
  /** Gives an array by record number, which has 1 for each record that its own key finds. */
  readonly foundRecords: () => Uint8Array;
}

/** The fields of a related table that decide some values, although the scanned table's key leads to them. */
export interface ChildFields extends KeyPair {
  readonly area: AreaAccess;
  readonly fields: readonly Field[];
}

/** Gives the expressions that find an area's record, if it is a `KeyedArea`. */
export function keysOfArea(
  area: AreaAccess | KeyedArea,
  scanned: readonly AreaAccess[],
): readonly Typed[] | undefined {
  return 'foundBy' in area ? area.foundBy(scanned) : undefined;
}

/** Gives every part of these expressions, with each shortcut replaced by the call that it stands for. */
function partsOf(nodes: readonly Typed[]): Typed[] {
  const parts: Typed[] = [];
  for (const pending = [...nodes]; pending.length > 0;) {
    const node = pending.pop()!;
    const part = (node.kind === 'call' && node.original) || node;
    parts.push(part);
    for (const argument of argumentsOf(part)) pending.push(argument);
  }
  return parts;
}

function readsMore(part: Typed): boolean {
  return part.kind === 'pause' || (part.kind === 'call' && part.reads !== undefined);
}

/** Tells whether expressions read nothing but fields, so that it does not matter when or how often they are evaluated. */
export function dependOnFieldsAlone(nodes: readonly Typed[]): boolean {
  return !partsOf(nodes).some(readsMore);
}

/** Gives the fields of the `scanned` areas that decide the values of these expressions, or undefined if more does. */
export function decidingFields(
  nodes: readonly Typed[],
  scanned: readonly AreaAccess[],
): DecidingFields | undefined {
  const fields = new Map<number, Field>();
  const reached = new Set<AreaAccess>();
  const parts = partsOf(nodes);
  for (let part = parts.pop(); part; part = parts.pop()) {
    if (readsMore(part)) return undefined;
    if (part.kind !== 'field' || reached.has(part.area)) continue;
    const { area, field } = part;
    if (scanned.includes(area)) {
      if (field.kind.isMemo || field.kind.mayPointAtMemo || field.length === 0) return undefined;
      fields.set(field.offset, field);
      continue;
    }
    const keys = keysOfArea(area, scanned);
    if (!keys) return undefined;
    reached.add(area);
    for (const key of partsOf(keys)) parts.push(key);
  }
  return {
    fields: [...fields.values()].sort((a, b) => a.offset - b.offset),
    isThroughKeys: reached.size > 0,
    reached: [...reached],
  };
}

/**
 * Gives the fields of one related table that decide the values of these expressions, if nothing else does. `through` is a
 * related area whose record matters even if none of its fields is read.
 */
export function decidingChildFields(
  nodes: readonly Typed[],
  scanned: readonly AreaAccess[],
  through?: KeyedArea,
): ChildFields | undefined {
  const reached = decidingFields(nodes, scanned)?.reached ?? [];
  for (const area of through ? [through, ...reached] : reached) {
    const pair = 'keyPair' in area ? area.keyPair() : undefined;
    const keys = pair && scanned.includes(pair.parent) ? keysOfArea(area, scanned) : undefined;
    if (!pair || !keys) continue;
    const fields = decidingFields(
      [...nodes, ...keys].filter((node) => node !== pair.sought),
      [area],
    )?.fields;
    return fields && { ...pair, area, fields };
  }
  return undefined;
}

/** Gives a field as its table has it. SQL reads a copy, which is NULL in more cases. */
export function asStored(table: Table, field: Field): Field {
  return (
    table.fields.find(({ offset, length }) => offset === field.offset && length === field.length) ?? field
  );
}

/** Tells whether a record's null flags bear on the value of a field of its table. */
export function dependsOnFlags({ isNull, kind }: Field): boolean {
  return Boolean(isNull ?? kind.isVarying);
}
