import type { Job } from '../../base/job.ts';
import { counted, grouped } from '../../base/wording.ts';
import { Connection } from '../../engine/connection.ts';
import { keyOf } from '../../engine/keys/keys.ts';
import { frequenciesOf, rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { firstOnlyAlias } from '../../engine/relations/many-children.ts';
import { shownCell } from '../../engine/rows/columns.ts';
import { listingOf } from '../../engine/rows/listing.ts';
import { WorkArea } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import type { Page } from '../../widgets/list-popup.ts';
import { literalOfKey } from '../../workspace/same-value.ts';
import { builderWith, type Builder } from './builder.ts';
import { manyAliases } from './linked-pages.ts';

const MOST_VALUES = 5000;

/** Gives a page of the values that the expression `key` has in a whole table, as literals with their counts. */
export function* valuesPageOf(
  connection: Connection,
  area: WorkArea,
  { key, title }: { readonly key: string; readonly title: string },
  { rules, variables }: Scope,
): Job<Page<string>> {
  const found = yield* listingOf(execute(connection, frequenciesOf(rowsOf(area), key), variables));
  const countAt = (line: number): string => counted(Number(found.at(line)[1]!.cell()), 'row');
  const width = found.length > 0 ? countAt(0).length + 1 : 0;
  const items = Array.from({ length: Math.min(found.length, MOST_VALUES) }, (_, line) => {
    const column = found.at(line)[0]!;
    return {
      label: shownCell(column.cell(), column, rules),
      detail: countAt(line).replace(/row$/, 'row ').padStart(width),
      value: literalOfKey(column.type, keyOf(column.expression)),
    };
  });
  return {
    title: `${found.length > MOST_VALUES ? `The ${grouped(MOST_VALUES)} commonest values` : 'Values'} of ${title}`,
    items: items.filter(({ label }) => label !== ''),
  };
}

/** Returns the page of values for an expression of the current area. A memo has no such page. */
export async function ownValuesPage(builder: Builder, text: string): Promise<Page<string> | undefined> {
  const { workspace, session, area: current } = builder.desk;
  const scope = builder.scope();
  const { source } = compileExpression(text, scope);
  if (source?.field.kind.isMemo) return undefined;
  // A row leads only to the first of many related records, so their values are read from their own table.
  const isOfMany =
    source && firstOnlyAlias([source.area], await manyAliases(builderWith(builder, { inHand: [] })));
  const [area, key] = isOfMany
    ? [workspace.areaNamed(source.area.alias)!, source.field.name]
    : [current, text];
  return session.wait(
    `Listing the values of ${text}`,
    valuesPageOf(workspace, area, { key, title: text }, scope),
  );
}
