// This file turns a link between two files into a relation between work areas.
import { isSameFile } from '../../engine/connection.ts';
import type { Relation, WorkArea } from '../../engine/work-area.ts';
import { rulesOf } from '../../query/rules.ts';
import { relate } from '../relations/relate.ts';
import type { Workspace } from '../workspace.ts';
import type { TableLink } from './table-link.ts';

/** Describes a link as it is seen from one of its two tables. */
export interface LinkedTable {
  readonly link: TableLink;
  /** This is the path of the table at the other end. */
  readonly path: string;
  /** This is the key in the table from which the link is seen. */
  readonly key: string;
  /** This is the key in the other table. */
  readonly on: string;
  /** Is true if the other table can have many records for one of this table. */
  readonly isMany: boolean;
}

/** Lists the tables that the one at `path` is linked to: first its parents, then its children. */
export function linkedTables(links: readonly TableLink[], path: string): LinkedTable[] {
  const parents = links
    .filter(({ child }) => isSameFile(child, path))
    .map((link) => ({ link, path: link.parent, key: link.key, on: link.on, isMany: false }));
  const children = links
    .filter(({ parent }) => isSameFile(parent, path))
    .map((link) => ({ link, path: link.child, key: link.on, on: link.key, isMany: true }));
  return [...parents, ...children];
}

function isSameKey(area: WorkArea, a: string, b: string): boolean {
  const meaning = (key: string): unknown =>
    area.table.fieldNamed(key) ?? key.toUpperCase().replaceAll(' ', '');
  return meaning(a) === meaning(b);
}

/** Gives the relation by which `root` follows this link of `from` already, if it does. */
export function relationFollowing(
  workspace: Workspace,
  root: WorkArea,
  { path, key, on }: LinkedTable,
  from = root,
): Relation | undefined {
  return workspace
    .routesFrom(root)
    .find(
      (route) =>
        route.parent === from &&
        isSameFile(route.child.table.path, path) &&
        isSameKey(from, route.key, key) &&
        isSameKey(route.child, route.on, on),
    );
}

/**
 * Relates a linked table to `from`, which is `root` or an area that `root` reaches, and gives the relation. The table is
 * opened if need be, under a second alias if `root` reaches it in another way already. On an error nothing stays open.
 */
export function followLink(workspace: Workspace, root: WorkArea, linked: LinkedTable, from = root): Relation {
  const existing = relationFollowing(workspace, root, linked, from);
  if (existing) return existing;
  const reached = [root, ...workspace.routesFrom(root).map(({ child }) => child)];
  const open = workspace.areas.find(
    (area) => !reached.includes(area) && isSameFile(area.table.path, linked.path),
  );
  const child = open ?? workspace.open(linked.path);
  const { key, on } = linked;
  const relation = {
    match: 'equal',
    parent: from,
    key,
    child,
    on,
    rules: rulesOf(workspace.settings),
  } as const;
  try {
    relate(workspace, root, relation);
  } catch (error) {
    if (!open) workspace.close(child);
    throw error;
  }
  return relation;
}
