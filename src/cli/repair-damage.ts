// This file is the part of "dbfdesk repair" that mends damage, as opposed to an interrupted change.
import { basename, dirname } from 'node:path';
import { findFile } from '../base/files/find-file.ts';
import { UserError } from '../base/user-error.ts';
import { counted } from '../base/wording.ts';
import { FINDING_COLUMNS, findingRow, findingsText } from '../engine/repair/damage/describe-findings.ts';
import { diagnose, type Diagnosis } from '../engine/repair/damage/diagnose.ts';
import { mendTable } from '../engine/repair/damage/mend-table.ts';
import { tableOfRows } from '../workspace/results.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { print, printMessage } from './output.ts';
import { printResult } from './print-result.ts';
import type { Work } from './progress/progress-meter.ts';
import { runChange, type ChangeOptions } from './run-change.ts';

/** The values of the flags of "dbfdesk repair" that bear on damage. */
export interface DamageOptions extends ChangeOptions {
  readonly yes?: boolean;
  readonly like?: string;
  readonly codePage?: string;
  readonly format?: string;
}

function indexPathOf(name: string, tablePath: string): string {
  const path = findFile(name) ?? findFile(`${dirname(tablePath)}/${name}`);
  if (path === undefined) throw new UserError(`There is no index ${name}. Give its name with its ending.`);
  return path;
}

function outlook({ table, isMendable, findings }: Diagnosis): string {
  if (findings.length === 0)
    return `${table.fileName} has no damage and no interrupted change, so there is nothing to repair.`;
  if (!isMendable) return `${table.fileName} has nothing that a repair can mend.`;
  return `Nothing has been changed. With --yes, dbfdesk keeps a backup and repairs ${table.fileName}, which will then have ${counted(table.recordCount, 'record')}.`;
}

/** Examines a table and prints what is wrong with it. With --yes it goes on to mend that. */
export async function repairDamage(
  workspace: Workspace,
  path: string,
  options: DamageOptions,
): Promise<void> {
  const { like, codePage, format, index = [] } = options;
  const isMeant = options.yes === true && !options.dryRun;
  if (isMeant) workspace.access.checkChange(path);
  const hints = {
    like: like === undefined ? undefined : workspace.findTable(like, ['.', dirname(path)]),
    codePage,
    indexPaths: index.map((name) => indexPathOf(name, path)),
  };
  const work = (title: string): Work => ({
    title: `${title} ${basename(path)}`,
    total: 100,
    unit: 'percent',
  });
  const diagnosis = await runChange(work('Examining'), diagnose(workspace, path, hints));
  try {
    const { findings, table } = diagnosis;
    const say = format === undefined ? print : printMessage;
    if (format !== undefined)
      await printResult(workspace, tableOfRows(FINDING_COLUMNS, findings.map(findingRow)), { format });
    else if (findings.length > 0) print(`${findingsText(diagnosis, '--format table lists them all.')}\n`);
    if (!isMeant || !diagnosis.isMendable) return say(outlook(diagnosis));
    const backup = await runChange(work('Repairing'), mendTable(workspace, diagnosis));
    say(
      `${table.fileName} is repaired, and has ${counted(table.recordCount, 'record')}. The files as they were are kept as ${backup}.`,
    );
  } finally {
    diagnosis.close();
  }
}
