import type { ValueType } from '../../base/value.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { compileExpression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import type { Placement } from '../../widgets/placement.ts';
import type { Desk } from '../desk/desk.ts';
import { ask, underMenu } from '../session/dialogs.ts';

/** Where an expression is being put together from popups: in the query editor, or for a menu entry. */
export interface Builder {
  readonly desk: Desk;
  readonly placement: Placement;
  /** The names and rules that the expression is checked against. */
  scope(): Scope;
  /** Sets up a value that is asked for each time, and gives its expression. Only queries can. */
  addQuestion?(type: ValueType): Promise<string | undefined>;
}

export function menuBuilder(desk: Desk): Builder {
  return { desk, placement: underMenu(desk.session), scope: () => new RowScope(desk.workspace, desk.area) };
}

/** The same builder, with its popups further down. */
export function lowered(builder: Builder, rows: number): Builder {
  const placement: Placement = () => ({
    ...builder.placement(),
    x: builder.placement().x + 1,
    y: builder.placement().y + rows,
  });
  return {
    desk: builder.desk,
    placement,
    scope: () => builder.scope(),
    addQuestion: builder.addQuestion?.bind(builder),
  };
}

export function askExpression(builder: Builder, proposed?: string): Promise<string | undefined> {
  const options = {
    title: 'Expression',
    proposed,
    placement: builder.placement,
    help: 'Type any xBase expression. Fields of a related table are written like customer->STATE.',
    note: () => 'Such as SHIPPED - ORDERED, or QTY * PRICE',
  };
  return ask(builder.desk.session, options, (text) => compileExpression(text.trim(), builder.scope()).text);
}
