import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { withExamples } from './examples.ts';
import { withOpenOptions } from './open-tables.ts';
import { printMessage, write } from './output.ts';

/**
 * Refuses options before a subcommand. They would be taken for the full screen's, and the subcommand would run without
 * them.
 */
function refuseEarlyOptions(program: Command, subcommand: Command): void {
  if (Object.keys(program.opts()).length > 0)
    program.error(`error: options go after "${subcommand.name()}", not before it`);
}

/** Adds one subcommand to the command line. */
export type AddCommand = (program: Command) => void;

/** Builds the parser of the command line, with these subcommands. */
export function programWith(commands: readonly AddCommand[]): Command {
  const program = new Command('dbfdesk')
    .description(
      'A keyboard desk for dBASE, FoxPro and Clipper tables.\nWith no command it opens the full screen; with no table, it lists those in the folder.',
    )
    .usage('[TABLE... | FOLDER] [options]\n       dbfdesk COMMAND TABLE [options]')
    .version(manifest.version)
    .argument('[table...]')
    .enablePositionalOptions()
    .helpCommand(true)
    .configureHelp({
      subcommandTerm: (command) => `${command.name()} ${command.usage().replace('[options]', '').trim()}`,
    })
    .exitOverride()
    .showHelpAfterError('Add --help to see the options and examples.')
    .configureOutput({ writeOut: write, writeErr: (text) => printMessage(text.trimEnd()) })
    .hook('preSubcommand', refuseEarlyOptions);
  for (const add of commands) add(program);
  return withExamples(
    withOpenOptions(program),
    'dbfdesk demo',
    "dbfdesk orders --relate 'CUSTNO INTO customer'",
    'dbfdesk list --help',
  );
}
