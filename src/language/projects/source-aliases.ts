import { join, resolve } from 'node:path';
import { isFolder } from '../../base/files/find-file.ts';
import { unquoted } from '../../base/files/ini-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { ApplicationIni } from '../application/application-ini.ts';
import { programDialect } from '../dialects/program-dialect.ts';
import { Folders } from '../files/folders.ts';

/** Gives the source aliases that the INI files of a folder name, each with its folder. Those that lead nowhere are left out. */
export function sourceAliasesIn(workspace: Workspace, folder: string): Map<string, string> {
  const { access, options, settings } = workspace;
  const folders = new Folders(workspace, folder, programDialect(settings.dialect));
  const entries = access.files
    .namesIn(folder)
    .filter((name) => /\.ini$/i.test(name))
    .flatMap(
      (name) =>
        ifPossible(() =>
          new ApplicationIni(access, join(folder, name), options.encoding).entries('SourcePath'),
        ) ?? [],
    );
  return new Map(
    entries.flatMap(({ name, value }) => {
      const path = value === '' ? undefined : ifPossible(() => folders.pathOf(unquoted(value)));
      return path !== undefined && isFolder(path) ? [[name, resolve(path)] as const] : [];
    }),
  );
}
