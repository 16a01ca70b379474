import type { Command } from 'commander';
import { describeTable, factsOf } from '../../engine/table-facts.ts';
import { jsonText } from '../../exchange/text-formats.ts';
import { withExamples } from '../examples.ts';
import { openOneTable, withOpenOptions, type OpenOptions } from '../open-tables.ts';
import { print, write } from '../output.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';

async function info(name: string, options: OpenOptions & { readonly json?: boolean }): Promise<void> {
  const { workspace, area } = await openOneTable(name, options);
  const { table } = area;
  const facts = await runJob(recordsOf('Counting', table), factsOf(workspace, table));
  if (options.json) write(`${jsonText(facts, 2)}\n`);
  else print(describeTable(table, facts));
}

/** Adds the subcommand "info". */
export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description('describe a table: dialect, code page, files and fields')
    .argument('<table>')
    .option('--json', 'for programs to read');
  withExamples(withOpenOptions(command.action(info)), 'dbfdesk info orders', 'dbfdesk info customer --json');
}
