// An SQL cursor is a scratch table that is open in a numbered work area, and is removed when that is closed.
import { iniSection } from '../../base/files/ini-file.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { validName } from '../../data/build-fields.ts';
import { FAMILIES } from '../../data/structure/families.ts';
import type { FieldDesign } from '../../data/structure/field-design.ts';
import { NO_CONSTRAINTS } from '../../engine/constraints/constraints-file.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Machine } from '../machine.ts';

/** A field of a cursor. `default` is the expression for its value in a new record. */
export interface CursorField extends FieldDesign {
  readonly default?: string | undefined;
}

/** Visual FoxPro takes names of this length for a cursor and for its fields. */
export const LONGEST_NAME = 128;

/**
 * Cuts the names of fields to the length that a header holds. As in FoxPro, a name that then clashes with an
 * earlier one ends in a number.
 */
export function withShortNames(fields: readonly FieldDesign[]): FieldDesign[] {
  const { nameLength } = FAMILIES.vfp.most;
  const whole = new Set(fields.map(({ name }) => name));
  const taken = new Set<string>();
  return fields.map((field) => {
    let name = field.name.slice(0, nameLength);
    for (let number = 2; taken.has(name) || (name !== field.name && whole.has(name)); number++)
      name = `${field.name.slice(0, nameLength - String(number).length)}${number}`;
    taken.add(name);
    return { ...field, name };
  });
}

/** Gives the text of the .rules file that holds the fields' defaults, or undefined if they have none. */
function constraintsOf(fields: readonly CursorField[]): string | undefined {
  const sections = fields.flatMap(({ name, default: usual }) =>
    usual === undefined ? [] : iniSection('field', { name, default: `(${usual})` }),
  );
  return sections.length > 0 ? [NO_CONSTRAINTS, ...sections].join('\n') : undefined;
}

/** Tells whether the table of a work area is a cursor. */
export function isSqlCursor({ workspace }: Machine, { table }: Pointer): boolean {
  return workspace.access.scratch.has(table.path);
}

/** Gives the cursor that a new one of this name would replace. It throws if the name is invalid, or is that of a table. */
export function cursorToReplace(machine: Machine, name: string): Pointer | undefined {
  if (validName(name) !== name || name.length > LONGEST_NAME)
    throw new UserError(`"${excerpt(name)}" cannot name a cursor. Use letters, digits and _.`);
  const old = machine.areas.open.find(({ alias }) => alias === name.toUpperCase());
  if (!old || isSqlCursor(machine, old)) return old;
  throw new UserError(`${old.alias} is the alias of an open table. Give the cursor another name.`);
}

/**
 * Makes a cursor and selects it. `write` creates its table from the fields as they are stored. An earlier cursor of the
 * same name stays open until that has worked.
 */
export function* openSqlCursor(
  machine: Machine,
  name: string,
  fields: readonly CursorField[],
  write: (path: string, stored: readonly FieldDesign[]) => Job<unknown>,
): Job<Pointer> {
  const { areas, workspace } = machine;
  const { scratch } = workspace.access;
  cursorToReplace(machine, name);
  const stored = withShortNames(fields);
  const longNames = new Map(stored.map((field, index) => [field.name, fields[index]!.name]));
  const path = scratch.add(name.toLowerCase().slice(0, 40), longNames, constraintsOf(fields));
  let pointer: Pointer | undefined;
  try {
    yield* write(path, stored);
    const old = cursorToReplace(machine, name);
    if (old) areas.close(old);
    const number = old?.number ?? areas.numberForNewTable;
    pointer = areas.add(workspace.open(path, name), number);
    areas.select(number);
    pointer.goToEdge(1);
    return pointer;
  } finally {
    if (!pointer) scratch.remove(path);
  }
}
