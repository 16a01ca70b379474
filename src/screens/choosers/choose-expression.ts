// This file builds the sides of a comparison from popups: a field or a function on the left, and values on the right.
import { attempt, UserError } from '../../base/user-error.ts';
import { VALUE_TYPES, type ValueType } from '../../base/value.ts';
import { listed } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import { isSameFile } from '../../engine/connection.ts';
import { compileExpression } from '../../query/compile.ts';
import { conditionOf, insertLine, type Lines } from '../../query/conditions/lines.ts';
import type { Connector } from '../../query/conditions/notation.ts';
import { retypedValue } from '../../query/conditions/typed-value.ts';
import type { Handlers } from '../../widgets/layer.ts';
import type { Item, Page } from '../../widgets/list-popup.ts';
import { askExpression, lowered, type Builder } from './builder.ts';
import { chooseFunction } from './choose-function.ts';
import { chooseConnector, FINISH } from './compose-term.ts';
import { composeTest } from './compose-test.ts';
import { fieldPages, type FieldChoice, type FieldPage } from './field-pages.ts';
import { linkedPages, manyAliases } from './linked-pages.ts';
import { askAboutMany, manyPageItems, type ManyOptions, type Subject } from './many-records.ts';
import { ownValuesPage } from './own-values.ts';
import { relateTables } from './relate-tables.ts';
import { askValues, type ValueRequest } from './value-line.ts';

/** Says what the field popup offers. */
export interface FieldOptions extends Pick<ManyOptions, 'offersTests' | 'previous' | 'aggregate'> {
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
  /** True where only the tables that are open make sense, so that neither links nor totals of related records are offered. */
  readonly omitsLinks?: boolean | undefined;
  /**
   * Says when the user is asked what a field of a table with many records means. By default that is only for a table that
   * the popup itself has related, because released macros expect no such question.
   */
  readonly asksAboutMany?: 'always' | 'never' | undefined;
  /** True if only the fields of tables with many records are wanted. */
  readonly isAmongMany?: boolean | undefined;
}

/** Asks a further question. It resolves to an expression, or to undefined to return to the popup. */
type FollowUp = () => Promise<string | Subject | undefined>;
type Choice = FieldChoice | FollowUp | string;

/** Popups that open from the value line leave its title and its text in sight. */
const VALUE_LINE_ROWS = 2;

const FIELD_HELP = `Pick a field. Each line gives its type (C text, N number, D date, L true or false, M memo), its size, and a sample from the current record.

Type part of a name to narrow the list. Left and Right move through the tables, the linked ones too. Function wraps a field in one such as UPPER or YEAR, and Expression takes anything that you type.`;

function functionOf(
  builder: Builder,
  types: readonly ValueType[],
  current: string | undefined,
): Promise<string | undefined> {
  return chooseFunction(builder, types, {
    field: (request) => {
      const typed = { label: 'Value...', value: () => chooseValue(builder, request) };
      return chooseField(builder, { ...request, current, more: [typed], asksAboutMany: 'never' });
    },
    value: (request) => chooseValue(builder, request),
  });
}

async function chooseValue(builder: Builder, request: ValueRequest): Promise<string | undefined> {
  const values = await chooseValues(builder, request);
  return values && (values[0] ?? '');
}

/** Builds a whole condition from popups alone, one test after another. */
async function chooseCondition(builder: Builder): Promise<string | undefined> {
  let lines: Lines = [];
  const subject = (current: string | undefined): Promise<Subject | undefined> =>
    chooseSubject(builder, { title: 'Test', current, offersTests: true, asksAboutMany: 'always' });
  for (let next: Connector | typeof FINISH | undefined = '.AND.'; next && next !== FINISH;) {
    const test = await composeTest(builder, { subject, values: chooseValues, keepsNull: true });
    if (!test) break;
    lines = insertLine(lines, lines.length, test.text, next);
    next = await chooseConnector(builder, 'Then', {});
  }
  return lines.length > 0 ? conditionOf(lines) : undefined;
}

function manyOptions(
  builder: Builder,
  { types = VALUE_TYPES, offersTests, previous, aggregate }: FieldOptions,
): ManyOptions {
  return {
    types,
    offersTests,
    previous,
    aggregate,
    field: (title, wanted) =>
      chooseField(builder, { title, types: wanted, asksAboutMany: 'never', isAmongMany: true }),
    condition: chooseCondition,
  };
}

async function tablePages(
  builder: Builder,
  { omitsLinks, isAmongMany, asksAboutMany }: FieldOptions,
): Promise<FieldPage[]> {
  const { desk, ownTables } = builder;
  if (ownTables) return ownTables.fieldPages();
  const many = await manyAliases(builder);
  const linked = omitsLinks ? [] : await linkedPages(desk, many);
  const hasLink = ({ unrelatedPath: path }: FieldPage): boolean =>
    path !== undefined && linked.some(({ unrelatedPath }) => isSameFile(unrelatedPath!, path));
  // Released macros expect to be asked for the keys of an open table, so only the newer actions go by its link instead.
  const pages = [
    ...fieldPages(desk, many).filter((page) => asksAboutMany !== 'always' || !hasLink(page)),
    ...linked,
  ];
  return isAmongMany ? pages.filter(({ isUnderMany }) => isUnderMany) : pages;
}

