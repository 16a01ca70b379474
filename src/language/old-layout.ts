// Lays out an old design for `dbfdesk report` and the Print menu. The engine chooses the rows, and a machine that has
// no screen evaluates the design on them.
import { dirname } from 'node:path';
import { stage, type Job } from '../base/job.ts';
import { attempt, UserError } from '../base/user-error.ts';
import { isSameFile } from '../engine/connection.ts';
import { orderNamed } from '../engine/indexes/table-tags.ts';
import { rowsOf, sortedBy } from '../engine/plans/build-plan.ts';
import { execute } from '../engine/plans/execute.ts';
import { orderKey } from '../engine/plans/order.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import type { WorkArea } from '../engine/work-area.ts';
import { compileExpression } from '../query/compile.ts';
import type { Environment, OldDesign } from '../reports/old/old-design.ts';
import { readOldDesign } from '../reports/old/read-old-design.ts';
import type { OldLayout, Report, ReportRequest } from '../reports/run-report.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { Walker } from './clauses/walker.ts';
import { stageWithoutUser } from './console/stage.ts';
import type { Machine } from './machine.ts';
import { openEnvironment, thenClosing } from './reports/environment.ts';
import { printDesign } from './reports/print-design.ts';
import type { ReportRows } from './reports/report-run.ts';
import { loadProcedures, newMachine } from './run.ts';
import { asJob, type Steps } from './steps.ts';

const environmentOf = (design: OldDesign): Environment | undefined =>
  'environment' in design ? design.environment : undefined;

/**
 * An old design leaves the order to its program. So where the user has chosen none, the rows are put in the order that
 * was saved with the design, or else in that of its groups.
 */
function findRows(
  workspace: Workspace,
  area: WorkArea,
  design: OldDesign,
  request: ReportRequest,
): Job<Uint32Array> {
  const { filters, conditions = [], variables, keepsOrder } = request;
  const hasOrder = keepsOrder || request.order.tag !== undefined || request.order.keys.length > 0;
  const tag = environmentOf(design)?.tables.find(({ alias }) => alias.toUpperCase() === area.alias)?.order;
  const saved = hasOrder || !tag ? undefined : attempt(() => orderNamed(workspace, area.table, tag));
  const order = saved && !(saved instanceof UserError) ? saved : request.order;
  const scope = new RowScope(workspace, area, variables);
  const groups = 'groups' in design && !hasOrder && order === request.order ? design.groups : [];
  const keys = groups.filter(
    ({ key }) => !(attempt(() => compileExpression(key, scope)) instanceof UserError),
  );
  const plan = rowsOf(area, { filters, conditions, order, within: order.tag });
  return execute(
    workspace,
    sortedBy(
      plan,
      keys.map(({ key }) => orderKey(key, false)),
    ),
    variables,
  ).recnos();
}

function* layOutOn(machine: Machine, area: WorkArea, design: OldDesign, recnos: Uint32Array): Steps<Report> {
  const { areas } = machine;
  const own = areas.pointerOf(area)!;
  areas.select(own.number);
  const environment = environmentOf(design);
  if (environment) yield* openEnvironment(machine, design.path, environment);
  // The design may know the user's table by another alias, and then its own area is the one that moves.
  const pointer = areas.here === own || isSameFile(areas.here.table.path, own.table.path) ? areas.here : own;
  const rows: ReportRows = function* () {
    let index = -1;
    const walker = yield* Walker.begin(machine, { REST: true }, 'all');
    return function* () {
      areas.select(pointer.number);
      // Under a one-to-many relation, a record is visited again for each of its children.
      if (index >= 0 && isOneToMany && walker.advance() && pointer.recordNumber === recnos[index])
        return true;
      if (++index >= recnos.length) return false;
      pointer.goTo(recnos[index]!);
      if (index % 64 === 0) yield index / recnos.length;
      return true;
    };
  };
  const isOneToMany = environment?.relations.some((relation) => relation.isOneToMany);
  areas.select(pointer.number);
  return { ...(yield* printDesign(machine, design, rows, {})).pages(), recnos };
}

function* layOut(
  workspace: Workspace,
  area: WorkArea,
  design: OldDesign,
  request: ReportRequest,
): Job<Report> {
  const recnos = yield* stage(0, 0.1, findRows(workspace, area, design, request));
  const { program, childPointer, current, relations, settings } = workspace;
  const orders = workspace.areas.map((one) => [one, one.order] as const);
  // A generated program needs dBASE IV's variables for the printed page.
  if (design.kind === 'generated') workspace.settings = { ...settings, dialect: 'dbase4' };
  const machine = newMachine(workspace, stageWithoutUser(workspace.warn), dirname(area.table.path));
  try {
    machine.folders.besides.push(dirname(design.path), '.');
    loadProcedures(machine, workspace.options.procedures ?? []);
    machine.isRunning = true;
    for (const [name, value] of request.variables) machine.calls.memory.setPublic(name, value);
    machine.areas.adoptTables();
    return yield* asJob(thenClosing(machine, () => layOutOn(machine, area, design, recnos)));
  } finally {
    Object.assign(workspace, { program, childPointer, current, relations, settings });
    for (const [one, order] of orders) one.order = order;
    machine.areas.commit();
    machine.areas.release();
    machine.files.closeAll();
  }
}

/** Reads an old design, and gives it in the form in which the viewer and `runReport` take it. */
export function oldLayout(workspace: Workspace, path: string): OldLayout {
  const design = readOldDesign(workspace, path);
  return { kind: 'old', questions: [], layOut: (area, request) => layOut(workspace, area, design, request) };
}
