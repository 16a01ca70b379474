import { dirname } from 'node:path';
import type { Command } from 'commander';
import { finish } from '../base/job.ts';
import { UserError } from '../base/user-error.ts';
import { STARTUP_FILES } from '../engine/access.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import { splitList } from '../query/syntax/split-list.ts';
import { designText, findDesign, parseDesign, readDesign, type Design } from '../reports/design.ts';
import {
  printedPages,
  reportTarget,
  savingPages,
  sendToPrinter,
  whyNoPrinter,
  writeText,
} from '../reports/output/send-pages.ts';
import { quickParts } from '../reports/quick-design.ts';
import { openDesignTables, runReport, type Report } from '../reports/run-report.ts';
import { requestedCriteria } from '../workspace/row-request.ts';
import { givenAnswers } from '../workspace/variables.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { printWarning, write } from './output.ts';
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
}

/**
 * Matches the place in an error about a design that was made from flags. It is dropped, since there is no such file.
 */
const FROM_FLAGS = /^flags:\d+: /;

async function send(workspace: Workspace, report: Report, { out, print }: ReportOptions): Promise<void> {
  const work = { title: 'Writing', total: report.count, unit: 'pages' };
  if (out !== undefined) {
    const job = await savingPages(workspace, report, out);
    await stoppable('Stopped. No file was written.', (signal) => runJob(work, job, signal));
  }
  if (print) await sendToPrinter(workspace, await runJob(work, await printedPages(workspace, report)));
  if (out === undefined && !print) finish(writeText(report, (text) => write(String(text)), printWarning));
  else if (report.recnos.length === 0) printWarning('No rows match, and the report says so.');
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
  const saved = path ? readDesign(workspace, path) : undefined;
  if (saved) openDesignTables(workspace, area, saved);
  const { filters, order, variables: given } = await requestedCriteria(workspace, area, request);
  const design: Design =
    saved ??
    parseDesign('flags', designText(quickParts(new RowScope(workspace, area, given), choices)), 'report');
  const variables = new Map([...given, ...givenAnswers(design.questions, request.given, workspace.settings)]);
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
