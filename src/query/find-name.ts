import { UserError } from '../base/user-error.ts';
import { excerpt, nearestName, suggestion } from '../base/wording.ts';
import type { Field } from '../data/field.ts';
import type { AreaAccess, OpenArea } from './operands.ts';
import { replaceNames } from './replace-names.ts';
import type { Scope } from './scope.ts';

/** The longest name that a dBASE III header can hold. */
export const SHORT_NAME_LENGTH = 10;

function hasAlias(alias: string): (area: OpenArea) => boolean {
  return (area) => area.alias === alias.toUpperCase();
}

/** Returns a field's name as it is written from the current area: `AMOUNT`, or `customer->STATE`. */
function fieldReference(scope: Scope, area: OpenArea, name: string): string {
  return area.alias === scope.current?.alias ? name : `${area.alias.toLowerCase()}->${name}`;
}

/** Rewrites an expression that was written for `area`, so that it means the same from the current area. */
export function qualified(scope: Scope, area: OpenArea, text: string): string {
  return replaceNames(text, ({ alias, name }) =>
    alias === undefined && area.table.fieldNamed(name) ? fieldReference(scope, area, name) : undefined,
  );
}

/** Finds an open work area by its alias, whether it is related or not. Throws if there is none. */
export function findOpenArea(scope: Scope, alias: string): OpenArea {
  const area = scope.open.find(hasAlias(alias));
  if (area) return area;
  const name = excerpt(alias);
  const advice = `Relate it with Areas, Relate or with --relate 'KEY INTO ${name}'.`;
  const aliases = scope.open.map((one) => one.alias.toLowerCase());
  throw new UserError(`There is no work area ${name}.${suggestion(alias, aliases, advice)}`, 'noAlias').about(
    name,
  );
}

/**
 * Finds the current or a related work area by its alias. An open but unrelated area is refused, since it
 * would give every row the same record.
 */
export function findArea(scope: Scope, alias: string): AreaAccess {
  const area = scope.reachable.find(hasAlias(alias));
  if (area) return area;
  const open = findOpenArea(scope, alias);
  throw new UserError(
    `${open.alias} is open, but is not related to ${scope.current?.alias}. Relate it with Areas, Relate or with --relate.`,
  );
}

function namesOf(area: OpenArea): string[] {
  return area.table.fields.flatMap(({ name, longName }) => (longName ? [longName, name] : [name]));
}

function adviceOn(scope: Scope, area: OpenArea, name: string): string {
  const other = scope.reachable.find(({ table }) => table.fieldNamed(name));
  if (other) return `Did you mean ${fieldReference(scope, other, other.table.fieldNamed(name)!.name)}?`;
  const nearest =
    area.table.fieldNamed(name.slice(0, SHORT_NAME_LENGTH))?.name ?? nearestName(name, namesOf(area));
  return nearest ? `Did you mean ${nearest}?` : 'If it is text, put it in quotes.';
}

/** Finds a field of a work area. Throws if there is none, and suggests what may have been meant. */
export function findField(scope: Scope, area: AreaAccess | undefined, name: string): Field {
  if (!area)
    throw new UserError(
      `There is no field ${excerpt(name)}, as no table is open. If it is text, put it in quotes.`,
      'noVariable',
    ).about(name);
  const field = area.table.fieldNamed(name);
  if (field) return field;
  throw new UserError(
    `There is no field ${excerpt(name)} in ${area.alias}. ${adviceOn(scope, area, name)}`,
    'noVariable',
  ).about(name);
}
