// Changes as a command line or a program asks for them.
import { stage, type Job } from '../base/job.ts';
import { attempt, UserError } from '../base/user-error.ts';
import { counted } from '../base/wording.ts';
import type { Field, Storable } from '../data/field.ts';
import { assignmentOf, targetField, type Assignment } from '../engine/changes/assignment.ts';
import { appendRow, editRows, type Edit, type Outcome } from '../engine/changes/edit-rows.ts';
import { rowsOf, type Criteria } from '../engine/plans/build-plan.ts';
import { execute } from '../engine/plans/execute.ts';
import { NATURAL_ORDER } from '../engine/plans/order.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import type { Selection } from '../engine/rows/selection.ts';
import type { WorkArea } from '../engine/work-area.ts';
import type { Scope } from '../query/scope.ts';
import { parse } from '../query/syntax/parser.ts';
import { requestedCriteria, type RowRequest } from './row-request.ts';
import type { Workspace } from './workspace.ts';

/** A field's name, with an expression or a way to get a value that is never read as one. */
export interface Setting {
  readonly name: string;
  readonly expression?: string | undefined;
  readonly value?: ((field: Field) => Storable) | undefined;
}

/** The rows to change, and what to put in their fields. */
export interface ChangeRequest extends Pick<RowRequest, 'queries' | 'conditions' | 'given'> {
  readonly settings: readonly Setting[];
  readonly isTrial?: boolean | undefined;
}

function assignmentsOf(settings: readonly Setting[], scope: Scope): Assignment[] {
  return settings.map(({ name, expression = '', value }) => {
    const field = targetField(name, scope);
    if (!value) return assignmentOf(field, expression, scope);
    const given = attempt(() => value(field));
    if (given instanceof UserError) throw new UserError(`${field.label}: ${given.message}`);
    return { field, value: () => given };
  });
}

/** A variable takes its type from its place, so each expression is shown to it beside its field. */
function criteriaOf(
  workspace: Workspace,
  area: WorkArea,
  request: ChangeRequest,
): ReturnType<typeof requestedCriteria> {
  const expressions = request.settings.flatMap(({ name, expression }) => {
    const field = area.table.fieldNamed(name);
    return field && expression ? `${field.name} = (${expression})` : [];
  });
  const isSound = (text: string): boolean => !(attempt(() => parse(text)) instanceof UserError);
  return requestedCriteria(workspace, area, {
    ...request,
    order: NATURAL_ORDER,
    expressions: expressions.filter(isSound),
  });
}

/** A change takes no notice of the FOR or UNIQUE of the area's index, though `list` and `count` do. */
function* warnOfRowsOutsideTag(workspace: Workspace, area: WorkArea, criteria: Criteria, kind: string): Job {
  const { tag } = area.order;
  const rows = (more: Criteria): Selection => execute(workspace, rowsOf(area, more));
  if (tag === undefined || rows({ within: tag }).isWholeTable) return;
  const outside = (yield* rows(criteria).count()) - (yield* rows({ ...criteria, within: tag }).count());
  if (outside === 0) return;
  workspace.warn(
    `${kind} also takes ${counted(outside, 'record')} that the index ${tag} leaves out, and that list and count do not show with it. To spare such records, add a condition.`,
  );
}

/** Checks a replace, delete or recall, and gives the job that makes it. */
export async function requestedEdit(
  workspace: Workspace,
  area: WorkArea,
  kind: 'replace' | 'delete' | 'recall',
  request: ChangeRequest,
): Promise<{ edit: Edit; job: Job<Outcome> }> {
  const { filters, variables } = await criteriaOf(workspace, area, request);
  const criteria: Criteria = { filters, deleted: kind === 'recall' ? 'only' : undefined };
  const selection = execute(workspace, rowsOf(area, criteria), variables);
  const edit = kind === 'replace' ? assignmentsOf(request.settings, selection.row) : kind;
  function* job(): Job<Outcome> {
    yield* stage(0, 0, warnOfRowsOutsideTag(workspace, area, criteria, kind));
    return yield* editRows(workspace, selection, edit, { isTrial: request.isTrial });
  }
  return { edit, job: job() };
}

/** Checks the values of a new record, and gives the job that adds it. */
export async function requestedAppend(
  workspace: Workspace,
  area: WorkArea,
  request: Omit<ChangeRequest, 'queries' | 'conditions'>,
): Promise<ReturnType<typeof appendRow>> {
  const { variables } = await criteriaOf(workspace, area, { ...request, queries: [], conditions: [] });
  const row = new RowScope(workspace, area, variables);
  return appendRow(workspace, row, assignmentsOf(request.settings, row), { isTrial: request.isTrial });
}
