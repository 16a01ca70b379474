// Compiles a report's expressions against the open tables, before anything is printed.
import type { IniSection } from '../base/files/ini-file.ts';
import { UserError } from '../base/user-error.ts';
import { parseAggregate } from '../engine/plans/build-plan.ts';
import { ChildRows } from '../engine/relations/child-rows.ts';
import { withNeeds } from '../engine/relations/child-total.ts';
import { columnOf, type Column } from '../engine/rows/columns.ts';
import type { RowScope } from '../engine/rows/row-scope.ts';
import { compileAggregate, type CompiledAggregate } from '../engine/totals/aggregates.ts';
import { compileExpression, type Expression } from '../query/compile.ts';
import type { Scope } from '../query/scope.ts';
import { numberIn, sectionsOf, type Design } from './design.ts';

/** A column of a report. With `isOnce`, a value that repeats the one above is left out. */
export interface ReportColumn extends Column {
  readonly picture: string | undefined;
  readonly width: number | undefined;
  readonly isOnce: boolean;
  readonly isOfChild: boolean;
}

/** A level of grouping, with the expressions for its key and its labels. */
export interface ReportGroup {
  readonly key: Column;
  readonly header: Column | undefined;
  readonly footer: Column | undefined;
  readonly startsPage: boolean;
  readonly isDescending: boolean;
}

/** A total that is worked out for each group and for all rows. */
export interface ReportTotal extends CompiledAggregate {
  /** The word that labels it, such as Total or Average. */
  readonly word: string;
  /** The index of the column that shows the same expression, or -1 if there is none. */
  readonly column: number;
  readonly isOfRows: boolean;
  readonly isOfChild: boolean;
}

/** A report design whose expressions are ready to be evaluated. */
export interface CompiledReport {
  readonly columns: readonly ReportColumn[];
  readonly groups: readonly ReportGroup[];
  readonly totals: readonly ReportTotal[];
  readonly children: ChildRows | undefined;
  readonly expressions: readonly Expression[];
}

/** The labels of totals, by the start of the aggregate's name. */
const WORDS = {
  SUM: 'Total',
  C: 'Count',
  AV: 'Average',
  MIN: 'Minimum',
  MAX: 'Maximum',
  STD: 'Std. deviation',
  VAR: 'Variance',
};

/** Compiles the expression under a key of a section, if it is there. An error names the design's line. */
export function columnIn(section: IniSection, key: string, scope: Scope): Column | undefined {
  const text = section.text(key);
  return text === undefined
    ? undefined
    : section.at(section.lineOf(key), () => columnOf(compileExpression(text, scope)));
}

/** Compiles the expression under a key of a section, and throws if it is missing. */
export function requiredColumn(section: IniSection, key: string, scope: Scope): Column {
  section.required(key);
  return columnIn(section, key, scope)!;
}

function isSame(a: Expression, b: Expression): boolean {
  if (a.source && b.source) return a.source.field === b.source.field && a.source.area === b.source.area;
  return a.text === b.text;
}

/**
 * Gives the scopes without and with the design's child table. In the second, that table and those related to it follow
 * each child record in turn.
 */
function scopesOf({ head }: Design, row: RowScope): { own: Scope; whole: Scope; children?: ChildRows } {
  const alias = head.text('children')?.toUpperCase();
  if (alias === undefined) return { own: row, whole: row };
  const link = row.links.find((one) => one.alias === alias);
  if (!link)
    throw head.fault(
      `${alias} is not related to ${row.area.alias}. Relate it, or take it out.`,
      head.lineOf('children'),
    );
  const children = new ChildRows(row.with(), alias);
  const reachable = row.reachable.filter((area) => !row.linksFor([area]).includes(link));
  return { own: row.with({ reachable }), whole: children.scope, children };
}

/** Compiles the columns, groups and totals of a design. */
export function compileReport(design: Design, row: RowScope): CompiledReport {
  const { own, whole, children } = scopesOf(design, row);
  const isOfChild = ({ areas }: Expression): boolean =>
    withNeeds(areas).some((area) => children?.replaced.has(area));
  const columns = sectionsOf(design, 'column').map((section): ReportColumn => {
    const column = requiredColumn(section, 'expression', whole);
    return {
      ...column,
      name: section.text('heading') ?? column.name,
      picture: section.text('picture'),
      width: Math.floor(numberIn(section, 'width') ?? 0) || undefined,
      isOnce: section.flag('once') ?? false,
      isOfChild: isOfChild(column.expression),
    };
  });
  const groups = sectionsOf(design, 'group').map((section) => ({
    key: requiredColumn(section, 'key', own),
    header: columnIn(section, 'header', own),
    footer: columnIn(section, 'footer', own),
    startsPage: section.flag('newpage') ?? false,
    isDescending: section.flag('descending') ?? false,
  }));
  const totals = sectionsOf(design, 'total').map((section): ReportTotal => {
    const text = section.required('expression');
    const aggregate = section.at(section.lineOf('expression'), () =>
      compileAggregate(parseAggregate(text), whole),
    );
    const { expression } = aggregate;
    const word = Object.entries(WORDS).find(([start]) => text.toUpperCase().startsWith(start))?.[1] ?? text;
    const column = columns.findIndex((one) => isSame(one.expression, expression));
    return {
      ...aggregate,
      word,
      column,
      isOfRows: word === WORDS.C && expression.isConstant,
      isOfChild: isOfChild(expression),
    };
  });
  if (columns.length === 0 && !design.head.flag('summary'))
    throw new UserError('A report needs a column. Add one.');
  const shown = [
    ...columns,
    ...totals,
    ...groups.flatMap(({ key, header, footer }) => [key, header ?? key, footer ?? key]),
  ];
  return { columns, groups, totals, children, expressions: shown.map(({ expression }) => expression) };
}
