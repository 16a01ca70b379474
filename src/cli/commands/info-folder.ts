// Prints or writes what `info` tells about a whole folder.
import { basename } from 'node:path';
import { checkedTarget } from '../../exchange/export/target.ts';
import { jsonText } from '../../exchange/text-formats.ts';
import { dictionaryFormatOf, totalsText, writeDictionary } from '../../folder/overview/dictionary.ts';
import {
  headingsOf,
  linksGrid,
  tablesGrid,
  withoutEmptyColumns,
} from '../../folder/overview/overview-grids.ts';
import { surveyFolder, type Overview } from '../../folder/overview/survey-folder.ts';
import type { Settings } from '../../workspace/settings.ts';
import { folderWork, openFolder, warnOfUnread, type FolderOptions } from '../folder-options.ts';
import { flush, print, printWarning, write } from '../output.ts';
import { printGrid } from '../print-grid.ts';
import type { FormatOptions } from '../print-rows.ts';
import { runJob } from '../progress/progress-meter.ts';

/** The values of the flags of `info` for a folder. */
export interface FolderInfoOptions extends FolderOptions, FormatOptions {
  readonly json?: boolean;
  readonly out?: string;
  readonly overwrite?: boolean;
}

/** Gives the overview as `info --json` prints it. Scripts depend on these names, so they must not change. */
function jsonOf({ tables, links, unread }: Overview): object {
  return {
    tables: tables.map(({ name, bytes, keys, facts }) => ({ name, ...facts, bytes, keys })),
    links: links.map(({ child, key, parent, on, source, reason }) => ({
      child,
      key,
      parent,
      on,
      source,
      reason,
    })),
    unreadable: unread.map(({ name, path, reason }) => ({ name, file: path, reason })),
  };
}

/** Faults are too long for a column, so they follow the tables as warnings. */
function printForPeople(overview: Overview, options: FormatOptions, settings: Settings): void {
  const { headings, rows } = tablesGrid(overview);
  const grid = { headings: headings.slice(0, -1), rows: rows.map((row) => row.slice(0, -1)) };
  print(`${totalsText(overview)}\n`);
  printGrid(withoutEmptyColumns(grid), options, settings);
  if (overview.links.length > 0) {
    print('');
    printGrid(linksGrid(overview.links), options, settings);
  }
  flush();
  for (const { path, facts } of overview.tables)
    for (const fault of facts.faults) printWarning(`${basename(path)}: ${fault}`);
}

function printForPrograms({ tables }: Overview, options: FormatOptions, settings: Settings): void {
  const numbers = ['recordCount', 'fieldCount', 'bytes'];
  const headings = headingsOf(
    ['name', ...numbers, 'dialect', 'codePage', 'lastUpdate', 'indexFiles', 'faults'],
    numbers,
  );
  const rows = tables.map(
    ({ name, bytes, facts: { recordCount, fields, dialect, codePage, lastUpdate, indexFiles, faults } }) => [
      name,
      recordCount,
      fields.length,
      bytes,
      dialect,
      codePage,
      lastUpdate,
      indexFiles.join(', '),
      faults.join(' '),
    ],
  );
  printGrid({ headings, rows }, options, settings);
}

/** Describes the tables and the links of a folder, or writes its data dictionary. */
export async function folderInfo(folder: string, options: FolderInfoOptions): Promise<void> {
  const { json, out, overwrite = false } = options;
  const { workspace, ...listing } = await openFolder(folder, options);
  const target =
    out === undefined
      ? undefined
      : { format: dictionaryFormatOf(out), path: checkedTarget(workspace, out, overwrite) };
  const overview = await runJob(folderWork('Reading the headers'), surveyFolder(workspace, listing));
  if (target) {
    await runJob(
      folderWork('Writing'),
      writeDictionary(workspace.access, overview, target.path, target.format, overwrite),
    );
    print(`The data dictionary is in ${out}: ${totalsText(overview)}.`);
  } else if (json) write(`${jsonText(jsonOf(overview), 2)}\n`);
  else
    (options.format === 'table' ? printForPeople : printForPrograms)(overview, options, workspace.settings);
  flush();
  warnOfUnread(overview.unread);
}
