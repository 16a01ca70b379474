// Saved queries in the workspace: preparing one to be saved, and putting one to use.
import { BLANK_DATE } from '../base/calendar.ts';
import type { Job } from '../base/job.ts';
import { attempt, ifPossible, UserError } from '../base/user-error.ts';
import type { Table } from '../data/table.ts';
import { rowsOf } from '../engine/plans/build-plan.ts';
import { execute } from '../engine/plans/execute.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import type { Filter, WorkArea } from '../engine/work-area.ts';
import { compileCondition } from '../query/compile.ts';
import { withCaseIgnored } from '../query/conditions/ignore-case.ts';
import { narrowed } from '../query/conditions/lines.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import { replaceNames } from '../query/replace-names.ts';
import { DATE_STYLES, rulesOf } from '../query/rules.ts';
import type { Variables } from '../query/scope.ts';
import { literalOf } from '../query/syntax/print-tree.ts';
import { restoreRelations, savedRelations, type OnClash } from './relations/saved-relations.ts';
import { blankAnswers, givenAnswers, variablesFor, type GivenValues } from './variables.ts';
import type { Workspace } from './workspace.ts';

/** Makes a query that has no condition yet, under the present settings. */
export function newQuery(workspace: Workspace, name: string, description: string): SavedQuery {
  return {
    name,
    description,
    lastEdit: BLANK_DATE,
    condition: '',
    relations: [],
    questions: [],
    rules: rulesOf(workspace.settings),
  };
}

/** The query with the relations that are in force now. Throws if its condition has a fault. */
export function readyToSave(workspace: Workspace, area: WorkArea, query: SavedQuery): SavedQuery {
  const row = new RowScope(workspace, area);
  const { areas } = compileCondition(
    query.condition,
    row.with({ rules: query.rules, variables: blankAnswers(query.questions) }),
  );
  return {
    ...query,
    relations: savedRelations(row, row.linksFor(areas)),
    fault: undefined,
    isFromOldProgram: undefined,
  };
}

/** The old program kept no record of the DATE setting, and a query must mean the same to everyone. */
function warnOfOldDates(workspace: Workspace, query: SavedQuery): void {
  const differs = DATE_STYLES[workspace.settings.date].order !== DATE_STYLES[query.rules.date].order;
  if (query.isFromOldProgram && differs && /CTOD|\{\s*\d/i.test(query.condition)) {
    workspace.warn(
      `The dates in the old query ${query.name} are read as month/day/year. If they were not meant so, edit the query.`,
    );
  }
}

/** Opens what the query needs and checks it. Returns why it cannot be used, if it cannot. */
export function faultOfQuery(
  workspace: Workspace,
  area: WorkArea,
  query: SavedQuery,
  onClash: OnClash,
  variables = blankAnswers(query.questions),
): UserError | undefined {
  if (query.fault) return new UserError(query.fault);
  warnOfOldDates(workspace, query);
  const failure = restoreRelations(workspace, area, query.relations, query.rules, onClash);
  if (failure) return failure;
  const scope = new RowScope(workspace, area).with({ rules: query.rules, variables });
  const outcome = attempt(() => compileCondition(query.condition, scope));
  return outcome instanceof UserError ? outcome : undefined;
}

/** A filter for a condition that was typed on the spot. */
export function typedFilter(
  workspace: Workspace,
  condition: string,
  variables: Variables = new Map(),
): Filter {
  return { query: { ...newQuery(workspace, '', ''), condition }, variables, isSaved: false };
}

/** The filter with one more line. */
export function narrowedFilter(workspace: Workspace, filter: Filter | undefined, test: string): Filter {
  const { query, variables, comparesBy } = filter ?? typedFilter(workspace, '');
  return {
    query: { ...query, condition: narrowed(query.condition, test) },
    variables,
    comparesBy,
    isSaved: false,
    wider: filter ?? null,
  };
}

/** A saved query as a filter, with nobody to ask: its relations are restored and its values come from `given`. */
export function unattendedFilter(
  workspace: Workspace,
  area: WorkArea,
  query: SavedQuery,
  given: GivenValues,
): Filter {
  const variables = new Map([
    ...givenAnswers(query.questions, given, workspace.settings),
    ...undeclaredVariables(workspace, area, query, given),
  ]);
  const fault = faultOfQuery(workspace, area, query, 'refuse', variables);
  if (fault)
    throw new UserError(
      `${query.name ? `The query ${query.name}` : "The view's filter"} cannot be used. ${fault.message}`,
    );
  return { query, variables, isSaved: true };
}

/** An old query may name a variable of the program that used to call it. */
export function undeclaredVariables(
  workspace: Workspace,
  area: WorkArea,
  query: SavedQuery,
  given: GivenValues,
): Variables {
  if (!query.isFromOldProgram) return new Map();
  const scope = new RowScope(workspace, area);
  return ifPossible(() => variablesFor(query.condition, given, scope, workspace.settings)) ?? new Map();
}

/** Gives a filter's query with the answers written into its condition, for a reader that cannot know what they were. */
export function queryWithAnswers({ query, variables }: Filter, table: Table): SavedQuery {
  const condition = replaceNames(query.condition, ({ alias, name }) => {
    const isVariable = alias === undefined ? !table.fieldNamed(name) : alias.toUpperCase() === 'M';
    const answer = isVariable && variables.get(name.toUpperCase());
    return answer ? `(${literalOf(answer.type, answer.value)})` : undefined;
  });
  return { ...query, condition };
}

/** Gives the filter with letter case ignored wherever it compares text, or undefined if that changes nothing. */
export function filterInAnyCase(workspace: Workspace, area: WorkArea, filter: Filter): Filter | undefined {
  const { query, variables } = filter;
  const condition = withCaseIgnored(
    query.condition,
    new RowScope(workspace, area).with({ rules: query.rules, variables }),
  );
  return condition === query.condition
    ? undefined
    : { ...filter, query: { ...query, condition }, isSaved: false, title: undefined };
}

/** Counts the rows that a filter would find with letter case ignored. It gives 0 if case does not matter to the filter. */
export function* countInAnyCase(workspace: Workspace, area: WorkArea, filter: Filter): Job<number> {
  const wider = filterInAnyCase(workspace, area, filter);
  return wider ? yield* execute(workspace, rowsOf(area, { filters: [wider] })).count() : 0;
}
