import type { Variables } from '../../query/scope.ts';
import { runReport, type Report, type ReportRequest } from '../../reports/run-report.ts';
import { askAnswers } from '../choosers/ask-answers.ts';
import type { Desk } from '../desk/desk.ts';
import type { ShownArea } from '../desk/shown-area.ts';

/** Returns the request to run a design on the rows on screen, in their order. */
export function requestOf(
  { area: { filter, order } }: ShownArea,
  design: ReportRequest['design'],
  variables: Variables,
): ReportRequest {
  return { design, filters: filter ? [filter] : [], order, variables };
}

/** Asks the questions of a design. */
export function askParameters(
  desk: Desk,
  { questions }: ReportRequest['design'],
): Promise<Variables | undefined> {
  return askAnswers(desk, { name: 'The report', questions });
}

/** Lays out a report on the current area, with a progress bar. */
export function layOut({ session, workspace, area }: Desk, request: ReportRequest): Promise<Report> {
  return session.wait('Laying out the report', runReport(workspace, area, request));
}
