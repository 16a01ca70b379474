// This file has the designer's two pages of criteria, which use the query editor's lines and popups.
import { ifPossible, UserError } from '../../../base/user-error.ts';
import { compileExpression } from '../../../query/compile.ts';
import { spelledText } from '../../../query/conditions/literal.ts';
import type { OutlineRow } from '../../../query/conditions/outline.ts';
import { plainValue } from '../../../query/conditions/plain-value.ts';
import type { Term } from '../../../query/conditions/read-term.ts';
import { valueInCapitals } from '../../../query/conditions/write-term.ts';
import { parse } from '../../../query/syntax/parser.ts';
import { namesOf, type TableName } from '../../../sql/design/design.ts';
import {
  existenceSql,
  readExistence,
  SQL_NOTATION,
  withNegationSwitched,
} from '../../../sql/design/sql-notation.ts';
import {
  parseSqlValue,
  readSqlTerm,
  sqlComparisonNamed,
  sqlComparisonsFor,
  writeSqlTerm,
} from '../../../sql/writing/sql-terms.ts';
import type { Canvas, Rectangle } from '../../../widgets/canvas.ts';
import type { Item } from '../../../widgets/list-popup.ts';
import type { Anchor } from '../../../widgets/placement.ts';
import type { Scroller } from '../../../widgets/scroller.ts';
import type { Builder } from '../../choosers/builder.ts';
import { chooseValues } from '../../choosers/choose-expression.ts';
import { composeTerm, FINISH, type ComposedTerm, type LeftSide } from '../../choosers/compose-term.ts';
import type { ComposedTest } from '../../choosers/compose-test.ts';
import { drawLines } from '../../editor/draw-lines.ts';
import { EditedLines } from '../../editor/edited-lines.ts';
import {
  addLines,
  changeLine,
  deleteThisLine,
  moveLine,
  needsLine,
  needsTwoLines,
  replaceThisLine,
  type LineEditing,
  type LinePlace,
} from '../../editor/line-actions.ts';
import { chooseFurtherTable } from './choose-join.ts';
import { askSql, chooseSql, summaryItem } from './choose-sql.ts';
import type { DesignDraft } from './design-draft.ts';
import type { DesignPage } from './design-page.ts';
import { aliasOf } from './design-tables.ts';
import { calculatedItems } from './value-pages.ts';

/** Takes UPPER off a term that ignores letter case. */
function withoutUpper(term: Term): ComposedTerm {
  const inside = (text: string): string | undefined => {
    const tree = ifPossible(() => parseSqlValue(text));
    const inner = tree?.kind === 'call' && tree.name === 'UPPER' ? tree.args[0] : undefined;
    return inner && text.slice(inner.at, inner.end);
  };
  const left = inside(term.left);
  return left === undefined
    ? { ...term, ignoresCase: false }
    : { ...term, left, values: term.values.map((value) => inside(value) ?? value), ignoresCase: true };
}

function refuse(reason: string | undefined): void {
  if (reason) throw new UserError(reason);
}

/** Is the page of the condition on rows, or of that on groups. */
export class CriteriaPage implements DesignPage {
  readonly title: string;
  readonly about: string;
  private lines: EditedLines;
  /** This is the design's condition as `lines` last knew it. */
  private written = '';

  constructor(
    private readonly draft: DesignDraft,
    private readonly clause: 'where' | 'having',
    private readonly run: () => Promise<void>,
  ) {
    this.title = clause === 'where' ? 'Criteria' : 'Group criteria';
    this.about =
      clause === 'where'
        ? 'Each line is a test that a row must pass.'
        : 'Each line is a test that a group must pass, such as a total over 1,000.';
    this.lines = this.linesOfDesign();
  }

  get editing(): LineEditing {
    const { edited, draft, run } = this;
    return {
      builder: draft.builder(),
      edited,
      compose: (place) => this.compose(place),
      finish: run,
      finishHint: 'Run',
    };
  }

  get scroller(): Scroller {
    return this.edited.scroller;
  }

  get anchor(): Anchor {
    return this.edited.anchor;
  }

  get names(): string[] {
    return this.edited.rows.map((_, index) => `Line ${index + 1}`);
  }

  /** Another page can change the condition, as by removing a table. */
  private get edited(): EditedLines {
    if (this.written !== this.draft.design[this.clause]) this.lines = this.linesOfDesign();
    return this.lines;
  }

  draw(canvas: Canvas, area: Rectangle): void {
    drawLines(canvas, area, this.edited, { termOf: readSqlTerm, scope: this.draft.tables.scopeOf([]) });
    this.edited.anchor = { ...this.edited.anchor, bottom: canvas.height - 1 };
  }

  add(): Promise<void> {
    return addLines(this.editing);
  }

  change(): Promise<void> {
    return changeLine(this.editing);
  }

  remove(): void {
    refuse(needsLine(this.editing));
    deleteThisLine(this.editing);
  }

  move(): Promise<void> {
    refuse(needsTwoLines(this.editing));
    return moveLine(this.editing);
  }

  /** Makes the line under the cursor ignore letter case, or heed it again. */
  async switchCase(): Promise<void> {
    const { edited } = this;
    const term = readSqlTerm(edited.row!.text);
    const plain = term?.values.length ? withoutUpper(term) : undefined;
    const left = plain && (await this.draft.sideOf(plain.left, this.tablesAround(edited.row!.path)));
    if (!plain || left?.type !== 'C')
      throw new UserError('Only a line that compares text can ignore letter case.');
    replaceThisLine(
      edited,
      this.sqlOf({ ...plain, ignoresCase: !plain.ignoresCase }, left, this.draft.design.tables),
    );
  }

