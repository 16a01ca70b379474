import { basename, extname, resolve } from 'node:path';
import { isFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { counted, excerpt } from '../../base/wording.ts';
import {
  printedPages,
  reportTarget,
  savingPages,
  sendToPrinter,
  whyNoPrinter,
} from '../../reports/output/send-pages.ts';
import type { ReportRequest } from '../../reports/run-report.ts';
import { newQuery } from '../../workspace/queries.ts';
import { askAnswers } from '../choosers/ask-answers.ts';
import { mayWrite } from '../desk/replace-file.ts';
import { chooseQuery, readyToUse } from '../queries/use-query.ts';
import type { Action } from '../session/action.ts';
import { ask, askWholeNumber, confirm, underMenu } from '../session/dialogs.ts';
import type { Reading } from './reading.ts';
import { askParameters, layOut } from './report-run.ts';

async function goToPage(reading: Reading): Promise<void> {
  const { desk, report } = reading;
  const prompt = {
    title: 'Go to page',
    help: 'Type the number of a page.',
    placement: underMenu(desk.session),
    note: () => `From 1 to ${report.count}`,
  };
  const page = await askWholeNumber(desk.session, prompt, 1, report.count);
  if (page !== undefined) reading.turnTo(page - 1);
}

async function findNext(reading: Reading): Promise<void> {
  if (!(await reading.desk.session.wait('Searching', reading.find())))
    throw new UserError(`"${excerpt(reading.sought)}" is not in the report.`);
}

async function search(reading: Reading): Promise<void> {
  const { session } = reading.desk;
  const prompt = {
    title: 'Search the report for',
    help: 'Letter case does not count.',
    proposed: reading.sought,
    placement: underMenu(session),
  };
  const text = await ask(session, prompt, String);
  if (!text) return;
  reading.sought = text;
  await findNext(reading);
}

async function runAgain(reading: Reading, change: Partial<ReportRequest>): Promise<void> {
  const request = { ...reading.request, ...change, only: undefined };
  [reading.report, reading.request] = [await layOut(reading.desk, request), request];
  reading.turnTo(0);
}

async function changeQuery(reading: Reading): Promise<void> {
  const { desk } = reading;
  const everything = newQuery(desk.workspace, '', '');
  const query = await chooseQuery(desk, 'Use', [{ label: '(all rows)', value: everything }]);
  if (query === everything) return runAgain(reading, { filters: [] });
  const variables = query && (await readyToUse(desk, query));
  if (variables) await runAgain(reading, { filters: [{ query, variables, isSaved: true }] });
}

async function changeValues(reading: Reading): Promise<void> {
  const { desk, request } = reading;
  const [filter] = request.filters;
  const answers = filter ? await askAnswers(desk, filter.query) : request.variables;
  const variables = answers && (await askParameters(desk, request.design));
  if (variables)
    await runAgain(reading, {
      variables,
      filters: filter ? [{ ...filter, variables: new Map([...filter.variables, ...answers]) }] : [],
    });
}

async function save({ desk, report }: Reading): Promise<void> {
  const { session, workspace, folder, area } = desk;
  const prompt = {
    title: 'Write the report to',
    help: 'The file is made in the folder of the table, unless you type a path.',
    proposed: `${area.alias.toLowerCase()}.pdf`,
    placement: underMenu(session),
    note: () => 'A name that ends in .pdf, .html or .txt',
  };
  const path = await ask(session, prompt, (text) => {
    const named = resolve(folder, text.trim() + (extname(text.trim()) ? '' : '.pdf'));
    reportTarget(workspace, named);
    return named;
  });
  if (path === undefined) return;
  if (!(await mayWrite(desk, basename(path), isFile(reportTarget(workspace, path))))) return;
  await session.wait('Writing', await savingPages(workspace, report, path));
  session.notify(`${counted(report.count, 'page')} written to ${basename(path)}.`);
}

async function print({ desk: { session, workspace }, report }: Reading): Promise<void> {
  if (
    !(await confirm(
      session,
      `Print ${counted(report.count, 'page')}?`,
      `They go to: ${workspace.settings.printer}`,
    ))
  )
    return;
  await sendToPrinter(workspace, await session.wait('Printing', await printedPages(workspace, report)));
  session.notify('The report is sent to the printer.');
}

function asksNothing({ request: { design, filters } }: Reading): string | undefined {
  return design.questions.length > 0 || filters[0]?.query.questions.length
    ? undefined
    : 'Neither the report nor its query asks for a value.';
}

export const VIEWER_MENU: readonly Action<Reading>[] = [
  { id: 'report.first', title: 'First', help: 'Go to the first page', run: (reading) => reading.turnTo(0) },
  {
    id: 'report.last',
    title: 'Last',
    help: 'Go to the last page',
    run: (reading) => reading.turnTo(Infinity),
  },
  { id: 'report.goto', title: 'Goto', help: 'Go to a page by its number', run: goToPage },
  { id: 'report.search', title: 'Search', help: 'Find text in the report', run: search },
  {
    id: 'report.next',
    title: 'Next',
    help: 'Find the same text again',
    run: (reading) => (reading.sought ? findNext(reading) : search(reading)),
  },
  {
    id: 'report.rows',
    title: 'Rows',
    help: 'Show the rows behind this total',
    whyNot: ({ line }) => (line?.rows ? undefined : 'This line is no total. Go to one first.'),
    run: ({ show, request, report, line }) => show({ ...request, only: report.recnos.slice(...line!.rows!) }),
  },
  { id: 'report.query', title: 'Use', help: 'Run the report with another query', run: changeQuery },
  {
    id: 'report.values',
    title: 'Values',
    help: 'Run it with other answers to its questions',
    whyNot: asksNothing,
    run: changeValues,
  },
  {
    id: 'report.write',
    title: 'Write',
    help: 'Save the report as PDF, HTML or text',
    whyNot: ({ desk }) => desk.workspace.access.whyNot('writeFiles'),
    run: save,
  },
  {
    id: 'report.print',
    title: 'Print',
    help: 'Send the report to your printer',
    whyNot: ({ desk }) => whyNoPrinter(desk.workspace),
    run: print,
  },
  { id: 'report.quit', title: 'Quit', help: 'Leave the report', run: ({ close }) => close() },
];
