import type { Job } from '../../base/job.ts';
import { attempt, ifPossible, UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { counted, listed } from '../../base/wording.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { aliasesOnWayTo, aliasesWithRepeats, firstOnlyAlias } from '../../engine/relations/many-children.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Filter } from '../../engine/work-area.ts';
import { compileCondition } from '../../query/compile.ts';
import { childGroupOf } from '../../query/conditions/child-test.ts';
import { XBASE_NOTATION } from '../../query/conditions/lines.ts';
import type { OutlineRow } from '../../query/conditions/outline.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import type { Tagged } from '../../query/operands.ts';
import { rulesOf } from '../../query/rules.ts';
import type { Scope } from '../../query/scope.ts';
import type { Anchor } from '../../widgets/placement.ts';
import { folderLinks } from '../../workspace/links/folder-links.ts';
import { manyByLinks } from '../../workspace/links/reachable-tables.ts';
import { countInAnyCase } from '../../workspace/queries.ts';
import { savedRelations } from '../../workspace/relations/saved-relations.ts';
import { blankAnswers, questionsIn } from '../../workspace/variables.ts';
import { askAnswer, askQuestionName } from '../choosers/ask-answers.ts';
import type { Builder } from '../choosers/builder.ts';
import type { Desk } from '../desk/desk.ts';
import type { RunningTask } from '../session/task.ts';
import { EditedLines } from './edited-lines.ts';

