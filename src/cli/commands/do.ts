import type { Command } from 'commander';
import { withExamples } from '../examples.ts';
import { withOpenOptions } from '../open-tables.ts';
import { dialectOption } from '../programs/dialect-option.ts';
import type { DoOptions } from '../programs/run-program.ts';

async function doProgram(name: string, args: string[], options: DoOptions): Promise<void> {
  await (await import('../programs/run-program.ts')).runOrCheck(name, args, options);
}

/** Adds the subcommand "do". */
export function addDo(program: Command): void {
  const command = program
    .command('do')
    .description('run a dBASE, FoxPro or Clipper program')
    .argument('<program>', 'a .prg or .wfm file, a project (.prj), or with --check a whole folder')
    .argument('[argument...]', 'text for its PARAMETERS')
    .option('--check', 'list the lines that are not understood, and run nothing')
    .addOption(dialectOption())
    .action(doProgram);
  withExamples(withOpenOptions(command), 'dbfdesk do unpaid 10000', 'dbfdesk do unpaid --check');
}
