import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { composed } from '../../base/accents.ts';
import { findFile, isFolder } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { STARTUP_FILES } from '../../engine/access.ts';
import type { Tagged } from '../../query/operands.ts';
import type { SqlRows } from '../../sql/sql-rows.ts';
import type { GivenValues } from '../../workspace/variables.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { withExamples } from '../examples.ts';
import { dialectOption, familyNamed, separatorOption, type ExchangeOptions } from '../exchange-options.ts';
import { openTables, withSettingOptions, type OpenOptions } from '../open-tables.ts';
import { print, printMessage, printWarning, readStandardInput } from '../output.ts';
import { printRows, withFormatOptions, type FormatOptions } from '../print-rows.ts';
import { runJob } from '../progress/progress-meter.ts';
import { sampleLine } from '../run-change.ts';
import { stoppable } from '../stop-signal.ts';

interface SqlCommandOptions extends OpenOptions, FormatOptions, ExchangeOptions {
  readonly folder: string;
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly excel?: boolean;
  readonly explain?: boolean;
  readonly write?: boolean;
  readonly dryRun?: boolean;
}

const STARTS_AS_SQL =
  /^\s*(--\s|\/\*|\(*(SELECT|WITH|VALUES|INSERT|UPDATE|DELETE|CREATE|ALTER|DROP|BEGIN|START)[\s;*(])/i;
const WORK = { title: 'Working', total: 100, unit: 'percent' };

/** A parameter is text, which stands for a number, a date or a logical where it meets one. It is never read as SQL. */
function parameterIn(given: GivenValues): (name: string) => Tagged {
  return (name) => {
    const value = given.get(name.toUpperCase());
    if (value !== undefined) return { type: 'C', value: composed(value) };
    throw new UserError(`The parameter ${name} has no value. Give it with --var ${name}=VALUE.`);
  };
}

function textOf(source: string): string {
  if (source === '-') return readStandardInput();
  return /^\S.*\.sql$/i.test(source) && !STARTS_AS_SQL.test(source)
    ? STARTUP_FILES.readText(source, printWarning)
    : source;
}

async function send(workspace: Workspace, rows: SqlRows, options: SqlCommandOptions): Promise<void> {
  const { selection, columns } = rows;
  const { out } = options;
  if (options.explain) return rows.explain().forEach((line) => print(line));
  if (out === undefined) return printRows(WORK, selection, columns, options, workspace.settings);
  const { exportRows } = await import('../../exchange/export/export-rows.ts');
  const job = await exportRows(workspace, selection, columns, out, {
    ...options,
    family: familyNamed(options),
  });
  const count = await stoppable('Stopped. No file was written.', (signal) => runJob(WORK, job, signal));
  print(`${counted(count, 'row')} written to ${basename(out)}.`);
}

async function sql(source: string, options: SqlCommandOptions): Promise<void> {
  const { folder, dryRun } = options;
  if (!isFolder(folder)) throw new UserError(`There is no folder ${folder}. Check the name after --folder.`);
  const [{ parseSql }, { SqlSession }, { runScript }] = await Promise.all([
    import('../../query/sql/sql-parser.ts'),
    import('../../sql/sql-session.ts'),
    import('../../sql/sql-script.ts'),
  ]);
  const text = textOf(source);
  const statements = parseSql(text, 'standard');
  const queryCount = statements.filter(({ kind }) => kind === 'query').length;
  if (queryCount < statements.length && options.explain)
    throw new UserError('--explain is for queries. To see what a change would do, use --dry-run.');
  if (queryCount < statements.length && !options.write && !dryRun)
    throw new UserError(
      'This SQL would change tables. Add --write to run it, or --dry-run to see its effect.',
    );
  // Standard output holds only rows if there are any, so that another program can read them.
  const report = queryCount > 0 ? printMessage : print;
  if (options.out !== undefined && queryCount !== 1)
    throw new UserError('--out takes the rows of exactly one query. Run each query by itself.');
  const { workspace, given } = await openTables([`${folder}/`], options);
  const session = new SqlSession(workspace, {
    folder,
    dialect: 'standard',
    parameter: parameterIn(given),
    newTable: { family: familyNamed(options), codePage: options.codePage },
  });
  try {
    await runScript(session, text, statements, {
      isTrial: dryRun,
      runJob: (job) =>
        stoppable('Stopped. The statement in hand changed nothing.', (signal) => runJob(WORK, job, signal)),
      onRows: (rows) => send(workspace, rows, options),
      onOutcome({ message, samples = [] }) {
        for (const line of [...(dryRun ? samples.map(sampleLine) : []), message]) report(line);
      },
    });
  } finally {
    session.close();
  }
}

/** A folder may have a table called sql, which a line with no statement in it has always opened on the full screen. */
export function namesTableCalledSql([first, ...rest]: readonly string[]): boolean {
  const isForCommand = (arg: string): boolean =>
    STARTS_AS_SQL.test(arg) || /\.sql$|^(-|-h|--help)$/i.test(arg);
  return first === 'sql' && !rest.some(isForCommand) && findFile('sql.dbf') !== undefined;
}

/** Adds the subcommand "sql". */
export function addSql(program: Command): void {
  const command = program
    .command('sql')
    .description('run SQL on the tables of a folder')
    .argument('<statement>', 'SQL, the name of a .sql file, or - for standard input')
    .option('--folder <folder>', 'where the tables are', '.')
    .option('--explain', 'say in words how a query would be answered, and do not run it')
    .addOption(
      new Option('--out <file>', 'write the rows to a file, in any format that export writes').conflicts(
        'explain',
      ),
    )
    .option('--write', 'allow statements that change tables')
    .addOption(new Option('--dry-run', 'say what changes would do, and change nothing').conflicts('out'))
    .option('--overwrite', 'replace the file of --out if it exists')
    .option('--excel', 'write CSV as Excel expects it; with ; also decimal commas')
    .addOption(separatorOption())
    .addOption(dialectOption())
    .option('--code-page <name>', 'that of a new table or an SDF file')
    .option('--encoding <name>', 'read text in this code page, such as cp850 or utf-8')
    .option('--read-only', 'change no table')
    .option('--restricted', 'read-only, with no file written')
    .action(sql);
  withExamples(
    withSettingOptions(withFormatOptions(command)),
    "dbfdesk sql 'SELECT item, SUM(amount) AS total FROM orders GROUP BY item ORDER BY total DESC'",
    "dbfdesk sql 'SELECT name FROM customer WHERE state = :state' --var state=OH --format csv",
    "dbfdesk sql 'UPDATE orders SET paid = TRUE WHERE orderno = 1003' --dry-run",
  );
}
