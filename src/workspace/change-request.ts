// Changes as a command line or a program asks for them.
import type { Job } from '../base/job.ts';
import { attempt, UserError } from '../base/user-error.ts';
import type { Field, Storable } from '../data/field.ts';
import { assignmentOf, targetField, type Assignment } from '../engine/changes/assignment.ts';
import { appendRow, editRows, type Edit, type Outcome } from '../engine/changes/edit-rows.ts';
import type { Selection } from '../engine/rows/selection.ts';
import { NATURAL_ORDER, type WorkArea } from '../engine/work-area.ts';
import type { Scope } from '../query/scope.ts';
import { parse } from '../query/syntax/parser.ts';
import { requestedRows, type RowRequest } from './row-request.ts';
import type { Workspace } from './workspace.ts';

/** A field's name, with an expression or a way to get a value that is never read as one. */
export interface Setting {
  readonly name: string;
  readonly expression?: string | undefined;
  readonly value?: ((field: Field) => Storable) | undefined;
}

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
function rowsOf(
  workspace: Workspace,
  area: WorkArea,
  request: ChangeRequest,
  isOfDeleted = false,
): Promise<Selection> {
  const expressions = request.settings.flatMap(({ name, expression }) => {
    const field = area.table.fieldNamed(name);
    return field && expression ? `${field.name} = (${expression})` : [];
  });
  const isSound = (text: string): boolean => !(attempt(() => parse(text)) instanceof UserError);
  return requestedRows(workspace, area, {
    ...request,
    order: NATURAL_ORDER,
    expressions: expressions.filter(isSound),
    isOfDeleted,
  });
}

export async function requestedEdit(
  workspace: Workspace,
  area: WorkArea,
  kind: 'replace' | 'delete' | 'recall',
  request: ChangeRequest,
): Promise<{ edit: Edit; job: Job<Outcome> }> {
  const selection = await rowsOf(workspace, area, request, kind === 'recall');
  const edit = kind === 'replace' ? assignmentsOf(request.settings, selection.row) : kind;
  return { edit, job: editRows(workspace, selection, edit, { isTrial: request.isTrial }) };
}

export async function requestedAppend(
  workspace: Workspace,
  area: WorkArea,
  request: Omit<ChangeRequest, 'queries' | 'conditions'>,
): Promise<ReturnType<typeof appendRow>> {
  const { row } = await rowsOf(workspace, area, { ...request, queries: [], conditions: [] });
  return appendRow(workspace, row, assignmentsOf(request.settings, row), { isTrial: request.isTrial });
}
