import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { findTable, isFolder } from '../data/find-file.ts';
import { attempt, UserError } from '../data/user-error.ts';
import { nearestName } from '../data/wording.ts';
import { addAppend } from './commands/append.ts';
import { addCalc } from './commands/calc.ts';
import { addCheck } from './commands/check.ts';
import { addCount } from './commands/count.ts';
import { addDemo } from './commands/demo.ts';
import { addDo } from './commands/do.ts';
import { addDelete, addRecall, addReplace } from './commands/edit.ts';
import { addEval } from './commands/eval.ts';
import { addExport } from './commands/export.ts';
import { addImport } from './commands/import.ts';
import { addIndex, addReindex } from './commands/index-table.ts';
import { addInfo } from './commands/info.ts';
import { addList } from './commands/list.ts';
import { addCompletion, addManual } from './commands/manual.ts';
import { addPack } from './commands/pack.ts';
import { addQuery } from './commands/query.ts';
import { addReport } from './commands/report.ts';
import { addRun } from './commands/run.ts';
import { withExamples } from './examples.ts';
import { withOpenOptions, type OpenOptions } from './open-tables.ts';
import { printMessage, write } from './output.ts';

const SUBCOMMANDS = [
  addDemo,
  addInfo,
  addList,
  addCount,
  addCalc,
  addQuery,
  addReplace,
  addAppend,
  addDelete,
  addRecall,
  addPack,
  addIndex,
  addReindex,
  addImport,
  addExport,
  addReport,
  addRun,
  addDo,
  addCheck,
  addEval,
  addCompletion,
  addManual,
];

async function openScreen(names: string[], options: OpenOptions, program: Command): Promise<void> {
  const [first, second] = names;
  const isMissing =
    first !== undefined && !isFolder(first) && attempt(() => findTable(first)) instanceof UserError;
  const meant =
    isMissing &&
    second !== undefined &&
    nearestName(
      first,
      program.commands.map((command) => command.name()),
    );
  if (meant) program.error(`error: there is no table or command ${first}. Did you mean ${meant}?`);
  const { showFullScreen } = await import('./full-screen.ts');
  await showFullScreen(names, options);
}

/** They would be taken for the full screen's options, and the subcommand would run without them. */
function refuseEarlyOptions(program: Command, subcommand: Command): void {
  if (Object.keys(program.opts()).length > 0)
    program.error(`error: options go after "${subcommand.name()}", not before it`);
}

export function buildProgram(): Command {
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
    .hook('preSubcommand', refuseEarlyOptions)
    .action(openScreen);
  for (const add of SUBCOMMANDS) add(program);
  return withExamples(
    withOpenOptions(program),
    'dbfdesk demo',
    "dbfdesk orders --relate 'CUSTNO INTO customer'",
    'dbfdesk list --help',
  );
}