  /** Turns the line under the cursor into its opposite. */
  switchNegation(): void {
    const { level } = this.edited;
    this.edited.change({ ...level, lines: withNegationSwitched(level.lines, level.index) });
  }

  private linesOfDesign(): EditedLines {
    this.written = this.draft.design[this.clause];
    const edited: EditedLines = new EditedLines(this.written, SQL_NOTATION, () => {
      this.written = edited.condition;
      this.draft.change({ [this.clause]: this.written });
    });
    return edited;
  }

  /** Gives the tables of the EXISTS lines that hold the line at a path. */
  private tablesAround(path: readonly number[]): TableName[] {
    const holds = (row: OutlineRow): boolean =>
      row.path.length < path.length && row.path.every((step, at) => step === path[at]);
    return this.edited.rows.filter(holds).flatMap(({ text }) => readExistence(text)?.table ?? []);
  }

  private sqlOf(term: ComposedTerm, { type }: LeftSide, tables: readonly TableName[]): string {
    const scope = this.draft.builder(tables).scope();
    const areDates =
      term.values.length > 0 &&
      term.values.every((value) => ifPossible(() => compileExpression(value, scope).type) === 'D');
    // A date-time matches all through the day that is named.
    const left = term.ignoresCase
      ? `UPPER(${term.left})`
      : type === 'T' && areDates
        ? `CAST(${term.left} AS DATE)`
        : term.left;
    const values = term.ignoresCase ? term.values.map(valueInCapitals) : term.values;
    return writeSqlTerm(
      { left, comparison: sqlComparisonNamed(term.comparison.label)!, values },
      type,
      scope,
    );
  }

  private async existence(tables: readonly TableName[], isNegated: boolean): Promise<string | undefined> {
    const { table, on = '' } = (await chooseFurtherTable(this.draft, tables)) ?? {};
    return table && existenceSql({ table, isNegated, condition: on });
  }

  private async changeAsWhole({ text }: OutlineRow): Promise<string | undefined> {
    const existence = readExistence(text);
    if (existence) return existenceSql({ ...existence, isNegated: !existence.isNegated });
    return askSql(this.draft.builder(), `Line ${this.scroller.index + 1} as SQL`, text);
  }

  private async compose({ present, previous, show }: LinePlace): Promise<ComposedTest | undefined> {
    const { draft, edited, clause } = this;
    const term = present && !present.group ? readSqlTerm(present.text) : undefined;
    if (present && !term) {
      const text = await this.changeAsWhole(present);
      return text === undefined ? undefined : { text };
    }
    const before = term && withoutUpper(term);
    const ofPrevious = previous && readExistence(previous.text)?.table;
    const inner =
      previous || !edited.row ? (ofPrevious ? [ofPrevious] : []) : this.tablesAround(edited.row.path);
    for (const table of inner) await draft.open(table);
    const tables = [...draft.design.tables, ...inner];
    const builder = draft.builder(tables);
    let isWhole = false;
    const whole = (
      label: string,
      ask: () => Promise<string | undefined>,
    ): Item<() => Promise<string | undefined>> => ({
      label,
      value: async () => {
        const text = await ask();
        isWhole = text !== undefined;
        return text;
      },
    });
    const others = previous ? draft.design.tables : tables;
    const more = [
      ...(clause === 'having' ? [summaryItem(builder)] : []),
      whole('There is a row in...', () => this.existence(others, false)),
      whole('There is no row in...', () => this.existence(others, true)),
      whole('A test typed as SQL...', () => askSql(builder, 'The test as SQL', '')),
    ];
    const calculated = clause === 'having' ? draft.design.columns : [];
    const first = calculatedItems([
      ...(before && /[ (]/.test(before.left) && !calculated.some(({ text }) => text === before.left)
        ? [{ text: before.left }]
        : []),
      ...calculated,
    ]);
    for (let current = before?.left; ;) {
      show({});
      current = await chooseSql(builder, { current, first, more, finish: FINISH });
      if (current === undefined || current === FINISH || isWhole)
        return current === undefined ? undefined : { text: current };
      const left = await draft.sideOf(current, inner);
      const composed = await composeTerm(builder, {
        left,
        before: before && {
          ...before,
          values: before.values.map((value) => valueOfType(value, left, builder)),
        },
        comparisons: sqlComparisonsFor,
        values: (request) => chooseValues(builder, request),
        onComparison: (comparison) => show({ left: left.text, comparison }),
      });
      if (!composed) continue;
      const text = this.sqlOf(composed, left, tables);
      const isSame =
        ofPrevious && namesOf(text).some(({ alias }) => alias?.toUpperCase() === aliasOf(ofPrevious));
      return { text, isSame };
    }
  }
}

/** SQL lets text in quotes stand for a date or a number, which the value line needs as that type. */
function valueOfType(value: string, { type }: LeftSide, { scope }: Builder): string {
  const text = type === 'C' ? undefined : ifPossible(() => spelledText(parse(value)));
  return (text !== undefined && plainValue(text, type, scope().rules)) || value;
}
