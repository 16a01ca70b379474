// This file builds the sides of a comparison from popups: a field or a function on the left, and values on the right.
import { attempt, UserError } from '../../base/user-error.ts';
import { VALUE_TYPES, type ValueType } from '../../base/value.ts';
import { fullName } from '../../data/field.ts';
import { compileExpression } from '../../query/compile.ts';
import { retypedValue } from '../../query/conditions/typed-value.ts';
import type { Handlers } from '../../widgets/layer.ts';
import type { Item, Page } from '../../widgets/list-popup.ts';
import { askExpression, lowered, type Builder } from './builder.ts';
import { chooseFunction } from './choose-function.ts';
import { fieldPages, type FieldChoice } from './field-pages.ts';
import { ownValuesPage } from './own-values.ts';
import { relateTables } from './relate-tables.ts';
import { askValues, type ValueLineOptions } from './value-line.ts';

/** Says what the field popup offers. */
export interface FieldOptions {
  /** This says what the field is wanted for. It goes before each page's title. */
  readonly title?: string | undefined;
  readonly types?: readonly ValueType[];
  /** The cursor starts on this expression, which gets a line of its own if it has none. */
  readonly current?: string | undefined;
  /**
   * These lines come first, and `firstPage` comes before the pages of fields. Their values are returned as they are.
   */
  readonly first?: readonly Item<string>[];
  readonly firstPage?: Page<string> | undefined;
  /** These lines go at the end of every page. Each asks for its expression in its own way. */
  readonly more?: readonly Item<FollowUp>[];
  /** Ctrl+W returns this text. Without it the key does nothing. */
  readonly finish?: string | undefined;
}

/** Asks a further question. It resolves to an expression, or to undefined to return to the popup. */
type FollowUp = () => Promise<string | undefined>;
type Choice = FieldChoice | FollowUp | string;

/** Popups that open from the value line leave its title and its text in sight. */
const VALUE_LINE_ROWS = 2;

const FIELD_HELP = `Pick a field. Each line gives its type (C text, N number, D date, L true or false, M memo), its size, and a sample from the current record.

Type part of a name to narrow the list. Left and Right move through the work areas. Function wraps a field in one such as UPPER or YEAR, and Expression takes anything that you type.`;

function functionOf(
  builder: Builder,
  types: readonly ValueType[],
  current: string | undefined,
): Promise<string | undefined> {
  return chooseFunction(builder, types, {
    field: (request) => {
      const typed = { label: 'Value...', value: () => chooseValue(builder, request) };
      return chooseField(builder, { ...request, current, more: [typed] });
    },
    value: (request) => chooseValue(builder, request),
  });
}

async function chooseValue(
  builder: Builder,
  options: Omit<ValueLineOptions, 'offers'>,
): Promise<string | undefined> {
  const values = await chooseValues(builder, options);
  return values && (values[0] ?? '');
}

async function pagesOf(
  builder: Builder,
  { title, types = VALUE_TYPES, current, first = [], firstPage }: FieldOptions,
  last: readonly Item<Choice>[],
): Promise<Page<Choice>[]> {
  const pages = await fieldPages(builder.desk);
  const fits = ({ value }: Item<FieldChoice>): boolean =>
    value.type === undefined || types.includes(value.type);
  const isListed = pages.some(({ items }) =>
    items.some(({ value }) => value.text.toUpperCase() === current?.toUpperCase()),
  );
  const own = current && !isListed ? attempt(() => compileExpression(current, builder.scope())) : undefined;
  const ownItems =
    own && !(own instanceof UserError) && types.includes(own.type)
      ? [{ label: own.text, value: { text: own.text, type: own.type } }]
      : [];
  const fieldsOf = pages.map((page, index) => ({
    title: title ? `${title}: ${page.title}` : page.title,
    items: [...(index === 0 ? [...first, ...ownItems] : []), ...page.items.filter(fits), ...last],
  }));
  return firstPage ? [{ ...firstPage, items: [...firstPage.items, ...last] }, ...fieldsOf] : fieldsOf;
}