async function pagesOf(
  builder: Builder,
  options: FieldOptions,
  last: readonly Item<Choice>[],
): Promise<Page<Choice>[]> {
  const { title, types = VALUE_TYPES, current, first = [], firstPage } = options;
  const pages = await tablePages(builder, options);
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
  const titled = (name: string): string => (title ? `${title}: ${name}` : name);
  const fieldsOf: Page<Choice>[] = pages.map((page, index) => ({
    title: titled(page.title),
    isFurther: page.isFurther,
    items: [...(index === 0 ? [...first, ...ownItems] : []), ...page.items.filter(fits), ...last],
  }));
  const many = options.omitsLinks || options.isAmongMany ? [] : pages.filter(({ isMany }) => isMany);
  const items = many.length > 0 ? manyPageItems(builder, many, manyOptions(builder, options)) : [];
  const names =
    many.length > 2 ? 'linked tables' : listed(many.map((page) => page.title.replace(/, linked$/, '')));
  const further =
    items.length > 0 ? [{ title: titled(`A row's records in ${names}`), isFurther: true, items }] : [];
  // This page follows the tables that it is about.
  const place = many.some(({ isFurther }) => !isFurther)
    ? pages.filter(({ isFurther }) => !isFurther).length
    : pages.length;
  const all = fieldsOf.toSpliced(place, 0, ...further);
  return firstPage ? [{ ...firstPage, items: [...firstPage.items, ...last] }, ...all] : all;
}

async function pickedOf(builder: Builder, choice: Choice): Promise<string | Subject | undefined> {
  if (typeof choice === 'string') return choice;
  if (typeof choice === 'function') return choice();
  if (choice.unrelated && !(await relateTables(builder, choice.unrelated))) return undefined;
  return choice.relate?.() ?? choice.text;
}

/** Shows the field popup. Returns what was picked, with what it means if it lies in a table with many records. */
export async function chooseSubject(builder: Builder, options: FieldOptions): Promise<Subject | undefined> {
  const { types = VALUE_TYPES, more = [], first = [], finish, asksAboutMany } = options;
  const { workspace, session } = builder.desk;
  let { current } = options;
  let hasFollowedLink = false;
  const callOf =
    (field: FieldChoice | string | undefined): FollowUp =>
    async () => {
      const { relations } = workspace;
      const call = await functionOf(builder, types, typeof field === 'object' ? field.text : field);
      hasFollowedLink ||= workspace.relations !== relations && call?.includes('->') === true;
      return call;
    };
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
    ...(options.title || options.firstPage || builder.ownTables
      ? []
      : [{ label: 'Relate a table...', value: relate, help: "Brings in another table's fields." }]),
  ];
  const commands = (item: Item<Choice> | undefined, done: (choice: Choice) => void): Handlers => ({
    'value.functions': {
      run: () => done(callOf(typeof item?.value === 'object' ? item.value : undefined)),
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
    const choice = await session.pick({
      pages,
      help: FIELD_HELP,
      placement: builder.placement,
      commands,
      fallback,
      startsOn,
    });
    if (choice === undefined) return undefined;
    const picked = await pickedOf(builder, choice);
    if (typeof picked === 'object') return picked;
    if (picked === undefined) continue;
    hasFollowedLink ||= typeof choice === 'object' && choice.relate !== undefined;
    const isExpression = picked !== finish && picked !== '' && !first.some(({ value }) => value === picked);
    const asks = isExpression && (asksAboutMany ?? (hasFollowedLink ? 'always' : 'never')) === 'always';
    const subject = asks
      ? await askAboutMany(builder, picked, manyOptions(builder, options))
      : { left: picked };
    if (subject) return subject;
    current = picked;
  }
}

/** Shows the field popup. Returns a field of any table, a function of fields, a figure over related records, or a typed expression. */
export async function chooseField(builder: Builder, options: FieldOptions = {}): Promise<string | undefined> {
  return (await chooseSubject(builder, options))?.left;
}

/** Shows the value line. Down there offers the values that `left` has in the table, the fields, and the functions. */
export function chooseValues(builder: Builder, request: ValueRequest): Promise<string[] | undefined> {
  const { left, types } = request;
  const type = types[0]!;
  const question: Item<FollowUp> = {
    label: 'Ask each time...',
    value: async () => builder.addQuestion?.(type),
    help: 'Makes the query ask for this value whenever it runs.',
  };
  const underLine = lowered(builder, VALUE_LINE_ROWS);
  const choices = async (): Promise<string | undefined> => {
    const firstPage =
      left === undefined
        ? undefined
        : await (builder.ownTables?.valuesPage(left) ?? ownValuesPage(builder, left));
    const text = await chooseField(underLine, {
      title: 'Fields',
      types,
      firstPage,
      more: builder.addQuestion ? [question] : [],
    });
    const bare = text && retypedValue(text, type, builder.scope());
    return request.isList && bare && /[,;]/.test(bare) ? text : bare;
  };
  return askValues(builder, {
    ...request,
    offers: { choices, functions: () => functionOf(underLine, types, left) },
  });
}
