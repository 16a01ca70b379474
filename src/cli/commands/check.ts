import type { Command } from 'commander';
import { UserError } from '../../data/user-error.ts';
import { counted } from '../../data/wording.ts';
import { checkTable } from '../../workspace/check-table.ts';
import { finish } from '../../data/job.ts';
import { quietFaults } from '../../workspace/table-facts.ts';
import { withExamples } from '../examples.ts';
import { openOneTable, withOpenOptions, type OpenOptions } from '../open-tables.ts';
import { print, printWarning } from '../output.ts';

async function check(name: string, options: OpenOptions, command: Command): Promise<void> {
  const { table } = (await openOneTable(name, options, command)).area;
  for (const remark of quietFaults(table)) printWarning(`${table.fileName}: ${remark}`);
  let faults = 0;
  const report = (fault: string): void => {
    faults++;
    print(fault);
  };
  finish(checkTable(table, report));
  const read = `${table.fileName}: ${counted(table.recordCount, 'record')} read`;
  if (faults > 0)
    throw new UserError(
      `${read}, ${counted(faults, 'fault')} found. Nothing was changed; mend them with replace, or in the application that owns the table.`,
    );
  print(`${read}, no fault found.`);
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('read every record and memo, and list each fault')
    .argument('<table>')
    .action(check);
  withExamples(withOpenOptions(command), 'dbfdesk check orders');
}
