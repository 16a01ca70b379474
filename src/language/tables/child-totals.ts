import { RowScope } from '../../engine/rows/row-scope.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Checking, ChildCall } from '../../query/scope.ts';
import type { Typed } from '../../query/typed.ts';
import type { Areas } from './areas.ts';

/**
 * Gives the checked node for a CHILD function in a program. The engine reads the children with cursors of its own, so
 * no record pointer moves.
 */
export function childTotalIn(areas: Areas, { tree }: ChildCall, { scope, text }: Checking): Typed {
  const { workspace } = areas;
  let known: { row: RowScope; total: Expression; stamp: string; relations: unknown } | undefined;
  const run = (): Tagged | null => {
    const { here } = areas;
    const children = workspace.routesFrom(here.area).flatMap(({ child }) => areas.pointerOf(child) ?? []);
    for (const child of children) child.commit(true);
    const stamp = [areas.generation, here.number, ...children.map(({ table }) => table.stamp)].join();
    // A program's variables are read when the call is compiled, so a call that names one is compiled each time.
    if (known?.stamp !== stamp || known.relations !== workspace.relations || known.total.usesProgram) {
      const row = new RowScope(workspace, here.area, scope.variables);
      const total = compileExpression(
        { text, tree },
        row.with({ rules: scope.rules, comparesBy: scope.comparesBy }),
      );
      known = { row, total, stamp, relations: workspace.relations };
    }
    const { row, total } = known;
    row.cursor.standOn(here.locate());
    if (here.isAtEnd) row.cursor.goPastEnd();
    for (const link of row.links) link.forget();
    const value = total.value();
    return value === null ? null : { type: total.type, value, decimals: total.decimals };
  };
  return {
    kind: 'call',
    name: '',
    type: 'varies',
    run,
    args: [],
    takesNull: true,
    nullable: true,
    reads: 'anything',
  };
}
