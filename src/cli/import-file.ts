import { basename, dirname } from 'node:path';
import { findFile } from '../base/files/find-file.ts';
import { stage, type Job } from '../base/job.ts';
import { UserError } from '../base/user-error.ts';
import { counted, excerpt, listed } from '../base/wording.ts';
import { codePageNamed } from '../data/code-pages/code-page.ts';
import { withTableExtension } from '../data/structure/new-table.ts';
import type { Table } from '../data/table.ts';
import { appendRows, checkNumbers, matchColumns, notesOnMatches } from '../exchange/import/append-rows.ts';
import { fieldNames } from '../exchange/import/field-names.ts';
import { planTable, shapeText, type ColumnChoice } from '../exchange/import/table-plan.ts';
import { checkPlan, writeTable } from '../exchange/import/write-table.ts';
import { headingAt, survey, type Survey } from '../exchange/reading/survey.ts';
import { openSource } from '../exchange/sources/open-source.ts';
import type { ReadingChoices, Source } from '../exchange/sources/source.ts';
import { notesOnUpdate, updateText } from '../exchange/update/describe-update.ts';
import { keyColumns, keyFieldsIn } from '../exchange/update/key-columns.ts';
import { PREVIEW_NAMES, UpdatePreview } from '../exchange/update/update-preview.ts';
import type { UpdateRequest } from '../exchange/update/update-request.ts';
import { updateRows } from '../exchange/update/update-rows.ts';
import { Workspace } from '../workspace/workspace.ts';
import type { ColumnType } from './column-types.ts';
import { familyNamed, type ExchangeOptions } from './exchange-options.ts';
import { accessFor, openTables, settingsFor } from './open-tables.ts';
import { print, printMessage, printWarning } from './output.ts';
import { printResult } from './print-result.ts';
import { runChange, type ChangeOptions } from './run-change.ts';

/** The values of the flags of "dbfdesk import". */
export type ImportOptions = ChangeOptions &
  ExchangeOptions &
  ReadingChoices & {
    readonly append?: boolean;
    readonly type?: readonly ColumnType[];
    readonly key?: string;
    readonly only?: UpdateRequest['only'];
    readonly format?: string;
  };

interface Outcome {
  readonly notes: readonly string[];
  readonly lines: readonly string[];
  /** These are the rows of an update's preview, which are printed before the lines. */
  readonly rows?: Table | undefined;
}

/** A dry run of an update shows this many changes, unless --format asks for them all. */
const PREVIEWED = 20;

/** Finds the column that --type names: by its heading, by its number, or by the name that its field would get. */
function columnNamed({ source }: Survey, name: string): number {
  const { headings } = source;
  const spellings = [headings, headings.map((_, index) => String(index + 1)), fieldNames(headings, 10)];
  for (const names of spellings) {
    const column = names.findIndex((one) => one.toUpperCase() === name.toUpperCase());
    if (column >= 0) return column;
  }
  const some = headings.slice(0, 3).map((_, index) => `"${excerpt(headingAt(source, index))}"`);
  throw new UserError(
    `${source.name} has no column "${excerpt(name)}". Give --type a column's number, or a heading such as ${listed(some)}.`,
  );
}

function chosenTypes(all: Survey, options: ImportOptions): Map<number, ColumnChoice> {
  return new Map(
    options.type?.map(({ name, type }) => {
      const column = columnNamed(all, name);
      return [column, { type: type === 'D' && all.columns[column]!.hasTime ? 'T' : type }];
    }),
  );
}

function* toNewTable(
  workspace: Workspace,
  source: Source,
  path: string,
  options: ImportOptions,
): Job<Outcome> {
  const codePage = options.codePage === undefined ? undefined : codePageNamed(options.codePage).name;
  const all = yield* stage(0, 0.5, survey(source, workspace.settings.epoch, codePage));
  const plan = planTable(all, { family: familyNamed(options), codePage, columns: chosenTypes(all, options) });
  checkPlan(all, plan);
  if (!options.dryRun) yield* stage(0.5, 1, writeTable(all, plan, path));
  const made = `${basename(path)} ${options.dryRun ? 'would be' : 'is'} made, with ${counted(all.rowCount, 'record')} (${plan.family.title}, ${plan.codePage}).`;
  const fields = options.dryRun
    ? plan.fields.map((field) => `  ${field.name.padEnd(10)}  ${shapeText(field)}`)
    : [];
  return { notes: plan.notes, lines: [made, ...fields] };
}

