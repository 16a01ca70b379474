// This file keeps apart the parents that share a value, as two customers may share a name, when rows are grouped by it.
import type { Job } from '../../base/job.ts';
import { counted } from '../../base/wording.ts';
import { frequenciesOf, rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Relation } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import { qualified } from '../../query/find-name.ts';
import type { GroupKey } from '../../workspace/totals/question.ts';
import type { Desk } from '../desk/desk.ts';

/** A field is taken for a name if at least this share of the records have a value of their own in it. */
const NAME_LIKE = 0.7;

/** Is a text field of a related table, other than the one that the relation goes by. */
interface ParentField {
  readonly relation: Relation;
  readonly name: string;
  /** This expression gives the key of the related record. */
  readonly identity: string;
}

function parentFieldOf({ workspace, area }: Desk, { expression, by }: GroupKey): ParentField | undefined {
  const row = new RowScope(workspace, area);
  const { source, type } = compileExpression(expression, row);
  const link = row.links.find((one) => one === source?.area);
  if (!source || !link || by !== undefined || type !== 'C' || link.relation.match !== 'equal')
    return undefined;
  const { relation } = link;
  if (link.table.fieldNamed(relation.on) === link.table.fieldNamed(source.field.name)) return undefined;
  return {
    relation,
    name: source.field.longName ?? source.field.name,
    identity: qualified(row, link, relation.on),
  };
}

/** Counts the related table's records, and the different values that they have in the field. */
function* countsOf(
  { workspace }: Desk,
  { relation, name }: ParentField,
): Job<[records: number, values: number]> {
  const rows = rowsOf(relation.child);
  return [
    yield* execute(workspace, rows).count(),
    yield* execute(workspace, frequenciesOf(rows, name)).count(),
  ];
}

/** Asks whether a parent's field stands for each parent or for each of its values, and gives the keys that say so. */
export async function askKeysFor(desk: Desk, key: GroupKey): Promise<GroupKey[] | undefined> {
  const field = parentFieldOf(desk, key);
  if (!field) return [key];
  const { alias } = field.relation.child;
  const [records, values] = await desk.session.wait(`Reading ${alias}`, countsOf(desk, field));
  const items = [
    {
      label: `Each ${alias} record`,
      detail: `Two with the same ${field.name} stay apart`,
      value: [key, { expression: field.identity }],
    },
    {
      label: `Each different ${field.name}`,
      detail: 'Records that share one are added together',
      value: [key],
    },
  ];
  return desk.session.pickUnderMenu('Rank what?', items, {
    help: 'Pick the first for a name, and the second for a town, a country or the like.',
    current: items[values >= NAME_LIKE * records ? 0 : 1]!.value,
  });
}

/** Tells the user if a key looks like the name of a parent, and yet some parents share it and so are added together. */
export async function warnOfSharedNames(desk: Desk, keys: readonly GroupKey[]): Promise<void> {
  for (const field of keys.flatMap((key) => parentFieldOf(desk, key) ?? [])) {
    const { child, key, on } = field.relation;
    const isKeptApart = keys.some(({ expression }) =>
      [key, field.identity].some((one) => one.toUpperCase() === expression.toUpperCase()),
    );
    if (isKeptApart) continue;
    const [records, values] = await desk.session.wait(`Reading ${child.alias}`, countsOf(desk, field));
    if (values < records && values >= NAME_LIKE * records)
      desk.session.notify(
        `${child.alias} has ${counted(records - values, 'record')} with the ${field.name} of another, and they are added together. To keep them apart, add ${on} with Calc, Totals, Key.`,
      );
  }
}
