// Defines the subcommands that describe the others.
import { Argument, type Command } from 'commander';
import { withExamples } from '../examples.ts';
import { COMPLETIONS } from '../manual/completion.ts';
import { manualPage } from '../manual/manual-page.ts';
import { write } from '../output.ts';

/** Adds the subcommand "completion". */
export function addCompletion(program: Command): void {
  const command = program
    .command('completion')
    .description("print a script for a shell's Tab key")
    .addArgument(new Argument('<shell>').choices(Object.keys(COMPLETIONS)))
    .action((shell: string) => write(COMPLETIONS[shell]!(program)));
  withExamples(command, 'dbfdesk completion bash > dbfdesk.bash', 'dbfdesk completion zsh > _dbfdesk');
}

/** Adds the subcommand "manual". */
export function addManual(program: Command): void {
  const command = program
    .command('manual')
    .description('print the manual page, for man')
    .action(() => write(manualPage(program)));
  withExamples(command, 'dbfdesk manual > dbfdesk.1');
}
