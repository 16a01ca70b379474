// This file says what a bare name means while SET FIELDS is on.
import { stepless } from '../../base/job.ts';
import type { UserError } from '../../base/user-error.ts';
import { typedField } from '../../query/check-types.ts';
import type { Typed } from '../../query/typed.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { fieldDatum } from '../tables/field-values.ts';
import type { ListedField } from '../tables/fields-list.ts';
import type { Datum } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';
import { computed } from './nodes.ts';
import { variableReader } from './variables.ts';

/** The value of a calculated field. Within its own expression, its name keeps the meaning that it had before. */
export class CalculatedValue implements Evaluable {
  isEvaluating = false;

  constructor(private readonly expression: Evaluable) {}

  now(): Datum {
    this.isEvaluating = true;
    try {
      return this.expression.now();
    } finally {
      this.isEvaluating = false;
    }
  }

  steps(): Steps<Datum> {
    return stepless(() => this.now());
  }
}

/** Finds the entry that a name in upper case stands for. One of the selected area wins over those of others. */
export function listedAs({ fieldsList, areas }: Machine, name: string): ListedField | undefined {
  const fitting = fieldsList.shown?.filter(({ title }) => title.toUpperCase() === name) ?? [];
  return fitting.find(({ pointer }) => pointer === areas.current) ?? fitting[0];
}

/** Gives the entries as SET FIELDS would take them, whether the list is on or off. */
export function listedTexts({ fieldsList, areas }: Machine): string[] {
  return fieldsList.entries
    .filter(({ pointer }) => areas.open.includes(pointer))
    .map(({ title, text, field }) => (field ? text : `${title} = ${text}`));
}

/**
 * Resolves a name in upper case, or gives undefined if the list has no bearing on it. With no dialect, the list only gives
 * a meaning to names that would have none. `place` adds the name's position to an error.
 */
export function checkListedName(
  machine: Machine,
  name: string,
  place: (error: UserError) => UserError,
): Typed | undefined {
  const { fieldsList, areas, calls, dialect } = machine;
  if (!fieldsList.shown) return undefined;
  const { current } = areas;
  const [entry, own] = [listedAs(machine, name), current?.table.fieldNamed(name)];
  const isLeading = dialect.namesFollowFieldsList;
  if (own ? !isLeading || entry?.field === own : !entry) return undefined;
  if (entry?.field && isLeading) return typedField(entry.pointer, entry.field);
  const usual = own ? () => fieldDatum(own, current!.locate()) : variableReader(machine, name, place);
  return computed(() => {
    const variable = entry && isLeading ? undefined : calls.variable(name);
    if (variable !== undefined) return variable;
    const isWithin = entry?.value instanceof CalculatedValue && entry.value.isEvaluating;
    return entry && !isWithin ? entry.value.now() : usual();
  });
}
