import type { Command } from 'commander';
import { grouped } from '../../base/wording.ts';
import { requestedAppend } from '../../workspace/change-request.ts';
import { withExamples } from '../examples.ts';
import { openOneTable, withOpenOptions } from '../open-tables.ts';
import { print } from '../output.ts';
import { recordsOf } from '../progress/progress-meter.ts';
import {
  loadOption,
  runChange,
  sampleValue,
  setOption,
  settingsOf,
  withDryRun,
  type ChangeOptions,
} from '../run-change.ts';

async function append(table: string, options: ChangeOptions): Promise<void> {
  const { workspace, area, given } = await openOneTable(table, options);
  const request = { given, settings: settingsOf(options, workspace), isTrial: options.dryRun };
  const { recno, samples } = await runChange(
    recordsOf('Appending', area.table),
    await requestedAppend(workspace, area, request),
  );
  if (options.dryRun) for (const { field, fresh } of samples) print(`${field}: ${sampleValue(fresh)}`);
  print(`Record ${grouped(recno)} ${options.dryRun ? 'would be ' : ''}added.`);
}

/** Adds the subcommand "append". */
export function addAppend(program: Command): void {
  const command = program
    .command('append')
    .description('add a record')
    .argument('<table>')
    .addOption(setOption())
    .addOption(loadOption())
    .action(append);
  withExamples(
    withOpenOptions(withDryRun(command)),
    `dbfdesk append customer --set 'CUSTNO="C900001"' --set SINCE='DATE()'`,
  );
}
