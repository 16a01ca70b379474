// Prints what `check` finds in a whole folder.
import { extname } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { checkFolder, verdictOf } from '../../folder/health/check-folder.ts';
import { faultyTables, problemsOf, type Finding, type Level } from '../../folder/health/findings.ts';
import { headingsOf } from '../../folder/overview/overview-grids.ts';
import { folderWork, openFolder, type FolderOptions } from '../folder-options.ts';
import { print } from '../output.ts';
import { printGrid } from '../print-grid.ts';
import type { FormatOptions } from '../print-rows.ts';
import { runJob } from '../progress/progress-meter.ts';

/** So many problems of each finding are printed for people. `--format` gives more. */
const MOST_PRINTED = 5;
const NOUNS: Readonly<Record<Exclude<Level, 'unreadable'>, string>> = {
  damage: 'fault in its files',
  index: 'fault in an index',
  rule: 'fault against a rule or a key',
  note: 'note',
};

function fileNameOf({ table: { name, path } }: Finding): string {
  return name.endsWith(extname(path)) ? name : name + extname(path);
}

function summaryLine(finding: Finding): string {
  const { level, count, step } = finding;
  const [noun = '', ...rest] = level === 'unreadable' ? [] : NOUNS[level].split(' ');
  const state = level === 'unreadable' ? 'It cannot be read' : [counted(count, noun), ...rest].join(' ');
  return `  ${fileNameOf(finding)}: ${state}. ${step}`;
}

function printForPeople(findings: readonly Finding[]): void {
  for (const finding of findings)
    for (const { text } of problemsOf(finding, MOST_PRINTED))
      print(`${finding.level === 'note' ? 'Note: ' : ''}${fileNameOf(finding)}: ${text}`);
  const steps = findings.filter(({ step }) => step !== '');
  if (steps.length > 0) print(['', 'What to do, worst first:', ...steps.map(summaryLine)].join('\n'));
  if (findings.length > 0) print('');
}

/** Checks every table of a folder, and throws in the end if any has a fault. */
export async function folderCheck(folder: string, options: FolderOptions & FormatOptions): Promise<void> {
  const { workspace, ...listing } = await openFolder(folder, options);
  const health = await runJob(folderWork('Checking'), checkFolder(workspace, listing));
  const { findings } = health;
  const isForPeople = options.format === 'table';
  if (isForPeople) printForPeople(findings);
  else {
    const rows = findings.flatMap((finding) =>
      problemsOf(finding).map(({ text, recno }) => [
        finding.table.name,
        finding.level,
        recno ?? null,
        text,
        finding.step,
      ]),
    );
    printGrid(
      { headings: headingsOf(['table', 'level', 'recno', 'problem', 'next'], ['recno']), rows },
      options,
      workspace.settings,
    );
  }
  const verdict = verdictOf(health);
  if (faultyTables(findings).size > 0) throw new UserError(`${verdict} Nothing was changed.`);
  if (isForPeople) print(verdict);
}
