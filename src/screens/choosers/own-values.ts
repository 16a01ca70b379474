import { counted, grouped } from '../../base/wording.ts';
import { shownCell } from '../../engine/rows/columns.ts';
import { Selection } from '../../engine/rows/selection.ts';
import { frequencies } from '../../engine/totals/calculate.ts';
import { compileExpression } from '../../query/compile.ts';
import type { Page } from '../../widgets/list-popup.ts';
import { literalOfKey } from '../../workspace/same-value.ts';
import type { Builder } from './builder.ts';

const MOST_VALUES = 5000;

/**
 * Returns a page of the values that an expression has in the whole table, as literals with their counts. A memo has
 * no such page.
 */
export async function ownValuesPage(builder: Builder, text: string): Promise<Page<string> | undefined> {
  const { workspace, session, area } = builder.desk;
  const { rules, variables } = builder.scope();
  const { source, type } = compileExpression(text, builder.scope());
  if (source?.field.kind.isMemo) return undefined;
  const found = await session.wait(
    `Listing the values of ${text}`,
    frequencies(new Selection(workspace, area, { variables }), text),
  );
  const width = found.length > 0 ? counted(found.countAt(0), 'row').length + 1 : 0;
  const items = Array.from({ length: Math.min(found.length, MOST_VALUES) }, (_, line) => ({
    label: shownCell(found.cellsAt(line)[0]!, found.headings[0]!, rules),
    detail: counted(found.countAt(line), 'row').replace(/row$/, 'row ').padStart(width),
    value: literalOfKey(type, found.keyAt(line)),
  }));
  const title =
    found.length > MOST_VALUES
      ? `The ${grouped(MOST_VALUES)} commonest values of ${text}`
      : `Values of ${text}`;
  return { title, items: items.filter(({ label }) => label !== '') };
}
