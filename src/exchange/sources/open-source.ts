// The formats that can be imported. Each is one entry.
import { basename, extname } from 'node:path';
import { findFile, isFolder } from '../../base/files/find-file.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { listed } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { columnsOf } from '../../engine/rows/columns.ts';
import { Workspace } from '../../workspace/workspace.ts';
import { openDelimited } from './delimited.ts';
import { openJson } from './json.ts';
import { openSdf } from './sdf.ts';
import type { ReadingChoices, Source, SourceOpener } from './source.ts';
import { rowsOfTable } from './table-rows.ts';
import { startOf } from './text-pieces.ts';
import { openXlsx } from './xlsx.ts';

/** A source that may hold a file open. The caller closes it. */
export interface OpenSource extends Source {
  close?(): void;
}

const OPENERS: Readonly<Record<string, SourceOpener>> = {
  '.csv': openDelimited,
  '.tsv': openDelimited,
  '.tab': openDelimited,
  '.txt': openDelimited,
  '.json': openJson,
  '.jsonl': openJson,
  '.ndjson': openJson,
  '.xlsx': openXlsx,
  '.xlsm': openXlsx,
  '.sdf': openSdf,
};
/** The endings of the files that can be imported. */
export const IMPORT_EXTENSIONS = [...Object.keys(OPENERS), '.dbf'];
const STARTS = { zip: '504b0304', oldWorkbook: 'd0cf11e0' };

/** Opens a table in a workspace of its own, so that it does not show among the user's tables. */
function openDbf(
  path: string,
  { encoding }: ReadingChoices,
  { access, settings, onWarning }: Workspace,
): OpenSource {
  const workspace = new Workspace({
    settings: { ...settings, deleted: true },
    access: access.asReadOnly(),
    encoding,
    onWarning,
  });
  const selection = execute(workspace, rowsOf(workspace.open(path)));
  return { ...rowsOfTable(selection, columnsOf(selection.row)), close: () => workspace.closeAll() };
}

/**
 * Opens a file for import, by its ending and its first bytes. `target` is the table that the rows will be added to, if
 * any.
 */
export function* openSource(
  name: string,
  choices: ReadingChoices,
  workspace: Workspace,
  target?: Table,
): Job<OpenSource> {
  const path = findFile(name) ?? name;
  if (isFolder(path)) throw new UserError(`${name} is a folder. Name a file in it.`);
  const extension = extname(path).toLowerCase();
  if (extension === '.dbf') return openDbf(path, choices, workspace);
  const file = { path, open: () => workspace.access.files.open(path) };
  const start = startOf(file);
  if (start === STARTS.oldWorkbook)
    throw new UserError(
      `${basename(path)} is an old workbook, or one with a password. Save it as XLSX or CSV, with no password.`,
    );
  const open = start === STARTS.zip && extension !== '.ods' ? openXlsx : OPENERS[extension];
  if (open) return yield* open(file, choices, target);
  throw new UserError(
    `${basename(path)} cannot be imported. Give a file that ends in ${listed(IMPORT_EXTENSIONS)}.`,
  );
}
