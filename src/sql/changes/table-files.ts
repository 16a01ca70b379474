// DROP TABLE and ALTER TABLE ... RENAME TO, which work on all the files of a table.
import { basename, extname } from 'node:path';
import { companionPath, findCompanion, realFileOf } from '../../base/files/find-file.ts';
import { refuseExisting } from '../../base/files/new-files.ts';
import { containerPathOf } from '../../data/open-table.ts';
import { guardShapes } from '../../data/shapefile.ts';
import { isSameFile } from '../../engine/connection.ts';
import { foreignKeysTo } from '../../engine/constraints/constraints-file.ts';
import { refuseBusyFile } from '../../exchange/export/target.ts';
import type { DropTable, RenameTable } from '../../query/sql/change-statement.ts';
import type { Named } from '../../query/sql/query.ts';
import { existingPath, faultAt, outcomeOf, type ChangeContext, type SqlOutcome } from './change-context.ts';
import { newPathOf } from './create-table.ts';

const COMPANIONS = ['.fpt', '.dbt', '.cdx', '.mdx', '.cpg', '.rules'];

/** Gives a table's file and then its companions. It throws if the table is in use, or if something else depends on it. */
function filesOf(context: ChangeContext, named: Named, mayBeOwnParent: boolean): [string, ...string[]] {
  const { workspace } = context;
  const path = existingPath(context, named);
  const name = basename(path);
  if (!context.isTrial) workspace.access.check('changeTables');
  if (!/\.dbf$/i.test(path) || realFileOf(path) !== path)
    throw faultAt(
      context,
      named,
      `${name} is a link, or is no .dbf file, so SQL does not drop or rename it.`,
    );
  guardShapes('move', path);
  const { table } = workspace.openApart(path, '');
  const container = containerPathOf(path, table.header, table.codePage);
  table.close();
  if (container)
    throw faultAt(
      context,
      named,
      `The database ${basename(container)} lists ${name}. Do this in Visual FoxPro.`,
    );
  const child = foreignKeysTo(path).find(({ childPath }) => !mayBeOwnParent || !isSameFile(childPath, path));
  if (child)
    throw faultAt(
      context,
      named,
      `${basename(child.section.path)} names ${name} as a parent. Drop that table, or remove that rule, first.`,
    );
  refuseBusyFile(workspace, path);
  return [path, ...COMPANIONS.flatMap((extension) => findCompanion(path, extension) ?? [])];
}

/** Runs DROP TABLE. The table's own file goes first, so that no table is ever left without its memos. */
export function dropTable(context: ChangeContext, { table, mayBeMissing }: DropTable): SqlOutcome {
  if (mayBeMissing && !context.pathOf(table))
    return { message: `There is no table ${table.name} to drop.`, count: 0 };
  const paths = filesOf(context, table, true);
  if (!context.isTrial) {
    context.workspace.history?.forget(paths[0]);
    for (const path of paths) context.workspace.access.files.remove(path);
  }
  return outcomeOf(context, basename(paths[0]), 'dropped');
}

/** Runs ALTER TABLE ... RENAME TO. If one of the files cannot be renamed, the others get their names back. */
export function renameTable(context: ChangeContext, { table, to }: RenameTable): SqlOutcome {
  const { files } = context.workspace.access;
  const paths = filesOf(context, table, false);
  const target = newPathOf(context, to);
  for (const extension of ['.dbf', ...COMPANIONS]) refuseExisting(companionPath(target, extension));
  const outcome = outcomeOf(context, basename(paths[0]), `renamed to ${basename(target)}`);
  if (context.isTrial) return outcome;
  context.workspace.history?.forget(paths[0]);
  const renamed = (path: string): string => companionPath(target, extname(path).toLowerCase());
  const done: string[] = [];
  try {
    for (const path of paths) {
      files.rename(path, renamed(path));
      done.push(path);
    }
  } catch (error) {
    for (const path of done) files.rename(renamed(path), path);
    throw error;
  }
  return outcome;
}