function* updateByKey(
  workspace: Workspace,
  request: UpdateRequest,
  { dryRun = false, format }: ImportOptions,
): Job<Outcome> {
  const notes = notesOnUpdate(request);
  const most = format === undefined ? PREVIEWED : Infinity;
  const preview = dryRun ? new UpdatePreview(request, workspace.settings, PREVIEW_NAMES, most) : undefined;
  const outcome = yield* updateRows(workspace, request, { isTrial: dryRun, preview: preview?.watch });
  const text = updateText(request, outcome, dryRun);
  const rows = preview?.rows;
  if (format !== undefined) return { notes: [...notes, text], lines: [], rows };
  const more =
    rows?.recordCount === most ? ['Those are the first changes. --format table lists them all.'] : [];
  return { notes, lines: [...more, text], rows: rows?.recordCount ? rows : undefined };
}

function* toOldTable(
  workspace: Workspace,
  source: Source,
  table: Table,
  options: ImportOptions,
): Job<Outcome> {
  const { dryRun } = options;
  const keyFields = options.key === undefined ? undefined : keyFieldsIn(options.key, table);
  const all = yield* stage(0, 0.4, survey(source, workspace.settings.epoch));
  const matches = matchColumns(all, table);
  const key = keyFields && keyColumns(all, table, matches, keyFields);
  const notes = key ? [] : notesOnMatches(all, table, matches);
  const types = chosenTypes(all, options);
  for (const { column, field } of matches) {
    const type = types.get(column)?.type;
    if (type && type.replace('T', 'D') !== field.kind.valueType.replace('T', 'D'))
      throw new UserError(
        `Column "${excerpt(headingAt(source, column))}" goes to ${field.name}, which is of another type. Leave out --type, or change the field first.`,
      );
  }
  checkNumbers(all, matches, (column) => types.has(column));
  if (key)
    return yield* stage(
      0.4,
      1,
      updateByKey(workspace, { table, all, matches, key, only: options.only }, options),
    );
  const count = yield* stage(0.4, 1, appendRows(workspace, table, all, matches, { isTrial: dryRun }));
  return {
    notes,
    lines: [`${counted(count, 'record')} ${dryRun ? 'would be ' : ''}added to ${table.fileName}.`],
  };
}

/**
 * Opens the table for --append or --key, or checks that a new one may be made. Here --encoding is about the file, and
 * --code-page about the table.
 */
async function workspaceFor(name: string, options: ImportOptions): Promise<Workspace> {
  if (options.append || options.key !== undefined)
    return (await openTables([name], { ...options, encoding: options.codePage })).workspace;
  const existing = findFile(withTableExtension(name));
  if (existing)
    throw new UserError(
      `${existing} exists already. Choose another name, add to it with --append, or update it with --key.`,
    );
  const workspace = new Workspace({
    settings: settingsFor(dirname(name), options),
    access: accessFor(dirname(name), options),
    onWarning: printWarning,
  });
  if (!options.dryRun) workspace.access.check('createTables');
  return workspace;
}

/** Imports a file into the table `name`, and prints what was done. */
export async function importFile(file: string, name: string, options: ImportOptions): Promise<void> {
  const workspace = await workspaceFor(name, options);
  const table = workspace.current?.table;
  if ((options.append || options.key !== undefined) && !table)
    throw new UserError(`${name} is a folder. Name a table in it.`);
  function* job(): Job<Outcome> {
    const source = yield* stage(0, 0.05, openSource(file, options, workspace, table));
    const work = table
      ? toOldTable(workspace, source, table, options)
      : toNewTable(workspace, source, withTableExtension(name), options);
    const outcome = yield* stage(0.05, 1, work);
    return { ...outcome, notes: [...source.notes, ...outcome.notes] };
  }
  const path = findFile(file) ?? file;
  workspace.access.admit(path);
  const kilobytes = (workspace.access.files.stats(path)?.size ?? 0) / 1024;
  const { notes, lines, rows } = await runChange({ title: 'Importing', total: kilobytes, unit: 'KB' }, job());
  notes.forEach(printMessage);
  if (rows) await printResult(workspace, rows, { format: options.format ?? 'table' });
  lines.forEach(print);
}
