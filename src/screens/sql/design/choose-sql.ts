// This file builds the values of a design from the query editor's popups, and gives them as SQL.
import { ifPossible } from '../../../base/user-error.ts';
import { VALUE_TYPES, type ValueType } from '../../../base/value.ts';
import { compileExpression } from '../../../query/compile.ts';
import { parse } from '../../../query/syntax/parser.ts';
import { namesOf } from '../../../sql/design/design.ts';
import { plainSql } from '../../../sql/writing/sql-spelling.ts';
import { parseSqlValue } from '../../../sql/writing/sql-terms.ts';
import type { Item } from '../../../widgets/list-popup.ts';
import type { Builder } from '../../choosers/builder.ts';
import { chooseField, type FieldOptions } from '../../choosers/choose-expression.ts';

/** Each summary has the start of its call, and the types that it takes. */
interface Summary {
  readonly start: string;
  readonly types: readonly ValueType[];
}

const ORDERED: readonly ValueType[] = ['C', 'N', 'D', 'T'];
const SUMMARIES: readonly Item<Summary>[] = [
  { label: 'Count of rows', detail: 'COUNT(*)', value: { start: 'COUNT(*', types: [] } },
  { label: 'Total', detail: 'SUM', value: { start: 'SUM(', types: ['N'] } },
  { label: 'Average', detail: 'AVG', value: { start: 'AVG(', types: ['N'] } },
  { label: 'Lowest', detail: 'MIN', value: { start: 'MIN(', types: ORDERED } },
  { label: 'Highest', detail: 'MAX', value: { start: 'MAX(', types: ORDERED } },
  {
    label: 'Count of values',
    detail: 'COUNT, which leaves out blanks',
    value: { start: 'COUNT(', types: VALUE_TYPES },
  },
  {
    label: 'Count of different values',
    detail: 'COUNT(DISTINCT)',
    value: { start: 'COUNT(DISTINCT ', types: VALUE_TYPES },
  },
];

/** Says what the popup for a value offers. Its texts are SQL. */
export interface SqlChoices extends Pick<FieldOptions, 'title' | 'types' | 'current' | 'finish'> {
  /** These come before the fields. */
  readonly first?: readonly Item<string>[];
  /** These come after the fields, and each asks for its SQL in its own way. */
  readonly more?: readonly Item<() => Promise<string | undefined>>[];
}

/** Gives a value of SQL as the field popup spells it, if it is a field. */
function asFieldChoice(text: string | undefined, { scope }: Builder): string | undefined {
  const tree = text === undefined ? undefined : ifPossible(() => parseSqlValue(text));
  const field =
    tree?.kind === 'name'
      ? ifPossible(() => compileExpression({ text: text!, tree }, scope()))?.source
      : undefined;
  if (!field) return undefined;
  const name = field.field.longName ?? field.field.name;
  return field.area.alias === scope().current?.alias ? name : `${field.area.alias}->${name}`;
}

/** Shows the field popup, and gives what was picked as SQL. */
export async function chooseSql(builder: Builder, choices: SqlChoices): Promise<string | undefined> {
  const { first = [], more = [], finish } = choices;
  const ready = new Set([finish, ...first.map(({ value }) => value)]);
  const followUps = more.map((item) => ({
    ...item,
    value: async () => {
      const text = await item.value();
      ready.add(text);
      return text;
    },
  }));
  const current = asFieldChoice(choices.current, builder);
  const text = await chooseField(builder, { ...choices, current, more: followUps });
  return text === undefined || ready.has(text) ? text : plainSql(parse(text), builder.scope());
}

/** Asks for a summary, and then for its field unless `of` gives one. */
export async function chooseSummary(
  builder: Builder,
  of?: { readonly text: string; readonly type: ValueType },
): Promise<string | undefined> {
  const items = SUMMARIES.filter(({ value }) => !of || value.types.includes(of.type));
  const help =
    'A summary gives one figure for each group of rows. The rows are grouped by the columns that are no summaries.';
  const summary = await builder.desk.session.pickFrom('Summary', items, {
    help,
    placement: builder.placement,
  });
  if (!summary) return undefined;
  const { start, types } = summary;
  const value =
    types.length === 0
      ? ''
      : (of?.text ?? (await chooseSql(builder, { title: `${start.trim()}...)`, types })));
  return value === undefined ? undefined : `${start}${value})`;
}

/** Gives the entry of the field popup that leads to a summary. */
export function summaryItem(builder: Builder): Item<() => Promise<string | undefined>> {
  return {
    label: 'Summary...',
    value: () => chooseSummary(builder),
    help: 'A count, a total, an average, the lowest or the highest.',
  };
}

/** Asks for one expression as SQL text. */
export function askSql(
  { desk, placement }: Builder,
  title: string,
  proposed: string,
): Promise<string | undefined> {
  const help =
    "Type it as it would stand in the statement, such as orders.qty * 2, or customer.state = 'OH'.";
  return desk.session.ask(
    { title, help, proposed, placement, note: 'Text goes in single quotes.' },
    (typed) => {
      const { at, end } = parseSqlValue(typed);
      // A comment at the end would swallow whatever follows in the statement.
      return typed.slice(at, end);
    },
  );
}

/** Gives a heading such as "Total amount" for a summary, unless another column has it. */
export function summaryHeading(text: string, taken: readonly (string | undefined)[]): string | undefined {
  const summary = SUMMARIES.filter(({ value }) => text.startsWith(value.start)).at(
    text.includes('*)') ? 0 : -1,
  );
  if (!summary) return undefined;
  const [field, other] = namesOf(text);
  const heading = [summary.label.split(' ')[0], ...(field && !other ? [field.name] : [])].join(' ');
  return taken.includes(heading) ? undefined : heading;
}