async function expressionOf(builder: Builder, choice: Choice): Promise<string | undefined> {
  if (typeof choice === 'string') return choice;
  if (typeof choice === 'function') return choice();
  if (choice.unrelated && !(await relateTables(builder, choice.unrelated))) return undefined;
  return choice.text;
}

/** Shows the field popup. Returns a field of any work area, a function of fields, or a typed expression. */
export async function chooseField(builder: Builder, options: FieldOptions = {}): Promise<string | undefined> {
  const { types = VALUE_TYPES, more = [], finish } = options;
  let { current } = options;
  const callOf =
    (field: string | undefined): FollowUp =>
    () =>
      functionOf(builder, types, field);
  const relate: FollowUp = async () => {
    const child = await relateTables(builder);
    const field = child?.table.fields[0];
    if (field) current = `${child.alias.toLowerCase()}->${fullName(field)}`;
    return undefined;
  };
  const last: Item<Choice>[] = [
    {
      label: 'Function...',
      value: callOf(current),
      help: 'Wraps a field in a function, such as UPPER or YEAR.',
    },
    {
      label: 'Expression...',
      value: () => askExpression(builder, options.current),
      help: 'Lets you type any xBase expression.',
    },
    ...more,
    ...(options.title || options.firstPage
      ? []
      : [{ label: 'Relate a table...', value: relate, help: "Brings in another table's fields." }]),
  ];
  const commands = (item: Item<Choice> | undefined, done: (choice: Choice) => void): Handlers => ({
    'value.functions': {
      run: () => done(callOf(typeof item?.value === 'object' ? item.value.text : undefined)),
      hint: 'Functions',
    },
    ...(finish && { 'dialog.finish': { run: () => done(finish) } }),
  });
  const fallback = (typed: string): Item<Choice> | undefined => {
    const expression = attempt(() => compileExpression(typed.trim(), builder.scope()));
    return expression instanceof UserError || !types.includes(expression.type)
      ? undefined
      : { label: expression.text, detail: 'as typed', value: expression.text };
  };
  const startsOn = (choice: Choice): boolean =>
    typeof choice === 'object' && choice.text.toUpperCase() === current?.toUpperCase();
  for (;;) {
    const pages = await pagesOf(builder, { ...options, current }, last);
    const choice = await builder.desk.session.pick({
      pages,
      help: FIELD_HELP,
      placement: builder.placement,
      commands,
      fallback,
      startsOn,
    });
    const text = choice === undefined ? undefined : await expressionOf(builder, choice);
    if (choice === undefined || text !== undefined) return text;
  }
}

/** Shows the value line. Down there offers the values that `left` has in the table, the fields, and the functions. */
export function chooseValues(
  builder: Builder,
  options: Omit<ValueLineOptions, 'offers'> & { readonly left?: string },
): Promise<string[] | undefined> {
  const { left, types } = options;
  const type = types[0]!;
  const question: Item<FollowUp> = {
    label: 'Ask each time...',
    value: async () => builder.addQuestion?.(type),
    help: 'Makes the query ask for this value whenever it runs.',
  };
  const underLine = lowered(builder, VALUE_LINE_ROWS);
  const choices = async (): Promise<string | undefined> => {
    const firstPage = left === undefined ? undefined : await ownValuesPage(builder, left);
    const text = await chooseField(underLine, {
      title: 'Fields',
      types,
      firstPage,
      more: builder.addQuestion ? [question] : [],
    });
    const bare = text && retypedValue(text, type, builder.scope());
    return options.isList && bare && /[,;]/.test(bare) ? text : bare;
  };
  return askValues(builder, {
    ...options,
    offers: { choices, functions: () => functionOf(underLine, types, left) },
  });
}
