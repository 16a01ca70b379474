// This file finds out which bytes of a record decide an expression's value. Records that agree in those bytes need the
// expression worked out only once.
import type { Field } from '../../data/field.ts';
import type { AreaAccess } from '../../query/operands.ts';
import { argumentsOf, type Typed } from '../../query/typed.ts';

/** The fields of a scanned table that decide some values. */
export interface DecidingFields {
  readonly fields: readonly Field[];
  /** True if the values are read from other tables, in records that those fields lead to. */
  readonly isThroughKeys: boolean;
}

/** A related area, whose record is found by the values of some expressions. */
export interface KeyedArea extends AreaAccess {
  /** Gives those expressions for a row of the `scanned` areas, or undefined if more than they decides the record. */
  readonly foundBy: (scanned: readonly AreaAccess[]) => readonly Typed[] | undefined;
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
export function readOnlyFields(nodes: readonly Typed[]): boolean {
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
  };
}
