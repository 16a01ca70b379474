import type { ValueType } from '../../base/value.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { compileExpression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import type { Page } from '../../widgets/list-popup.ts';
import type { Placement } from '../../widgets/placement.ts';
import type { Desk } from '../desk/desk.ts';
import type { FieldPage } from './field-pages.ts';

/** Describes the place where an expression is built from popups, such as the query editor or a menu entry. */
export interface Builder {
  readonly desk: Desk;
  readonly placement: Placement;
  /** Returns the names and settings against which the expression is checked. */
  readonly scope: () => Scope;
  /** Sets up a value that is asked for at each run, and returns its expression. Only queries have this. */
  readonly addQuestion?: ((type: ValueType) => Promise<string | undefined>) | undefined;
  /** The expression goes inside CHILD functions over these tables, and so speaks of one record of each at a time. */
  readonly inHand?: readonly string[] | undefined;
  /** A builder whose tables are not the work areas gives their fields and their values by itself. */
  readonly ownTables?:
    | {
        readonly fieldPages: () => FieldPage[];
        readonly valuesPage: (left: string) => Promise<Page<string> | undefined>;
      }
    | undefined;
}

/** Returns the builder for a menu entry, whose popups open under the menu and use the current area's fields. */
export function menuBuilder(desk: Desk): Builder {
  return { desk, placement: desk.session.underMenu(), scope: () => new RowScope(desk.workspace, desk.area) };
}

/** Returns a builder that differs from another in some points. */
export function builderWith(builder: Builder, changes: Partial<Builder>): Builder {
  const { desk, placement, addQuestion, inHand, ownTables } = builder;
  return { desk, placement, scope: () => builder.scope(), addQuestion, inHand, ownTables, ...changes };
}

/** Returns the same builder with its popups further down. */
export function lowered(builder: Builder, rows: number): Builder {
  const placement: Placement = () => ({
    ...builder.placement(),
    x: builder.placement().x + 1,
    y: builder.placement().y + rows,
  });
  return builderWith(builder, { placement });
}

/** Asks for a typed expression, and accepts only one that compiles. */
export function askExpression(builder: Builder, proposed?: string): Promise<string | undefined> {
  const options = {
    title: 'Expression',
    proposed,
    placement: builder.placement,
    help: 'Type any xBase expression. Fields of a related table are written like customer->STATE.',
    note: 'Such as SHIPPED - ORDERED, or QTY * PRICE',
  };
  return builder.desk.session.ask(options, (text) => compileExpression(text.trim(), builder.scope()).text);
}
