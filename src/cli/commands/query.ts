import { isatty } from 'node:tty';
import type { Command } from 'commander';
import { BLANK_DATE, isoDate } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { cellOf, type Heading } from '../../engine/rows/columns.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { jsonText } from '../../exchange/text-formats.ts';
import { queryName, type SavedQuery } from '../../query/library/saved-query.ts';
import { printable } from '../../widgets/text-width.ts';
import { newQuery, readyToSave } from '../../workspace/queries.ts';
import { restoreRelations } from '../../workspace/relations/saved-relations.ts';
import { unusualRuleTexts } from '../../workspace/settings.ts';
import { questionsIn } from '../../workspace/variables.ts';
import { withExamples } from '../examples.ts';
import { openOneTable, withOpenOptions, type OpenOptions } from '../open-tables.ts';
import { print, printMessage, STDOUT, write } from '../output.ts';
import { rowPrinter } from '../print-rows.ts';

interface QueryOptions extends OpenOptions {
  readonly json?: boolean;
  readonly for?: string;
  readonly description?: string;
}

const LIST_HEADINGS: readonly Heading[] = [
  { name: 'Name', type: 'C' },
  { name: 'Description', type: 'C' },
  { name: 'Last edit', type: 'D' },
  { name: 'Condition', type: 'C' },
];

/** Gives a query under the names that the old query program gave its variables. All are empty for no query. */
function variablesOf(query: SavedQuery | undefined): Record<string, string> {
  return { qqname: query?.name ?? '', qqdesc: query?.description ?? '', qquery: query?.condition ?? '' };
}

async function list(table: string, options: QueryOptions): Promise<void> {
  const { workspace, area } = await openOneTable(table, options);
  const queries = await workspace.libraryOf(area).list();
  const editOf = (query: SavedQuery): string | null => cellOf(query.lastEdit, LIST_HEADINGS[2]!);
  const objects = queries.map((query) => ({ ...variablesOf(query), lastEdit: editOf(query) }));
  if (options.json) return write(`${jsonText(objects, 2)}\n`);
  if (queries.length === 0) return printMessage(`${area.alias} has no saved queries.`);
  const printer = rowPrinter(LIST_HEADINGS, { format: 'table' }, workspace.settings);
  for (const query of queries)
    printer.row([query.name, query.description, editOf(query), query.fault ?? query.condition]);
  printer.end();
}

function describeQuery(query: SavedQuery): string {
  const { name, description, lastEdit, condition, relations, questions, rules } = query;
  const lines = [
    ['Name', name],
    ['Description', description],
    ['Last edit', lastEdit === BLANK_DATE ? '' : isoDate(lastEdit)],
    ['Condition', condition],
    ...relations.map(({ parent, key, file, alias, on }) => [
      'Relation',
      `${parent ? `from ${parent}: ` : ''}${key} INTO ${file}${alias ? ` ALIAS ${alias}` : ''} ON ${on}`,
    ]),
    ...questions.map((question) => ['Asks for', `${question.name}, ${TYPE_NAMES[question.type]}`]),
    [
      'Runs under',
      unusualRuleTexts(rules)
        .map(([rule, text]) => `${rule}=${text}`)
        .join(' '),
    ],
  ];
  return lines
    .filter(([, text]) => text)
    .map(([label = '', text]) => `${label.padEnd(12)} ${text}`)
    .join('\n');
}

async function show(table: string, name: string, options: QueryOptions): Promise<void> {
  const { workspace, area } = await openOneTable(table, options);
  const query = await workspace.libraryOf(area).get(name);
  if (query.fault) throw new UserError(`The query ${query.name} cannot be shown. ${query.fault}`);
  if (options.json) write(`${jsonText(variablesOf(query))}\n`);
  else print(describeQuery(query));
}

/** Saves a query. Saving over one keeps its description and its relations, unless new ones are given. */
async function save(table: string, name: string, options: QueryOptions): Promise<void> {
  const { workspace, area, given } = await openOneTable(table, options);
  const library = workspace.libraryOf(area);
  const before = (await library.list()).find((query) => query.name === name.trim().toUpperCase());
  if (before) restoreRelations(workspace, area, before.relations, before.rules, 'keep');
  const condition = options.for!.trim();
  const blank = newQuery(
    workspace,
    before?.name ?? queryName(name),
    options.description?.trim() ?? before?.description ?? '',
  );
  const questions = questionsIn(condition, new RowScope(workspace, area), given, before?.questions);
  const replaced = await library.save(
    readyToSave(workspace, area, { ...blank, condition, questions }),
    () => true,
  );
  if (replaced && replaced.condition !== condition)
    printMessage(`${replaced.name} is replaced. It was: ${replaced.condition}`);
}

async function remove(table: string, name: string, options: QueryOptions): Promise<void> {
  const { workspace, area } = await openOneTable(table, options);
  const library = workspace.libraryOf(area);
  await library.delete((await library.get(name)).name);
}

/**
 * Lets the user pick a query, and prints it for a shell's `eval`. Inside single quotes, nothing in a query can run as a
 * command.
 */
async function pick(table: string, options: QueryOptions): Promise<void> {
  const [{ showFullScreen }, { pickingQuery }] = await Promise.all([
    import('../full-screen.ts'),
    import('../../screens/queries/pick-query.ts'),
  ]);
  let picked: SavedQuery | undefined;
  await showFullScreen([table], options, {
    ...pickingQuery((query) => (picked = query)),
    isOutputTaken: true,
  });
  if (options.json) return write(`${jsonText(variablesOf(picked))}\n`);
  const clean = isatty(STDOUT) ? printable : String;
  for (const [name, value] of Object.entries(variablesOf(picked)))
    write(`${name}='${clean(value).replaceAll("'", "'\\''")}'\n`);
}

/** Adds the subcommand "query". */
export function addQuery(program: Command): void {
  const query = program.command('query').description('list, show, save, delete or pick saved queries');
  const add = (name: string, description: string, ...examples: string[]): Command =>
    withExamples(query.command(name).description(description).argument('<table>'), ...examples);
  const saveExample = `dbfdesk query save orders OHIO --relate 'CUSTNO INTO customer' --for 'customer->STATE = "OH"'`;
  const commands = [
    add('list', "list a table's queries", 'dbfdesk query list orders')
      .option('--json', 'for programs to read')
      .action(list),
    add('show', 'show one query', 'dbfdesk query show orders UNPAID --json')
      .argument('<name>')
      .option('--json', 'for programs to read')
      .action(show),
    add(
      'save',
      'save a condition as a query, in place of any of that name',
      saveExample,
      "dbfdesk query save orders LEAST --for 'AMOUNT >= m->LEAST'",
    )
      .argument('<name>')
      .requiredOption('--for <condition>', 'the condition; m->NAME is a value to ask for each time')
      .option('--description <text>', 'up to 55 characters')
      .action(save),
    add('delete', 'delete a query', 'dbfdesk query delete orders LATE').argument('<name>').action(remove),
    add(
      'pick',
      'pick a query on screen, and print qqname, qqdesc and qquery',
      'eval "$(dbfdesk query pick orders)"',
    )
      .option('--json', 'as JSON, not as shell variables')
      .action(pick),
  ];
  commands.forEach(withOpenOptions);
  withExamples(query, 'dbfdesk query list orders', saveExample);
}
