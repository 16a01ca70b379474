// Runs the jobs on folders in this process, and gives their rows as plain values.
import { finish } from '../../src/base/job.ts';
import { tablesOf } from '../../src/folder/folder-tables.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../src/workspace/settings.ts';
import { Workspace } from '../../src/workspace/workspace.ts';

export { finish };

export function openFolder(folder: string, settings: Partial<Settings> = {}, withSubfolders = false) {
  const warnings: string[] = [];
  const workspace = new Workspace({
    settings: { ...DEFAULT_SETTINGS, ...settings },
    onWarning: (warning) => warnings.push(warning),
  });
  return { workspace, warnings, listing: tablesOf(workspace.access.files, folder, withSubfolders) };
}
