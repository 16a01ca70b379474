// This file asks for the parts of a question for totals: a key to group by, and a figure to work out.
import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { headingOf } from '../../engine/rows/columns.ts';
import { compileExpression } from '../../query/compile.ts';
import { figureHeading } from '../../query/conditions/in-words.ts';
import { parse } from '../../query/syntax/parser.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { readableHeading } from '../../workspace/totals/figure-text.ts';
import { groupingNamed } from '../../workspace/totals/group-keys.ts';
import { callOf, type Figure, type GroupKey, type Period } from '../../workspace/totals/question.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseField, type FieldOptions } from '../choosers/choose-expression.ts';
import type { Desk } from '../desk/desk.ts';

/** The popups give this for the line that ends a list of keys or figures. No expression is empty. */
export const NO_MORE = '';

/** Says how a popup is titled. `last` is the label of a first line that gives `NO_MORE`. */
export interface PartPrompt {
  readonly title: string;
  readonly last?: string | undefined;
}

const PERIOD_ITEMS: readonly Item<Period>[] = [
  { label: 'Month', detail: '1997-03', value: 'month' },
  { label: 'Quarter', detail: '1997-Q1', value: 'quarter' },
  { label: 'Year', detail: '1997', value: 'year' },
  { label: 'Week', detail: 'Shown as the date of its Monday', value: 'week' },
  { label: 'Day', detail: 'Each date by itself', value: 'day' },
];

/** Holds a kind of figure. `of` is the title of the popup that asks for its field. */
interface FigureKind {
  readonly call: (expression: string) => string;
  readonly of?: string;
  readonly types?: readonly ValueType[];
  /** This aggregate of each row's related records gives the same figure as that of all those records together. */
  readonly aggregate?: FieldOptions['aggregate'];
}

const FIGURE_ITEMS: readonly Item<FigureKind>[] = [
  {
    label: 'Total',
    detail: 'Add up a number',
    value: { call: (of) => `SUM(${of})`, of: 'Total of', types: ['N'], aggregate: 'SUM' },
  },
  { label: 'Count', detail: 'How many rows there are', value: { call: () => 'COUNT()' } },
  {
    label: 'Average',
    detail: 'Of a number',
    value: { call: (of) => `AVG(${of})`, of: 'Average of', types: ['N'] },
  },
  {
    label: 'Lowest',
    detail: 'Or the earliest date',
    value: { call: (of) => `MIN(${of})`, of: 'Lowest of', aggregate: 'MIN' },
  },
  {
    label: 'Highest',
    detail: 'Or the latest date',
    value: { call: (of) => `MAX(${of})`, of: 'Highest of', aggregate: 'MAX' },
  },
  {
    label: 'Different values',
    detail: 'How many a field has',
    value: { call: (of) => `COUNT(DISTINCT ${of})`, of: 'Different values of' },
  },
];

/** Shows the field popup. It always asks what a field means if its table has many records for one row. */
export function pickField(desk: Desk, options: FieldOptions): Promise<string | undefined> {
  return chooseField(menuBuilder(desk), { ...options, asksAboutMany: 'always' });
}

function cursorExpression(desk: Desk): string | undefined {
  return desk.sheet?.column?.column.expression.text;
}

async function askNumberGrouping(
  { session, workspace }: Desk,
  expression: string,
): Promise<GroupKey | undefined> {
  const items = [
    { label: 'Each value', detail: 'As for a code or a year', value: false },
    { label: 'Ranges', detail: 'Such as 0 to under 100, 100 to under 200', value: true },
  ];
  const help = 'Ranges all have the same width, which is asked for next. A range with no rows is left out.';
  const wantsRanges = await session.pickUnderMenu(`Group ${expression} by`, items, { help });
  if (!wantsRanges) return wantsRanges === undefined ? undefined : { expression };
  const prompt = { title: 'Width of each range', help, note: 'A number, such as 100 or 0.5' };
  return session.askUnderMenu(prompt, (text) => {
    const by = groupingNamed(text.trim().replace(workspace.settings.point, '.'));
    if (typeof by !== 'number') throw new UserError('Type a number above 0, with no separators.');
    return { expression, by };
  });
}

/** Asks for a field to group by and, for a date or a number, how its values are gathered. */
export async function askKey(
  desk: Desk,
  { title, last }: PartPrompt,
): Promise<GroupKey | typeof NO_MORE | undefined> {
  const builder = menuBuilder(desk);
  const options = last ? { first: [{ label: last, value: NO_MORE }] } : { current: cursorExpression(desk) };
  for (;;) {
    const expression = await pickField(desk, { title, ...options });
    if (expression === undefined || expression === NO_MORE) return expression;
    const { type } = compileExpression(expression, builder.scope());
    const name = figureHeading(expression, builder.scope());
    if (type === 'C' || type === 'L') return { expression, name };
    const key = type === 'N' ? await askNumberGrouping(desk, expression) : await askPeriod(desk, expression);
    if (key) return { ...key, name };
  }
}