/** This matches what makes a condition's meaning depend on the settings for dates and numbers. */
const READS_SETTINGS = /\b(CTOD|CTOT|DTOC|TTOC|TRAN\w*|PAD[LRC]|DMY|MDY|EVAL\w*)\s*\(|\{\s*\d/i;

/** Holds the query that is in the editor: its lines, the cursor, and the count of rows that follows every change. */
export class Draft implements Builder {
  query: SavedQuery;
  readonly edited: EditedLines;
  readonly answers: Map<string, Tagged | null>;
  /** These are the aliases of the related tables that are known to have many records for one row. */
  many: readonly string[] = [];
  /** If the query has no rows, this is how many it would have with letter case ignored. */
  countInAnyCase = 0;
  /** This is the reason why the condition cannot be run, if it cannot. */
  fault: UserError | undefined;
  /** This is the query as the library held it when the editor opened or last saved. */
  stored: SavedQuery | undefined;

  private untouched: string;
  private count: number | undefined;
  private counting: RunningTask | undefined;

  constructor(
    readonly desk: Desk,
    { query, variables }: Pick<Filter, 'query' | 'variables'>,
    stored: SavedQuery | undefined,
    /** True under Ask, which needs no name for the query and asks what a field of many records means. */
    readonly isAsked = false,
  ) {
    // Dates and numbers are typed under the present user's settings, unless that could change the condition's meaning.
    const rules = READS_SETTINGS.test(query.condition)
      ? query.rules
      : { ...rulesOf(desk.workspace.settings), exact: query.rules.exact };
    this.query = { ...query, rules };
    this.stored = stored;
    this.edited = new EditedLines(query.condition, { ...XBASE_NOTATION, groupOf: childGroupOf }, () => {
      this.query = this.queryWith(this.condition);
      this.recount();
    });
    this.answers = new Map(variables);
    this.untouched = this.condition;
    this.recount();
  }

  readonly placement = (): Anchor => this.edited.anchor;

  get condition(): string {
    return this.edited.condition;
  }

  get hasChanges(): boolean {
    return this.condition !== this.untouched;
  }

  get unsavedQuery(): SavedQuery | undefined {
    if (!this.hasChanges || this.condition === '') return undefined;
    const row = new RowScope(this.desk.workspace, this.desk.area);
    return { ...this.query, condition: this.condition, relations: savedRelations(row, row.links) };
  }

  /** Returns the text for the count. A number of rows is shown only once it is final. */
  get countText(): string {
    if (this.fault) return 'Cannot count';
    if (this.unanswered.length > 0) return `Asks for ${listed(this.unanswered, 'and')}`;
    if (this.count !== undefined) return counted(this.count, 'row');
    return this.counting ? `Counting ${this.counting.percent}` : '';
  }

  private get unanswered(): string[] {
    return this.query.questions.map(({ name }) => name).filter((name) => !this.answers.has(name));
  }

  scope(): Scope {
    const variables = new Map([...blankAnswers(this.query.questions), ...this.answers]);
    return new RowScope(this.desk.workspace, this.desk.area).with({ rules: this.query.rules, variables });
  }

  /** Returns the query with this condition, and with the questions that the condition asks. */
  queryWith(condition: string): SavedQuery {
    const { query, desk } = this;
    const found = attempt(() =>
      condition === '' ? [] : questionsIn(condition, this.scope(), desk.options.given, query.questions),
    );
    return { ...query, condition, questions: found instanceof UserError ? query.questions : found };
  }

  /** Gives the alias of the table of which a row sees only the first of many records, if there is one. */
  firstOnlyIn({ text, group, inHand }: OutlineRow): string | undefined {
    if (this.many.length === 0) return undefined;
    const scope = this.scope();
    const single = aliasesOnWayTo(inHand, scope.reachable);
    const areas = ifPossible(() => compileCondition(group ? group.withCondition('.T.') : text, scope).areas);
    return firstOnlyAlias(
      areas ?? [],
      this.many.filter((alias) => !single.includes(alias)),
    );
  }

  /** Marks the whole query as unsaved, as a rescued query is. */
  markUnsaved(): void {
    this.untouched = '';
  }

  markSaved(query: SavedQuery): void {
    [this.query, this.stored, this.untouched] = [query, query, this.condition];
  }

  readonly addQuestion = async (type: ValueType): Promise<string | undefined> => {
    const name = await askQuestionName(this, (word) =>
      this.query.questions.some((one) => one.name === word && one.type !== type),
    );
    if (name === undefined) return undefined;
    const canTry = !this.desk.options.isUnattended || this.desk.options.given.has(name);
    const answer = canTry
      ? await askAnswer(this.desk, { name, type }, `A value of ${name} to try now`)
      : undefined;
    if (answer) this.answers.set(name, answer);
    this.query = {
      ...this.query,
      questions: [...this.query.questions.filter((one) => one.name !== name), { name, type }],
    };
    return `m->${name}`;
  };

  stopCount(): void {
    this.counting?.stop();
  }

  recount(): void {
    const { session } = this.desk;
    const { condition } = this;
    this.stopCount();
    [this.count, this.counting, this.fault, this.countInAnyCase] = [undefined, undefined, undefined, 0];
    if (condition === '') return;
    const checked = attempt(() => compileCondition(condition, this.scope()));
    if (checked instanceof UserError) return void (this.fault = checked);
    const onError = (error: unknown): void => {
      if (error instanceof UserError) this.fault = error;
      else session.start(() => session.showError(error));
    };
    this.counting = session.background(this.survey(), () => undefined, onError);
  }

  /** Counts the rows, and learns what the window says beside the count. */
  private *survey(): Job {
    const { workspace, area } = this.desk;
    const filter = {
      query: { ...this.query, condition: this.condition },
      variables: this.answers,
      isSaved: false,
    };
    if (this.unanswered.length === 0)
      this.count = yield* execute(workspace, rowsOf(area, { filters: [filter] })).count();
    const row = new RowScope(workspace, area);
    const known = area.isResult || row.links.length === 0 ? [] : yield* folderLinks(workspace, area.folder);
    this.many = [...(yield* aliasesWithRepeats(row)), ...manyByLinks(workspace, area, known)];
    if (this.count === 0) this.countInAnyCase = yield* countInAnyCase(workspace, area, filter);
  }
}
