// This file says which tables a statement in the SQL window can name.
import { resolve } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { Table } from '../../data/table.ts';
import type { Workspace } from '../../workspace/workspace.ts';

/** Lists the tables of a folder, and then the other open ones, in lower case. */
export function tableNames(workspace: Workspace, folder: string): string[] {
  const names = [
    ...workspace.access.files.tablesIn(folder).map(stemOf),
    ...workspace.areas.map(({ alias }) => alias),
  ];
  return [...new Set(names.map((name) => name.toLowerCase()))];
}

/**
 * Returns the open table that a name stands for, so that its code page and its open indexes count. A file in the
 * folder wins over an alias of the same name.
 */
export function openTableNamed(workspace: Workspace, folder: string, name: string): Table | undefined {
  const path = ifPossible(() => workspace.findTable(resolve(folder, name)));
  return (path === undefined ? workspace.areaNamed(name) : workspace.areaOfFile(path))?.table;
}
