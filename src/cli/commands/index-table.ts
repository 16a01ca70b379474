import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { counted } from '../../base/wording.ts';
import { makeIndex, type BuiltTag } from '../../engine/indexes/make-index.ts';
import { reindex } from '../../engine/indexes/reindex.ts';
import { settingNamed } from '../../workspace/settings.ts';
import { withExamples } from '../examples.ts';
import { openOneTable, withOpenOptions, type OpenOptions } from '../open-tables.ts';
import { print } from '../output.ts';
import { recordsOf } from '../progress/progress-meter.ts';
import { runChange } from '../run-change.ts';

interface IndexOptions extends OpenOptions {
  readonly on: string;
  readonly tag?: string;
  readonly to?: string;
  readonly for?: string;
  readonly unique?: boolean;
  readonly candidate?: boolean;
  readonly descending?: boolean;
}

function settingsNamedIn({ setting = [] }: OpenOptions): string[] {
  return setting.map((assignment) => settingNamed(assignment.split('=')[0]!));
}

function printBuilt({ path, name, keyCount }: BuiltTag): void {
  print(`${basename(path)}: ${name} is built, with ${counted(keyCount, 'key')}.`);
}

async function index(name: string, options: IndexOptions): Promise<void> {
  const { workspace, area } = await openOneTable(name, options);
  const request = {
    key: options.on.trim(),
    tag: options.tag,
    file: options.to,
    condition: options.for?.trim(),
    isUnique: options.unique,
    isCandidate: options.candidate,
    isDescending: options.descending,
    overriding: settingsNamedIn(options),
  };
  printBuilt(await runChange(recordsOf('Indexing', area.table), makeIndex(workspace, area.table, request)));
}

async function rebuild(name: string, options: OpenOptions): Promise<void> {
  const { workspace, area } = await openOneTable(name, options);
  const job = reindex(workspace, area.table, settingsNamedIn(options));
  (await runChange(recordsOf('Indexing', area.table), job)).forEach(printBuilt);
}

/** Adds the subcommand "index". */
export function addIndex(program: Command): void {
  const command = program
    .command('index')
    .description('build a tag, or an index file with one key')
    .argument('<table>')
    .requiredOption('--on <expression>', 'the key')
    .option('--tag <name>', 'its name, in a .cdx or an .mdx')
    .option('--to <file>', 'a .cdx, .mdx, .ntx, .ndx or .idx; by default the structural index')
    .option('--for <condition>', 'list only the records for which this is true')
    .option('--unique', 'list only the first record with each key')
    .addOption(new Option('--candidate', 'refuse a second record with the same key').conflicts('unique'))
    .option('--descending', 'highest first')
    .action(index);
  withExamples(
    withOpenOptions(command),
    "dbfdesk index orders --on 'CUSTNO + DTOS(ORDERED)' --tag BYCUST",
    "dbfdesk index customer --on 'UPPER(NAME)' --to names.ntx",
  );
}

/** Adds the subcommand "reindex". */
export function addReindex(program: Command): void {
  const command = program
    .command('reindex')
    .description('build the structural index, and each --index, again')
    .argument('<table>')
    .action(rebuild);
  withExamples(withOpenOptions(command), 'dbfdesk index orders --on ORDERNO && dbfdesk reindex orders');
}
