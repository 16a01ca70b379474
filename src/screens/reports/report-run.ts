import type { Tagged, Variables } from '../../query/scope.ts';
import type { Design } from '../../reports/design.ts';
import { runReport, type Report, type ReportRequest } from '../../reports/run-report.ts';
import { askAnswer } from '../choosers/ask-answers.ts';
import type { Desk } from '../desk.ts';

/** For the rows on screen, in their order. */
export function requestOf(
  { area: { filter, order } }: Desk,
  design: Design,
  variables: Variables,
): ReportRequest {
  return { design, filters: filter ? [filter] : [], order, variables };
}

export async function askParameters(desk: Desk, { questions }: Design): Promise<Variables | undefined> {
  const answers = new Map<string, Tagged>();
  for (const question of questions) {
    const answer = await askAnswer(desk, question, `The report asks for ${question.name}`);
    if (!answer) return undefined;
    answers.set(question.name, answer);
  }
  return answers;
}

export function layOut({ session, workspace, area }: Desk, request: ReportRequest): Promise<Report> {
  return session.wait('Laying out the report', runReport(workspace, area, request));
}
