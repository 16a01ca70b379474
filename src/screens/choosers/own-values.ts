import { counted, grouped } from '../../base/wording.ts';
import { keyOf } from '../../engine/keys/keys.ts';
import { frequenciesOf, rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { firstOnlyAlias } from '../../engine/relations/many-children.ts';
import { shownCell } from '../../engine/rows/columns.ts';
import { listingOf } from '../../engine/rows/listing.ts';
import { compileExpression } from '../../query/compile.ts';
import type { Page } from '../../widgets/list-popup.ts';
import { literalOfKey } from '../../workspace/same-value.ts';
import { builderWith, type Builder } from './builder.ts';
import { manyAliases } from './linked-pages.ts';

const MOST_VALUES = 5000;

/**
 * Returns a page of the values that an expression has in the whole table, as literals with their counts. A memo has
 * no such page.
 */
export async function ownValuesPage(builder: Builder, text: string): Promise<Page<string> | undefined> {
  const { workspace, session } = builder.desk;
  const { rules, variables } = builder.scope();
  const { source, type } = compileExpression(text, builder.scope());
  if (source?.field.kind.isMemo) return undefined;
  // A row leads only to the first of many related records, so their values are read from their own table.
  const isOfMany =
    source && firstOnlyAlias([source.area], await manyAliases(builderWith(builder, { inHand: [] })));
  const [area, key] = isOfMany
    ? [workspace.areaNamed(source.area.alias)!, source.field.name]
    : [builder.desk.area, text];
  const found = await session.wait(
    `Listing the values of ${text}`,
    listingOf(execute(workspace, frequenciesOf(rowsOf(area), key), variables)),
  );
  const countAt = (line: number): string => counted(Number(found.at(line)[1]!.cell()), 'row');
  const width = found.length > 0 ? countAt(0).length + 1 : 0;
  const items = Array.from({ length: Math.min(found.length, MOST_VALUES) }, (_, line) => {
    const column = found.at(line)[0]!;
    return {
      label: shownCell(column.cell(), column, rules),
      detail: countAt(line).replace(/row$/, 'row ').padStart(width),
      value: literalOfKey(type, keyOf(column.expression)),
    };
  });
  const title =
    found.length > MOST_VALUES
      ? `The ${grouped(MOST_VALUES)} commonest values of ${text}`
      : `Values of ${text}`;
  return { title, items: items.filter(({ label }) => label !== '') };
}
