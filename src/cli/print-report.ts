import { dirname } from 'node:path';
import type { Command } from 'commander';
import { findFile } from '../base/files/find-file.ts';
import { finish } from '../base/job.ts';
import { UserError } from '../base/user-error.ts';
import { STARTUP_FILES } from '../engine/access.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import type { Tagged } from '../query/operands.ts';
import type { Variables } from '../query/scope.ts';
import { splitList } from '../query/syntax/split-list.ts';
import type { DesignKind } from '../reports/design-keys.ts';
import {
  designText,
  EXTENSIONS,
  findDesign,
  isOldDesign,
  parseDesign,
  readDesign,
} from '../reports/design.ts';
import {
  printedPages,
  reportTarget,
  savingPages,
  sendToPrinter,
  whyNoPrinter,
  writeText,
} from '../reports/output/send-pages.ts';
import { quickParts } from '../reports/quick-design.ts';
import { openDesignTables, runReport, type OldLayout, type Report } from '../reports/run-report.ts';
import { requestedCriteria } from '../workspace/row-request.ts';
import { givenAnswers } from '../workspace/variables.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { openTables } from './open-tables.ts';
import { print, printWarning, write } from './output.ts';
import { recordsOf, runJob } from './progress/progress-meter.ts';
import { openRequest, type RowOptions } from './select-rows.ts';
import { stoppable } from './stop-signal.ts';

/** The values of the flags of "dbfdesk report". */
export interface ReportOptions extends RowOptions {
  readonly form?: string;
  readonly fields?: string;
  readonly by?: readonly string[];
  readonly total?: readonly string[];
  readonly out?: string;
  readonly print?: boolean;
  readonly convert?: string;
}

/**
 * Matches the place in an error about a design that was made from flags. It is dropped, since there is no such file.
 */
const FROM_FLAGS = /^flags:\d+: /;

async function send(
  workspace: Workspace,
  report: Report,
  { out, print: isPrinted }: ReportOptions,
): Promise<void> {
  const work = { title: 'Writing', total: report.count, unit: 'pages' };
  if (out !== undefined) {
    const job = await savingPages(workspace, report, out);
    await stoppable('Stopped. No file was written.', (signal) => runJob(work, job, signal));
  }
  if (isPrinted) await sendToPrinter(workspace, await runJob(work, await printedPages(workspace, report)));
  if (out === undefined && !isPrinted) finish(writeText(report, (text) => write(String(text)), printWarning));
  else if (report.recnos.length === 0) printWarning('No rows match, and the report says so.');
}

async function oldLayoutOf(workspace: Workspace, path: string): Promise<OldLayout> {
  return (await import('../language/old-layout.ts')).oldLayout(workspace, path);
}

/** Saves one of our designs that is made from an old one, and says what it leaves out. No file is written over. */
export async function convertDesign(name: string, options: ReportOptions): Promise<void> {
  const { converted, omissionsText } = await import('../reports/old/convert.ts');
  const { workspace } = await openTables([], options);
  if (options.form === undefined || !isOldDesign(options.form))
    throw new UserError('Name the old design with its ending, as in --form sales.frm --convert sales.');
  const old = findDesign(STARTUP_FILES, options.form, ['.', ...workspace.settings.path]);
  workspace.access.check('saveOwnFiles');
  const conversion = converted(workspace, old);
  const extension = EXTENSIONS[conversion.parts[0]!.name as DesignKind];
  const path = name.toLowerCase().endsWith(extension) ? name : name + extension;
  if (findFile(path)) throw new UserError(`${path} exists already. Choose another name.`);
  await workspace.access.files.saveText(path, () => designText(conversion.parts));
  print(`${path} is written. ${omissionsText(conversion)}`);
}

/** Lays out a report, and sends it to a file, the printer or standard output. */
export async function printReport(
  table: string | undefined,
  options: ReportOptions,
  command: Command,
): Promise<void> {
  const choices = {
    fields: options.fields === undefined ? undefined : splitList(options.fields),
    groups: options.by,
    totals: options.total?.flatMap(splitList),
  };
  const { workspace, area, request } = await openRequest(
    table,
    options,
    command,
    Object.values(choices).flatMap((texts) => texts ?? []),
  );
  if (options.out !== undefined) reportTarget(workspace, options.out);
  if (options.print && whyNoPrinter(workspace)) throw new UserError(whyNoPrinter(workspace));
  const path =
    options.form === undefined
      ? undefined
      : findDesign(STARTUP_FILES, options.form, [dirname(area.table.path), ...workspace.settings.path]);
  if (path) workspace.access.admit(path);
  const old = path && isOldDesign(path) ? await oldLayoutOf(workspace, path) : undefined;
  const saved = path && !old ? readDesign(workspace, path) : undefined;
  if (saved) openDesignTables(workspace, area, saved);
  const { filters, order, variables: given } = await requestedCriteria(workspace, area, request);
  const design =
    old ??
    saved ??
    parseDesign('flags', designText(quickParts(new RowScope(workspace, area, given), choices)), 'report');
  // An old design asks no questions, so each --var is a variable for it, which holds text as in "dbfdesk do".
  const texts = old ? [...request.given].map(([name, value]) => [name, { type: 'C', value }] as const) : [];
  const variables: Variables = new Map<string, Tagged | null>([
    ...texts,
    ...given,
    ...givenAnswers(design.questions, request.given, workspace.settings),
  ]);
  const job = runReport(workspace, area, {
    design,
    filters,
    order,
    variables,
    keepsOrder: options.order !== undefined,
  });
  const report = await runJob(recordsOf('Laying out', area.table), job).catch((error: unknown) => {
    throw error instanceof UserError ? new UserError(error.message.replace(FROM_FLAGS, '')) : error;
  });
  await send(workspace, report, options);
}
