// This file lists the tables that links lead to from a work area, so that popups can offer them before they are related.
import { isSameFile } from '../../engine/connection.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import type { Workspace } from '../workspace.ts';
import { followLink, linkedTables, relationFollowing, type LinkedTable } from './follow-link.ts';
import type { TableLink } from './table-link.ts';

const MOST_STEPS = 3;
const MOST_TABLES = 16;

/** A table that is not related yet, with the links that lead to it. */
export interface ReachableTable {
  /** The links start from this area, which is the root or is related to it. */
  readonly from: WorkArea;
  readonly steps: readonly LinkedTable[];
  /** This is the last of the steps. */
  readonly linked: LinkedTable;
}

/** Gives the aliases of the related areas that a link says can have many records for one of their parent. */
export function manyByLinks(workspace: Workspace, root: WorkArea, links: readonly TableLink[]): string[] {
  return workspace.routesFrom(root).flatMap((route) => {
    const follows = (linked: LinkedTable): boolean =>
      linked.isMany && relationFollowing(workspace, root, linked, route.parent) === route;
    return linkedTables(links, route.parent.table.path).some(follows) ? route.child.alias : [];
  });
}

/**
 * Lists the tables that can be related to `root`, the nearest first. Each link of the root is offered. Further on, a
 * table is offered once, and a route that has gone up to a parent does not come down again to that parent's children.
 */
export function reachableTables(
  workspace: Workspace,
  root: WorkArea,
  links: readonly TableLink[],
): ReachableTable[] {
  const routes = workspace.routesFrom(root);
  const many = manyByLinks(workspace, root, links);
  const seen = [root, ...routes.map(({ child }) => child)].map(({ table }) => table.path);
  const found: ReachableTable[] = [];
  const offer = (from: WorkArea, before: readonly LinkedTable[], path: string, mayDescend: boolean): void => {
    for (const linked of linkedTables(links, path)) {
      const isOfRoot = from === root && before.length === 0;
      const isNew = isOfRoot
        ? !relationFollowing(workspace, root, linked)
        : !seen.some((one) => isSameFile(one, linked.path));
      if (!isNew || (linked.isMany && !mayDescend)) continue;
      seen.push(linked.path);
      found.push({ from, steps: [...before, linked], linked });
    }
  };
  offer(root, [], root.table.path, true);
  for (const { child } of routes) offer(child, [], child.table.path, many.includes(child.alias));
  for (let index = 0; index < Math.min(found.length, MOST_TABLES); index++) {
    const { from, steps, linked } = found[index]!;
    if (steps.length < MOST_STEPS && !isSameFile(linked.path, root.table.path))
      offer(from, steps, linked.path, linked.isMany);
  }
  return found.filter(({ steps }, index) => steps.length === 1 || index < MOST_TABLES);
}

/** Opens and relates the tables on the way to a reachable one, and gives its area. */
export function reach(workspace: Workspace, root: WorkArea, { from, steps }: ReachableTable): WorkArea {
  return steps.reduce((area, linked) => followLink(workspace, root, linked, area).child, from);
}
