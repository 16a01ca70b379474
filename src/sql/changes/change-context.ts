// What the statements that change something need of their session, and what they have in common.
import { resolve } from 'node:path';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { suggestion } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import { findTable } from '../../data/find-table.ts';
import type { TableFamily } from '../../data/structure/families.ts';
import type { Table } from '../../data/table.ts';
import type { Sample } from '../../engine/changes/edit-rows.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { ExpressionError, reasonOf } from '../../query/expression-error.ts';
import type { Named, Query } from '../../query/sql/query.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { SqlRows } from '../sql-rows.ts';

/** What a statement did, or in a trial would do. */
export interface SqlOutcome {
  readonly message: string;
  /** The number of rows that were added, or that an UPDATE or a DELETE found. */
  readonly count: number;
  /** The first values that change. */
  readonly samples?: readonly Sample[];
}

/** One statement's surroundings. */
export interface ChangeContext {
  readonly workspace: Workspace;
  /** The text that the statement's positions point into. */
  readonly text: string;
  readonly folder: string;
  readonly newTable: NewTableChoices | undefined;
  /** True in programs, where a column takes no NULL unless it says so, and a blank is a value like any other. */
  readonly isFoxPro: boolean;
  readonly isTrial: boolean;
  /** Gives the table of this name, as the session's queries see it. */
  readonly tableNamed: (table: Named) => Table;
  /** Gives the path of the table of this name, or undefined if there is none. */
  readonly pathOf: (table: Named) => string | undefined;
  readonly select: (query: Query) => Job<SqlRows>;
  /** Closes the tables that the session has opened, which would stand in the way of exclusive use. */
  readonly closeTables: () => void;
}

/** Makes an error that points at a place in the statement. */
export function faultAt(
  { text }: ChangeContext,
  { at }: { readonly at: number },
  reason: string,
  kind?: UserError['kind'],
): UserError {
  return new ExpressionError(reason, text, at, kind);
}

/** Runs `work`, and makes any error that it throws for the user point at a place in the statement. */
export function placed<T>(context: ChangeContext, place: { readonly at: number }, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UserError) || (error instanceof ExpressionError && error.text === context.text))
      throw error;
    throw faultAt(context, place, reasonOf(error), error.kind);
  }
}

/** Finds the field that a statement names, or throws an error that suggests the nearest name. */
export function fieldOf(context: ChangeContext, table: Table, column: Named): Field {
  const field = table.fieldNamed(column.name);
  if (field) return field;
  const advice = suggestion(column.name, table.fields.map(fullName), 'Check its name.');
  throw faultAt(context, column, `The table has no column ${column.name}.${advice}`);
}

/** Gives the path of a table that must exist. */
export function existingPath(context: ChangeContext, table: Named): string {
  return (
    context.pathOf(table) ?? placed(context, table, () => findTable(resolve(context.folder, table.name)))
  );
}

/**
 * Runs `work` on a table that is among the workspace's areas for that long, since only those may stay open while a table
 * is in exclusive use.
 */
export function* withArea<T>(
  { workspace }: ChangeContext,
  path: string,
  work: (area: WorkArea) => Job<T>,
): Job<T> {
  const open = workspace.areaOfFile(path);
  if (open) return yield* work(open);
  const area = workspace.openApart(path, '');
  workspace.areas.push(area);
  try {
    return yield* work(area);
  } finally {
    workspace.areas.splice(workspace.areas.indexOf(area), 1);
    area.table.close();
  }
}

/** Words what happened to something, as in "t.dbf was created" or "t.dbf would be created". */
export function outcomeOf(
  { isTrial }: ChangeContext,
  subject: string,
  participle: string,
  count = 0,
): SqlOutcome {
  return { message: `${subject} ${isTrial ? 'would be' : 'was'} ${participle}.`, count };
}

/** What the user has chosen for the tables that a statement makes. */
export interface NewTableChoices {
  readonly family?: TableFamily | undefined;
  readonly codePage?: string | undefined;
}
