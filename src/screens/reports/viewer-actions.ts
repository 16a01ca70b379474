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
import type { OpenReport } from './open-report.ts';
import { askParameters, layOut } from './report-run.ts';

async function goToPage(shown: OpenReport): Promise<void> {
  const { desk, report } = shown;
  const prompt = {
    title: 'Go to page',
    help: 'Type the number of a page.',
    placement: desk.session.underMenu(),
    note: `From 1 to ${report.count}`,
  };
  const page = await desk.session.askWholeNumber(prompt, 1, report.count);
  if (page !== undefined) shown.turnTo(page - 1);
}

async function findNext(shown: OpenReport): Promise<void> {
  if (!(await shown.desk.session.wait('Searching', shown.find())))
    throw new UserError(`"${excerpt(shown.sought)}" is not in the report.`);
}

async function search(shown: OpenReport): Promise<void> {
  const { session } = shown.desk;
  const prompt = {
    title: 'Search the report for',
    help: 'Letter case does not count.',
    proposed: shown.sought,
  };
  const text = await session.askUnderMenu(prompt, String);
  if (!text) return;
  shown.sought = text;
  await findNext(shown);
}

async function runAgain(shown: OpenReport, change: Partial<ReportRequest>): Promise<void> {
  const request = { ...shown.request, ...change, only: undefined };
  [shown.report, shown.request] = [await layOut(shown.desk, request), request];
  shown.turnTo(0);
}

async function changeQuery(shown: OpenReport): Promise<void> {
  const { desk } = shown;
  const everything = newQuery(desk.workspace, '', '');
  const query = await chooseQuery(desk, 'Use', [{ label: '(all rows)', value: everything }]);
  if (query === everything) return runAgain(shown, { filters: [] });
  const variables = query && (await readyToUse(desk, query));
  if (variables) await runAgain(shown, { filters: [{ query, variables, isSaved: true }] });
}

async function changeValues(shown: OpenReport): Promise<void> {
  const { desk, request } = shown;
  const [filter] = request.filters;
  const answers = filter ? await askAnswers(desk, filter.query) : request.variables;
  const variables = answers && (await askParameters(desk, request.design));
  if (variables)
    await runAgain(shown, {
      variables,
      filters: filter ? [{ ...filter, variables: new Map([...filter.variables, ...answers]) }] : [],
    });
}

async function save({ desk, report }: OpenReport): Promise<void> {
  const { session, workspace, folder, area } = desk;
  const prompt = {
    title: 'Write the report to',
    help: 'The file is made in the folder of the table, unless you type a path.',
    proposed: `${area.alias.toLowerCase()}.pdf`,
    note: 'A name that ends in .pdf, .html or .txt',
  };
  const path = await session.askUnderMenu(prompt, (text) => {
    const named = resolve(folder, text.trim() + (extname(text.trim()) ? '' : '.pdf'));
    reportTarget(workspace, named);
    return named;
  });
  if (path === undefined) return;
  if (!(await mayWrite(desk, basename(path), isFile(reportTarget(workspace, path))))) return;
  await session.wait('Writing', await savingPages(workspace, report, path));
  session.notify(`${counted(report.count, 'page')} written to ${basename(path)}.`);
}

async function print({ desk: { session, workspace }, report }: OpenReport): Promise<void> {
  const question = `They go to: ${workspace.settings.printer}`;
  if (!(await session.confirm(`Print ${counted(report.count, 'page')}?`, question))) return;
  await sendToPrinter(workspace, await session.wait('Printing', await printedPages(workspace, report)));
  session.notify('The report is sent to the printer.');
}

function asksNothing({ request: { design, filters } }: OpenReport): string | undefined {
  return design.questions.length > 0 || filters[0]?.query.questions.length
    ? undefined
    : 'Neither the report nor its query asks for a value.';
}

/** These are the actions of the report viewer. */
export const VIEWER_MENU: readonly Action<OpenReport>[] = [
  { id: 'report.first', title: 'First', help: 'Go to the first page', run: (shown) => shown.turnTo(0) },
  {
    id: 'report.last',
    title: 'Last',
    help: 'Go to the last page',
    run: (shown) => shown.turnTo(Infinity),
  },
  { id: 'report.goto', title: 'Goto', help: 'Go to a page by its number', run: goToPage },
  { id: 'report.search', title: 'Search', help: 'Find text in the report', run: search },
  {
    id: 'report.next',
    title: 'Next',
    help: 'Find the same text again',
    run: (shown) => (shown.sought ? findNext(shown) : search(shown)),
  },
  {
    id: 'report.rows',
    title: 'Rows',
    help: 'Show the rows behind this total',
    whyNot: ({ line }) => (line?.rows ? undefined : 'This line is no total. Go to one first.'),
    run: ({ show, request, report, line }) => show({ ...request, only: report.recnos.slice(...line!.rows!) }),
  },
  {
    id: 'report.query',
    title: 'Use',
    help: 'Run the report with another query',
    whyNot: ({ request: { design } }) =>
      design.kind === 'old' && design.hasFixedRows
        ? 'The program has chosen the rows of this report.'
        : undefined,
    run: changeQuery,
  },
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
