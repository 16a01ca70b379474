import type { Job } from '../../../base/job.ts';
import { UserError } from '../../../base/user-error.ts';
import { BLANK_VALUES, type ValueType } from '../../../base/value.ts';
import { listed } from '../../../base/wording.ts';
import { reasonOf } from '../../../query/expression-error.ts';
import type { Tagged } from '../../../query/operands.ts';
import {
  designSql,
  EMPTY_DESIGN,
  fromSql,
  tableSql,
  type Design,
  type TableName,
} from '../../../sql/design/design.ts';
import { readDesign } from '../../../sql/design/read-design.ts';
import { additiveSummaries, repeatsQuery } from '../../../sql/design/repeated-rows.ts';
import type { Anchor } from '../../../widgets/placement.ts';
import { TextArea } from '../../../widgets/text-area.ts';
import { askQuestionName } from '../../choosers/ask-answers.ts';
import type { Builder } from '../../choosers/builder.ts';
import type { LeftSide } from '../../choosers/compose-term.ts';
import type { Desk } from '../../desk/desk.ts';
import type { RunningTask } from '../../session/task.ts';
import type { SqlDraft } from '../sql-draft.ts';
import { DesignTables } from './design-tables.ts';

/** Holds the design that is in the SQL designer. Every change to it is written into the text of the SQL window. */
export class DesignDraft {
  design: Design = EMPTY_DESIGN;
  /** This is the reason why the statement cannot run, if it cannot. */
  fault: string | undefined;
  /** This says so if the statement runs, but is unlikely to mean what the user wants. */
  warning: string | undefined;
  /** This is where the page drew its cursor's row. Popups open under it. */
  anchor: () => Anchor = () => ({ x: 0, y: 0, bottom: 0 });
  readonly desk: Desk;
  readonly tables: DesignTables;

  /** Each parameter that has been named here has a blank value of its type. */
  private readonly parameters = new Map<string, Tagged>();
  private checking: RunningTask | undefined;
  private isTextAsTyped = true;

  constructor(readonly sql: SqlDraft) {
    this.desk = sql.desk;
    this.tables = new DesignTables(sql.desk.workspace, sql.folder);
  }

  /** Takes the design from the text. A table that will not open is left for the check to report. */
  async load(): Promise<void> {
    [this.design, this.isTextAsTyped] = [readDesign(this.sql.text), true];
    for (const table of this.design.tables)
      await this.open(table).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
      });
    this.check();
  }

  open(table: TableName): Promise<void> {
    return this.desk.session.wait(`Reading ${table.name}`, this.tables.open(table));
  }

  change(parts: Partial<Design>): void {
    const { sql } = this.desk;
    if (this.isTextAsTyped) sql.remember();
    this.design = { ...this.design, ...parts };
    [sql.area, this.isTextAsTyped, this.sql.report] = [
      new TextArea(designSql(this.design)),
      false,
      undefined,
    ];
    this.check();
  }

  /** Gives the builder for popups that offer the fields of these tables. */
  builder(tables: readonly TableName[] = this.design.tables): Builder {
    const { desk, parameters } = this;
    const scope: Builder['scope'] = () => this.tables.scopeOf(tables, parameters);
    const addQuestion = async (type: ValueType): Promise<string | undefined> => {
      const name = await askQuestionName(builder, (word) => (parameters.get(word)?.type ?? type) !== type);
      if (name !== undefined) parameters.set(name, { type, value: BLANK_VALUES[type] });
      return name && `m->${name}`;
    };
    const builder: Builder = {
      desk,
      placement: () => this.anchor(),
      scope,
      addQuestion,
      ownTables: {
        fieldPages: () => this.tables.fieldPages(scope()),
        valuesPage: (left) =>
          desk.session.wait(`Listing the values of ${left}`, this.tables.valuesPage(tables, left)),
      },
    };
    return builder;
  }

  /** Checks an expression of SQL among the design's tables and `more`, and gives what the popups need to know of it. */
  async sideOf(text: string, more: readonly TableName[] = []): Promise<LeftSide> {
    const from = [fromSql(this.design.tables), ...more.map(tableSql)].join(', ');
    const [type] = await this.desk.session.wait(
      'Checking the value',
      this.tables.typesOf(`SELECT ${text} FROM ${from}`),
    );
    return { text, type: type!, readsNullable: false };
  }

  close(): void {
    this.checking?.stop();
    this.tables.close();
  }

  /** Checks the statement, and looks for a total that counts its rows more than once. */
  *findWarning(): Job<string | undefined> {
    const { design, tables } = this;
    yield* tables.typesOf(this.sql.text);
    for (const { text, aliases } of additiveSummaries(design)) {
      let areRepeated = true;
      for (const alias of aliases) areRepeated &&= yield* tables.hasRows(repeatsQuery(design, alias));
      if (areRepeated)
        return `The joins repeat rows of ${listed(aliases, 'and')}, and ${text} counts each of them every time. If that is not meant, remove the table with the many rows.`;
    }
    return undefined;
  }

  private check(): void {
    this.checking?.stop();
    [this.fault, this.warning] = [undefined, undefined];
    if (this.design.tables.length === 0) return;
    const { session } = this.desk;
    this.checking = session.background(
      this.findWarning(),
      (warning) => (this.warning = warning),
      (error) => {
        if (error instanceof UserError) this.fault = reasonOf(error);
        else session.start(() => session.showError(error));
      },
    );
  }
}
