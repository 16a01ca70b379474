import { attempt, UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { counted, listed } from '../../base/wording.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Filter } from '../../engine/work-area.ts';
import { compileCondition } from '../../query/compile.ts';
import { conditionOf, linesOf, type Lines, type Nest } from '../../query/conditions/lines.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import type { Tagged } from '../../query/operands.ts';
import { rulesOf } from '../../query/rules.ts';
import type { Scope } from '../../query/scope.ts';
import type { Anchor } from '../../widgets/placement.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { savedRelations } from '../../workspace/relations/saved-relations.ts';
import { blankAnswers, questionsIn } from '../../workspace/variables.ts';
import { askAnswer } from '../choosers/ask-answers.ts';
import type { Builder } from '../choosers/builder.ts';
import type { Desk } from '../desk/desk.ts';
import type { RunningTask } from '../session/task.ts';

/** Describes a line that is being built, which the editor shows in its place as far as it has come. */
export interface PendingLine {
  readonly index: number;
  readonly isNew: boolean;
  readonly left?: string | undefined;
  readonly comparison?: string | undefined;
}

/** This matches what makes a condition's meaning depend on the settings for dates and numbers. */
const READS_SETTINGS = /\b(CTOD|CTOT|DTOC|TTOC|TRAN\w*|PAD[LRC]|DMY|MDY|EVAL\w*)\s*\(|\{\s*\d/i;

/** Holds the query that is in the editor: its lines, the cursor, and the count of rows that follows every change. */
export class Draft implements Builder {
  query: SavedQuery;
  lines: Lines;
  readonly scroller = new Scroller(() => this.lines.length + (this.pending?.isNew ? 1 : 0));
  readonly answers: Map<string, Tagged | null>;
  pending: PendingLine | undefined;
  /** These lines are marked for nesting. */
  marked: Nest | undefined;
  /** This is the reason why the condition cannot be run, if it cannot. */
  fault: UserError | undefined;
  /** This is where the window drew the cursor's line. Popups open under it. */
  anchor: Anchor = { x: 0, y: 0, bottom: 0 };
  /** This is the query as the library held it when the editor opened or last saved. */
  stored: SavedQuery | undefined;

  private untouched: string;
  private count: number | undefined;
  private counting: RunningTask | undefined;

  constructor(
    readonly desk: Desk,
    { query, variables }: Pick<Filter, 'query' | 'variables'>,
    stored: SavedQuery | undefined,
  ) {
    // Dates and numbers are typed under the present user's settings, unless that could change the condition's meaning.
    const rules = READS_SETTINGS.test(query.condition)
      ? query.rules
      : { ...rulesOf(desk.workspace.settings), exact: query.rules.exact };
    this.query = { ...query, rules };
    this.stored = stored;
    this.lines = linesOf(query.condition);
    this.answers = new Map(variables);
    this.untouched = conditionOf(this.lines);
    this.recount();
  }

  readonly placement = (): Anchor => this.anchor;

  get index(): number {
    return this.scroller.index;
  }

  get condition(): string {
    return conditionOf(this.lines);
  }

  get hasChanges(): boolean {
    return this.condition !== this.untouched;
  }

  get unsavedQuery(): SavedQuery | undefined {
    if (!this.hasChanges || this.lines.length === 0) return undefined;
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

  change(lines: Lines, index = this.index): void {
    this.lines = lines;
    this.pending = undefined;
    this.query = this.queryWith(this.condition);
    this.scroller.moveTo(index);
    this.recount();
  }

  /** Marks the whole query as unsaved, as a rescued query is. */
  markUnsaved(): void {
    this.untouched = '';
  }

  markSaved(query: SavedQuery): void {
    [this.query, this.stored, this.untouched] = [query, query, this.condition];
  }

  async addQuestion(type: ValueType): Promise<string | undefined> {
    const help =
      'The query will ask for this value each time that it runs. On the command line, --var NAME=VALUE gives it.';
    const prompt = {
      title: 'Name of the value to ask for',
      help,
      placement: this.placement,
      note: 'One word, such as START',
    };
    const name = await this.desk.session.ask(prompt, (text) => {
      const word = text.trim().toUpperCase();
      if (!/^[A-Z_]\w*$/.test(word))
        throw new UserError('Use one word of letters and digits that starts with a letter.');
      if (this.query.questions.some((one) => one.name === word && one.type !== type))
        throw new UserError(`${word} is asked for already, as another type. Choose another name.`);
      return word;
    });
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
  }

  stopCount(): void {
    this.counting?.stop();
  }

  recount(): void {
    const { workspace, session, area } = this.desk;
    const { condition, query, answers } = this;
    this.stopCount();
    [this.count, this.counting, this.fault] = [undefined, undefined, undefined];
    if (condition === '') return;
    const checked = attempt(() => compileCondition(condition, this.scope()));
    if (checked instanceof UserError) this.fault = checked;
    if (this.fault || this.unanswered.length > 0) return;
    const selection = execute(
      workspace,
      rowsOf(area, {
        filters: [{ query: { ...query, condition }, variables: answers, isSaved: false }],
      }),
    );
    const onError = (error: unknown): void => {
      if (error instanceof UserError) this.fault = error;
      else session.start(() => session.showError(error));
    };
    this.counting = session.background(selection.count(), (count) => (this.count = count), onError);
  }
}
