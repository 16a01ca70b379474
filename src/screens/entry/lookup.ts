// This file has the popup that offers the values of a key from the table that the key refers to.
import { ifPossible } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { constraintsOf } from '../../engine/constraints/table-constraints.ts';
import { columnOf, fieldColumn, shownCell, type Column } from '../../engine/rows/columns.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { scan } from '../../engine/rows/scan.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { clipped, fitted } from '../../widgets/text-width.ts';
import { linkedTables } from '../../workspace/links/follow-link.ts';
import { withoutTidying } from '../../workspace/links/stated-links.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { Desk } from '../desk/desk.ts';

/** Names the table in which a field's values are looked up. */
export interface Lookup {
  readonly path: string;
  /** This is the key expression in that table. */
  readonly on: string;
}

const MOST_LISTED = 20_000;
const DESCRIBING_FIELDS = 3;
const DETAIL_WIDTH = 22;

/**
 * Returns the lookup of each field that has one. It comes from a relation on that field, or else from a parent
 * constraint, or else from a link that was found in the folder.
 */
export function lookupsOf(workspace: Workspace, area: WorkArea): Map<Field | undefined, Lookup> {
  const { table } = area;
  const parents = ifPossible(() => constraintsOf(workspace, table).parents) ?? [];
  const linked = linkedTables(workspace.knownLinks?.links ?? [], table.path).filter(({ isMany }) => !isMany);
  const relations = workspace.relations.filter(({ parent, child }) => parent === area && !child.isResult);
  const lookups = [...linked, ...parents.map(({ key, parentPath: path, on }) => ({ key, path, on }))].map(
    ({ key, path, on }) => [table.fieldNamed(withoutTidying(key)), { path, on: withoutTidying(on) }] as const,
  );
  return new Map([
    ...lookups,
    ...relations.map(
      ({ key, child, on }) => [table.fieldNamed(key), { path: child.table.path, on }] as const,
    ),
  ]);
}

async function itemsOf(
  { session, workspace }: Desk,
  table: Table,
  on: string,
  sought: string,
): Promise<Item<string>[]> {
  const scope = recordScope(table, workspace.settings);
  const key = columnOf(compileExpression(on, scope));
  const others = table.fields
    .filter((field) => field !== key.expression.source?.field && field.kind.isPlainText)
    .slice(0, DESCRIBING_FIELDS)
    .map((field) => fieldColumn(scope.current, field));
  const textOf = (column: Column): string =>
    shownCell(column.cell(), column, { ...workspace.settings, century: true });
  const items: Item<string>[] = [];
  const visit = (): boolean => {
    const [label, texts] = [textOf(key), others.map(textOf)];
    if (label === '' || ![label, ...texts].some((text) => text.toUpperCase().includes(sought))) return false;
    const detail = texts
      .map((text, index) =>
        fitted(text, Math.min(DETAIL_WIDTH, others[index]!.expression.width ?? DETAIL_WIDTH)),
      )
      .join(' ');
    return items.push({ label, detail: clipped(detail, 60), value: label }) > MOST_LISTED;
  };
  table.refresh();
  await session.wait(`Reading ${table.fileName}`, scan({ cursor: scope.cursor, hidesDeleted: true, visit }));
  return items;
}

async function chooseFrom(
  desk: Desk,
  table: Table,
  on: string,
  present: string,
): Promise<string | undefined> {
  const { session } = desk;
  const help = `These are the records of ${table.fileName}. Type any part of a key or a name to narrow the list.`;
  let items = await itemsOf(desk, table, on, '');
  while (items.length > MOST_LISTED) {
    const note = `More than ${grouped(MOST_LISTED)} records match. Type part of a key or a name.`;
    const sought = await session.ask({ title: `Look up in ${table.fileName}`, help, note }, (text) =>
      text.toUpperCase(),
    );
    if (sought === undefined) return undefined;
    items = await itemsOf(desk, table, on, sought);
  }
  return session.pickFrom(`${on} in ${table.fileName}`, items, {
    help,
    placement: session.underMenu(),
    searchesDetails: true,
    current: present.trim(),
  });
}

/** Lets the user pick a key from the other table, starting on `present`. */
export async function lookUp(desk: Desk, { path, on }: Lookup, present: string): Promise<string | undefined> {
  const open = desk.workspace.areaOfFile(path)?.table;
  const table = open ?? desk.workspace.access.openTable(path, { onWarning: desk.workspace.warn });
  try {
    return await chooseFrom(desk, table, on, present);
  } finally {
    if (!open) table.close();
  }
}
