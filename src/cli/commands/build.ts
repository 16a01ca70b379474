import type { Command } from 'commander';
import { withExamples } from '../examples.ts';
import { withSettingOptions } from '../open-tables.ts';
import { dialectOption } from '../programs/dialect-option.ts';
import type { BuildOptions } from '../programs/run-project.ts';

async function build(name: string, target: string, options: BuildOptions): Promise<void> {
  await (await import('../programs/run-project.ts')).checkAndBuild(name, target, options);
}

/** Adds the subcommand "build". */
export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description("check a project's files, and copy them to a folder or a zip file with a start script")
    .argument('<project>', 'a .prj file')
    .argument('<target>', 'a new or empty folder, or a name that ends in .zip')
    .option('--overwrite', 'replace a zip file that exists')
    .option('--allow-faults', 'build even if the check finds faults')
    .option('--encoding <name>', 'read the sources in this code page, such as cp850')
    .addOption(dialectOption())
    .action(build);
  withExamples(
    withSettingOptions(command),
    `printf '[Project]\\nmain=unpaid.prg\\n[Contents]\\norders.dbf\\n' > unpaid.prj`,
    'dbfdesk build unpaid.prj unpaid.zip',
  );
}
