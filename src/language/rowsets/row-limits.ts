// What narrows a rowset besides its SQL: a master, a range of keys, and values that are looked for.
import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { withTag } from '../../engine/indexes/table-tags.ts';
import { proveTag, type TagProof } from '../../engine/indexes/tag-proof.ts';
import type { Filter } from '../../engine/work-area.ts';
import type { Tagged } from '../../query/operands.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import { typedFilter } from '../../workspace/queries.ts';
import { asTagged, asText, datumOf, type Datum } from '../values/datum.ts';
import type { OwnTable } from './own-table.ts';
import { isSameDatum, type RowField } from './row-field.ts';
import { constantOf, exactFilter, fieldLabelled } from './sql-expression.ts';

export interface Limit {
  readonly filter: Filter;
  readonly keyStart?: Tagged | undefined;
  /** No row is within it, whatever the filter. */
  readonly isEmpty?: boolean;
  /** What a new row must hold to be within the limit, by the names of fields. */
  readonly tied?: ReadonlyMap<string, Datum>;
}

function proofOfTag({ machine, table }: OwnTable, name: string): TagProof {
  return withTag(machine.workspace, table, name, (index, tag) => {
    const proof = proveTag(table, index, tag, machine.settings);
    if (typeof proof !== 'string') return proof;
    throw new UserError(`The key of the tag ${name} cannot be worked out here. Choose another indexName.`);
  });
}

export function keyOfTag(own: OwnTable, name: string): string {
  return proofOfTag(own, name).keys.source.expression.text;
}

function trimmed(value: Datum): Datum {
  return value?.type === 'C' ? datumOf(trimBlanks(asText(value))) : value;
}

/** The detail's fields are those that start its key, or else those of the same names as the master's. */
export function masterLimit(own: OwnTable, tag: string | undefined, masters: readonly RowField[]): Limit {
  const { table, machine } = own;
  const parts =
    tag === undefined
      ? []
      : keyOfTag(own, tag)
          .split('+')
          .map((part) => table.fieldNamed(part.trim()));
  const links = masters.map((master, index) => {
    const name = master.text('fieldName');
    const field = fieldLabelled(table, name) ?? parts[index];
    if (field) return { field, value: master.stored };
    throw new UserError(
      `${table.fileName} has no field ${name} to follow its master by. Set indexName to a tag on the field that does.`,
    );
  });
  const [first] = links;
  const condition = links
    .map(({ field, value }) => `${field.name} = ${constantOf(trimmed(value))}`)
    .join(' .AND. ');
  return {
    filter: exactFilter(machine.workspace, condition),
    keyStart: first?.value && first.field === parts[0] ? asTagged(trimmed(first.value)) : undefined,
    tied: new Map(links.map(({ field, value }) => [field.name, trimmed(value)])),
  };
}

/** As with SEEK, a text need only start the key. */
export function rangeLimit(own: OwnTable, tag: string, low: Datum, high: Datum): Limit {
  const proof = proofOfTag(own, tag);
  if (!proof.followsOwnRules)
    throw new UserError(
      `The tag ${tag} follows another program's rules, so a range of its keys cannot be set. Use filter.`,
    );
  const key = proof.keys.source.expression.text;
  const tests = [low && `(${key}) >= ${constantOf(low)}`, high && `(${key}) <= ${constantOf(high)}`];
  const filter = typedFilter(own.machine.workspace, tests.filter(Boolean).join(' .AND. ') || '.T.');
  return {
    filter: { ...filter, query: { ...filter.query, rules: DEFAULT_RULES } },
    keyStart: low && isSameDatum(low, high) ? asTagged(low) : undefined,
  };
}

/** In `options`, 1 lets the start of a text do, and 2 ignores letter case. */
export function soughtCondition(sought: ReadonlyMap<RowField, Datum>, options: number): string {
  const tests = [...sought].flatMap(([{ column }, given]) => {
    const value = trimmed(given);
    if (!column || value === null || value.value === '') return [];
    if (value.type !== 'C') return `${column.expression} = ${constantOf(value)}`;
    const [own, wanted] = [column.expression, constantOf(value)].map((text) =>
      options & 2 ? `UPPER(${text})` : text,
    );
    return `${options & 1 ? `LEFT(${own}, ${asText(value).length})` : own} = ${wanted}`;
  });
  return tests.join(' .AND. ') || '.T.';
}