async function askPeriod({ session }: Desk, expression: string): Promise<GroupKey | undefined> {
  const help = 'Rows with a blank date make a group of their own. A period with no rows is left out.';
  const by = await session.pickUnderMenu(`Group ${expression} by`, PERIOD_ITEMS, { help });
  return by && { expression, by };
}

/** Asks for a number to multiply. The product of two totals of related records is not their value, so it is refused. */
async function askFactor(desk: Desk, options: FieldOptions): Promise<string | undefined> {
  const factor = await pickField(desk, { ...options, types: ['N'] });
  if (!factor || !figureHeading(factor, menuBuilder(desk).scope())) return factor;
  throw new UserError(
    `That table has many records for each row of ${desk.area.alias}. To multiply its fields, open it, and make the totals there.`,
  );
}

/** Asks for two numbers to multiply, and then whether a discount comes off their product. */
async function askProduct(desk: Desk): Promise<string | undefined> {
  const operand = (text: string): string => (parse(text).kind === 'chain' ? `(${text})` : text);
  const first = await askFactor(desk, { title: 'Multiply' });
  const second = first && (await askFactor(desk, { title: `${first} times` }));
  if (!first || !second) return undefined;
  const product = `${operand(first)} * ${operand(second)}`;
  const none = [{ label: 'No discount', value: NO_MORE }];
  const discount = await askFactor(desk, { title: 'Less a discount', first: none });
  if (discount === undefined || discount === NO_MORE) return discount === undefined ? undefined : product;
  const scales = [
    { label: 'Fraction', detail: '0.05 is five percent', value: operand(discount) },
    { label: 'Percentage', detail: '5 is five percent', value: `${operand(discount)} / 100` },
  ];
  const help = 'Look at the sample of the field to see how it is stored.';
  const rate = await desk.session.pickUnderMenu(`${discount} is stored as a`, scales, { help });
  return rate && `${product} * (1 - ${rate})`;
}

function figureOf(desk: Desk, { call }: FigureKind, expression: string, isProduct: boolean): Figure {
  const scope = menuBuilder(desk).scope();
  const aggregate = call(expression);
  const name = readableHeading(callOf({ aggregate }), scope);
  if (expression === '') return { aggregate, name };
  const compiled = compileExpression(expression, scope);
  if (isProduct) return { aggregate, name: name.replace(headingOf(compiled).name, 'value') };
  // A blank would always be the lowest date or text, and would count as one more different value.
  const isBlankLow = compiled.type !== 'N' && compiled.type !== 'L' && !aggregate.startsWith('MAX');
  // The average or the lowest of no related records is blank too, and must not count as zero.
  const skipsBlanks = isBlankLow || compiled.isBlank !== undefined;
  const known = `IIF(ISBLANK(${expression}), .NULL., ${expression})`;
  return { aggregate: skipsBlanks ? call(known) : aggregate, name };
}

/** Asks what is to be worked out for each group. */
export async function askFigure(
  desk: Desk,
  { title, last }: PartPrompt,
): Promise<Figure | typeof NO_MORE | undefined> {
  const items: Item<FigureKind | typeof NO_MORE>[] = [
    ...(last ? [{ label: last, value: NO_MORE } as const] : []),
    ...FIGURE_ITEMS,
  ];
  const help = 'This is worked out for each group. NULL is left out, and a blank number counts as zero.';
  for (;;) {
    const kind = await desk.session.pickUnderMenu(title, items, { help });
    if (kind === undefined || kind === NO_MORE) return kind;
    if (!kind.of) return figureOf(desk, kind, '', false);
    let product: string | undefined;
    const times = {
      label: 'One field times another...',
      help: 'Multiplies two fields, such as a quantity and a price, and can take off a discount.',
      value: async () => (product = await askProduct(desk)),
    };
    const expression = await pickField(desk, {
      title: kind.of,
      current: cursorExpression(desk),
      more: [times],
      aggregate: kind.aggregate,
      ...(kind.types && { types: kind.types }),
    });
    if (expression !== undefined) return figureOf(desk, kind, expression, expression === product);
  }
}

/** Asks for parts until the user ends the list. Esc takes back the last part, and gives undefined if there is none. */
export async function askList<T>(
  ask: (parts: readonly T[]) => Promise<T | typeof NO_MORE | undefined>,
): Promise<T[] | undefined> {
  const parts: T[] = [];
  for (;;) {
    const part = await ask(parts);
    if (part === NO_MORE) return parts;
    if (part !== undefined) parts.push(part);
    else if (parts.pop() === undefined) return undefined;
  }
}
