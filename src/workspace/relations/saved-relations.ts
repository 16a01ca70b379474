// Relations as queries and views save them, and how they are opened again.
import { relative, resolve } from 'node:path';
import { iniSection, type IniSection } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { aliasOfFile, isSameFile } from '../../engine/connection.ts';
import type { Link } from '../../engine/relations/link.ts';
import type { RowScope } from '../../engine/rows/row-scope.ts';
import { describeRelation, type Relation, type WorkArea } from '../../engine/work-area.ts';
import type { SavedRelation } from '../../query/library/saved-query.ts';
import type { Rules } from '../../query/rules.ts';
import { parse } from '../../query/syntax/parser.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import type { Workspace } from '../workspace.ts';
import { childArea, relate } from './relate.ts';

/** Saved paths are relative, so that a folder can be moved or copied with all that is in it. */
export function relativePath(folder: string, path: string): string {
  return relative(resolve(folder), resolve(path)).replaceAll('\\', '/');
}

/** The keys that a [relation] section may have. */
export const RELATION_KEYS = ['parent', 'key', 'file', 'alias', 'on'];

/** Writes a saved relation as a [relation] section. */
export function relationSection({ parent, key, file, alias, on }: SavedRelation): string {
  return iniSection('relation', { parent, key, file, alias, on });
}

/** Reads a [relation] section. */
export function relationIn(section: IniSection): SavedRelation {
  const key = section.required('key');
  return {
    parent: section.text('parent'),
    key,
    file: pathIn(section, 'file'),
    alias: section.text('alias'),
    on: section.text('on') ?? key,
  };
}

/** Gives a row's relations as they are saved. Those that are not `needed` are marked as spare. */
export function savedRelations({ area: root, links }: RowScope, needed: readonly Link[]): SavedRelation[] {
  return links.flatMap((link) => {
    const { parent, key, child, on, prefix } = link.relation;
    if (child.isResult && needed.includes(link))
      throw new UserError(
        `${child.alias} is a result with no file, so a relation to it cannot be saved. Export it to a table, and relate that.`,
      );
    if (child.isResult || (parent.isResult && parent !== root)) return [];
    return {
      parent: parent === root ? undefined : parent.alias,
      key,
      file: relativePath(root.folder, child.table.path),
      alias: child.alias === aliasOfFile(child.table.path) ? undefined : child.alias,
      on: prefix?.on ?? on,
      spare: needed.includes(link) ? undefined : true,
    };
  });
}

function isSameRelation(a: Relation, b: Relation): boolean {
  const spelt = ({ key, on, parent, child }: Relation): string =>
    [key, on]
      .map((text) =>
        printTree(parse(text))
          .toUpperCase()
          .replaceAll(`${parent.alias}->`, '')
          .replaceAll(`${child.alias}->`, ''),
      )
      .join(' ON ');
  // A relation by prefix follows the child's order, so under another tag it is no longer the one that `on` describes.
  if (a.parent !== b.parent || (a.prefix && (a.child.order.tag ?? a.prefix.tag) !== a.prefix.tag))
    return false;
  return [a.on, a.prefix?.on].some((on) => on !== undefined && spelt({ ...a, on }) === spelt(b));
}

/** What to do when the saved relation and one that is in force reach the same area in different ways. */
export type OnClash = 'refuse' | 'replace' | 'keep';

function restoreRelation(
  workspace: Workspace,
  root: WorkArea,
  saved: SavedRelation,
  rules: Rules,
  onClash: OnClash,
): void {
  const parent = saved.parent === undefined ? root : workspace.areaNamed(saved.parent);
  if (!parent) throw new UserError(`The work area ${saved.parent} is not open.`);
  const child = childArea(workspace, root, saved.file, saved.alias ?? aliasOfFile(saved.file));
  const relation = { match: 'equal' as const, parent, key: saved.key, child, on: saved.on, rules };
  const inForce = workspace.routesFrom(root).find((route) => route.child === child);
  const savedFile = attempt(() => workspace.findTable(saved.file, [root.folder]));
  if (!saved.spare && typeof savedFile === 'string' && !isSameFile(savedFile, child.table.path)) {
    workspace.warn(
      `${child.alias} is ${child.table.path} here, though it was ${savedFile} when the relation was saved.`,
    );
  }
  if (inForce && (saved.spare || onClash === 'keep' || isSameRelation(inForce, relation))) return;
  if (inForce && onClash === 'refuse') {
    throw new UserError(
      inForce.prefix && child.order.tag !== inForce.prefix.tag
        ? `It was saved with the relation ${describeRelation(relation)}, but ${child.alias} is no longer in the order of the tag ${inForce.prefix.tag}. Put it back with SET ORDER.`
        : `It was saved with the relation ${describeRelation(relation)}, not ${describeRelation(inForce)}. Leave out that --relate.`,
    );
  }
  relate(workspace, root, relation);
  if (inForce) workspace.warn(`The relation is now as it was saved, ${describeRelation(relation)}.`);
}

/** Opens and relates the tables again. Returns the first failure that matters, having tried them all. */
export function restoreRelations(
  workspace: Workspace,
  root: WorkArea,
  relations: readonly SavedRelation[],
  rules: Rules,
  onClash: OnClash,
): UserError | undefined {
  const failures = relations.map((saved) => {
    const outcome = attempt(() => restoreRelation(workspace, root, saved, rules, onClash));
    return outcome instanceof UserError && !saved.spare ? outcome : undefined;
  });
  return failures.find(Boolean);
}

/** Reads a key that names a file. The path may have been typed on Windows. */
export function pathIn(section: IniSection, key: string): string {
  return section.required(key).replaceAll('\\', '/');
}
