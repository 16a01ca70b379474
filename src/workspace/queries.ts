// Saved queries in the workspace: preparing one to be saved, and putting one to use.
import { BLANK_DATE } from '../data/calendar.ts';
import { attempt, UserError } from '../data/user-error.ts';
import { compileCondition } from '../query/compile.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import { DATE_STYLES, rulesOf } from '../query/rules.ts';
import type { Variables } from '../query/scope.ts';
import { RowScope } from './row-scope.ts';
import { restoreRelations, savedRelations, type OnClash } from './saved-relations.ts';
import type { Filter, WorkArea } from './work-area.ts';
import type { Workspace } from './workspace.ts';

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

/** Stand-ins of the right types, with which a query can be checked before its questions are answered. */
export function blankAnswers({ questions }: Pick<SavedQuery, 'questions'>): Variables {
  return new Map(
    questions.map(({ name, type }) => [name, { type, value: type === 'C' ? '' : type === 'L' ? false : 0 }]),
  );
}

/** The query with the relations that are in force now. Throws if its condition has a fault. */
export function readyToSave(workspace: Workspace, area: WorkArea, query: SavedQuery): SavedQuery {
  const row = new RowScope(workspace, area);
  const { areas } = compileCondition(
    query.condition,
    row.with({ rules: query.rules, variables: blankAnswers(query) }),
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
  variables = blankAnswers(query),
): UserError | undefined {
  if (query.fault) return new UserError(query.fault);
  warnOfOldDates(workspace, query);
  const failure = restoreRelations(workspace, area, query.relations, query.rules, onClash);
  const outcome =
    failure ??
    attempt(() =>
      compileCondition(
        query.condition,
        new RowScope(workspace, area).with({ rules: query.rules, variables }),
      ),
    );
  return outcome instanceof UserError ? outcome : undefined;
}

export function filterOf(query: SavedQuery, variables: Variables = new Map()): Filter {
  return { condition: query.condition, rules: query.rules, variables, query };
}
