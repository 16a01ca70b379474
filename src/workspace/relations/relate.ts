import { unquoted } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Relation, WorkArea } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import { rulesOf } from '../../query/rules.ts';
import { parse } from '../../query/syntax/parser.ts';
import type { Workspace } from '../workspace.ts';

const CLAUSE =
  /^(?<key>.+)\s+INTO\s+(?<table>.+?)(?:\s+ALIAS\s+(?<alias>[A-Z_]\w*))?(?:\s+ON\s+(?<on>.+))?$/is;

/** Makes `relation` the way in which `root` reaches its child, in place of any other. Throws if its keys have a fault. */
export function relate(workspace: Workspace, root: WorkArea, relation: Relation): void {
  if (relation.child === root || relation.child === relation.parent) {
    throw new UserError(
      `${relation.child.alias} cannot be related to itself. Open it a second time, as in 'BOSS INTO staff ALIAS boss ON ID'.`,
    );
  }
  const before = workspace.relations;
  const replaced = workspace.routesFrom(root).find(({ child }) => child === relation.child);
  const kept = replaced ? before.map((one) => (one === replaced ? relation : one)) : [...before, relation];
  workspace.relations = kept;
  const { links, faults } = new RowScope(workspace, root);
  if (links.some((link) => link.relation === relation)) return;
  workspace.relations = before;
  throw (
    faults.get(relation) ??
    new UserError(
      `${relation.parent.alias} is reached through ${relation.child.alias}, so this relation would go in a circle.`,
    )
  );
}

/** A key that reads one related area alone continues a chain from that area. */
function parentOf(key: string, row: RowScope): string {
  const areasUnder = (current: RowScope['current']): string[] | UserError =>
    attempt(() => [...compileExpression(key, row.with({ current })).areas].map(({ alias }) => alias));
  const fromRoot = areasUnder(row.current);
  if (!(fromRoot instanceof UserError)) return fromRoot.length === 1 ? fromRoot[0]! : row.current.alias;
  const fitting = row.links.filter((link) => !(areasUnder(link) instanceof UserError));
  if (fitting.length === 1) return fitting[0]!.alias;
  throw fromRoot;
}

/** With no ON, the child's key is the parent's, read in the child: the field or fields of the same name. */
function sameKey(key: string, child: WorkArea): string {
  const tree = parse(key);
  if (tree.kind !== 'name' || child.table.fieldNamed(tree.name))
    return tree.kind === 'name' ? tree.name : key;
  throw new UserError(
    `${child.alias} has no field ${tree.name}. Name its key with ON, as in '${key} INTO ${child.alias.toLowerCase()} ON FIELD'.`,
  );
}

/** Finds the child among the open tables, or opens it, looking beside the parent first. */
export function childArea(
  workspace: Workspace,
  root: WorkArea,
  name: string,
  alias: string | undefined,
): WorkArea {
  const named = workspace.areaNamed(alias ?? name);
  if (named) return named;
  const path = workspace.findTable(name, [root.folder, '.']);
  return (alias === undefined && workspace.areaOfFile(path)) || workspace.open(path, alias);
}

/** Relates by a clause of the form `KEY INTO TABLE [ALIAS NAME] [ON KEY]`. */
export function relateByClause(workspace: Workspace, root: WorkArea, clause: string): void {
  const { key: typedKey, table, alias, on } = CLAUSE.exec(clause.trim())?.groups ?? {};
  if (!typedKey || !table)
    throw new UserError(
      `"${excerpt(clause)}" is not a relation. Write it like 'CUSTNO INTO customer', adding ON FIELD if the names differ.`,
    );
  const key = typedKey.trim();
  const parent = workspace.areaNamed(parentOf(key, new RowScope(workspace, root)))!;
  const child = childArea(workspace, root, unquoted(table), alias);
  if (workspace.routesFrom(root).some((route) => route.child === child)) {
    throw new UserError(
      `${child.alias} is related already. To use it twice, give the second another name: '${key} INTO ${table} ALIAS other'.`,
    );
  }
  relate(workspace, root, {
    match: 'equal',
    parent,
    key,
    child,
    on: on?.trim() ?? sameKey(key, child),
    rules: rulesOf(workspace.settings),
  });
}
