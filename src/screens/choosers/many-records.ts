// This file asks what is meant by a field of a table that has many records for one row.
import { VALUE_TYPES, type ValueType } from '../../base/value.ts';
import { aliasesOnWayTo, firstOnlyAlias } from '../../engine/relations/many-children.ts';
import { compileExpression } from '../../query/compile.ts';
import {
  FIGURE_WORDS,
  writeFigure,
  writeQuantified,
  type Quantifier,
} from '../../query/conditions/child-test.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { builderWith, type Builder } from './builder.ts';
import type { FieldPage } from './field-pages.ts';
import { manyAliases } from './linked-pages.ts';

/** Is what a line of a query is about. */
export interface Subject {
  readonly left: string;
  /** True if `left` is a whole test, which needs no comparison. */
  readonly isWhole?: boolean;
  /** The comparison is made for each related record in this table, and so many of them must pass it. */
  readonly over?: { readonly quantifier: Quantifier; readonly alias: string };
  /** True if the line speaks of the same related record as the line before it. */
  readonly isSame?: boolean;
}

/** Says what can be asked about many records in one place. */
export interface ManyOptions {
  /** A figure must have one of these types. */
  readonly types: readonly ValueType[];
  /** True for a line of a query, which can test the records as well as total them. */
  readonly offersTests?: boolean | undefined;
  /** The line before speaks of one record of this table at a time. */
  readonly previous?: { readonly alias: string; readonly number: number } | undefined;
  /** The user has already said that this aggregate is wanted, and so is not asked again. */
  readonly aggregate?: 'SUM' | 'MIN' | 'MAX' | undefined;
  /** These ask for a field among some pages, and for a condition. The caller supplies them, since its popups lead here. */
  readonly field: (title: string, types: readonly ValueType[]) => Promise<string | undefined>;
  readonly condition: (builder: Builder) => Promise<string | undefined>;
}

/** This is a quantifier, the name of an aggregate, or one of the other meanings. */
type Meaning = Quantifier | 'same' | 'first' | 'COUNT' | 'SUM' | 'AVG' | 'MIN' | 'MAX';

const ORDERED: readonly ValueType[] = ['C', 'N', 'D', 'T'];
const TAKES: Partial<Record<Meaning, readonly ValueType[]>> = {
  SUM: ['N'],
  AVG: ['N'],
  MIN: ORDERED,
  MAX: ORDERED,
};

/** Gives the entries that ask whether any, none or all of the records pass a test. */
export const QUANTIFIER_ITEMS: readonly Item<Quantifier>[] = [
  { label: 'Any of them', detail: 'At least one passes the test', value: 'any' },
  { label: 'None of them', detail: 'Not one passes the test', value: 'none' },
  { label: 'All of them', detail: 'Not one fails the test', value: 'all' },
];

const FIGURE_ITEMS: readonly Item<Meaning>[] = [
  { label: 'Their count', detail: 'How many there are', value: 'COUNT' },
  { label: 'Their total', detail: 'The sum of the field', value: 'SUM' },
  { label: 'Their average', detail: 'The average of the field', value: 'AVG' },
  { label: 'Their lowest', detail: 'The least or earliest value', value: 'MIN' },
  { label: 'Their highest', detail: 'The greatest or latest value', value: 'MAX' },
];

const HELP =
  'A row can have many records in this table, or none. Say whether any, none or all of them must pass the test, or take one figure over them. A row that has no records passes "None of them" and "All of them".';

function typesFor(meaning: Meaning, { types }: ManyOptions): readonly ValueType[] {
  return TAKES[meaning]?.filter((type) => types.includes(type)) ?? VALUE_TYPES;
}

function meaningItems(options: ManyOptions, offersSame: boolean): Item<Meaning>[] {
  const { offersTests, previous, types } = options;
  const same: Item<Meaning>[] =
    previous && offersSame
      ? [
          {
            label: 'The same record',
            detail: `Adds to the tests under line ${previous.number}`,
            value: 'same',
          },
        ]
      : [];
  const figures = FIGURE_ITEMS.filter(({ value }) =>
    value === 'COUNT' ? types.includes('N') : typesFor(value, options).length > 0,
  );
  return [...same, ...(offersTests ? QUANTIFIER_ITEMS : []), ...figures];
}

function withInHand(builder: Builder, alias: string): Builder {
  return builderWith(builder, { inHand: [...(builder.inHand ?? []), alias] });
}

/** Asks whether a figure is over all the records or only some, and gives its expression. */
async function figureOver(
  builder: Builder,
  figure: { readonly aggregate: string; readonly alias: string; readonly value: string },
  options: ManyOptions,
): Promise<Subject | undefined> {
  const items = [
    { label: 'Every one', detail: `All the ${figure.alias} records of each row`, value: 'every' },
    { label: 'Only some...', detail: 'Those that pass a test, such as one year', value: 'some' },
  ];
  const help =
    'The figure is worked out for each row, over its own related records. A test leaves some of them out.';
  for (;;) {
    const title = `${FIGURE_WORDS[figure.aggregate]} over which records?`;
    const choice = await builder.desk.session.pickFrom(title, items, { help, placement: builder.placement });
    if (!choice) return undefined;
    const condition = choice === 'every' ? '' : await options.condition(withInHand(builder, figure.alias));
    if (condition !== undefined) return { left: writeFigure({ ...figure, condition }) };
  }
}

async function subjectFor(
  builder: Builder,
  meaning: Meaning,
  { left, alias }: { readonly left: string; readonly alias: string },
  options: ManyOptions,
): Promise<Subject | undefined> {
  if (meaning === 'first') return { left };
  if (meaning === 'any' || meaning === 'none' || meaning === 'all')
    return { left, over: { quantifier: meaning, alias } };
  if (meaning !== 'same')
    return figureOver(
      builder,
      { aggregate: meaning, alias, value: meaning === 'COUNT' ? '' : left },
      options,
    );
  const inner = await askAboutMany(withInHand(builder, options.previous!.alias), left, {
    ...options,
    previous: undefined,
  });
  return inner && { ...inner, isSame: true };
}

async function manyAliasIn(builder: Builder, text: string): Promise<string | undefined> {
  const many = await manyAliases(builder);
  return many.length === 0 ? undefined : firstOnlyAlias(compileExpression(text, builder.scope()).areas, many);
}

/** Asks what is meant, if an expression reads a table that has many records for one row. Gives undefined for Esc. */
export async function askAboutMany(
  builder: Builder,
  left: string,
  options: ManyOptions,
): Promise<Subject | undefined> {
  const alias = await manyAliasIn(builder, left);
  if (!alias) return { left };
  if (options.aggregate) return subjectFor(builder, options.aggregate, { left, alias }, options);
  const { reachable, current } = builder.scope();
  const { type } = compileExpression(left, builder.scope());
  const leadsTo = (from = '', to = ''): boolean => aliasesOnWayTo([to], reachable).includes(from);
  const offersSame = leadsTo(options.previous?.alias, alias) || leadsTo(alias, options.previous?.alias);
  const items: Item<Meaning>[] = [
    ...meaningItems(options, offersSame).filter(({ value }) => typesFor(value, options).includes(type)),
    { label: 'Only the first', detail: 'Leaves the other records out', value: 'first' },
  ];
  const title = `One ${current!.alias} record can have many in ${alias}`;
  for (let meaning: Meaning | undefined; ;) {
    meaning = await builder.desk.session.pickFrom(title, items, {
      help: HELP,
      placement: builder.placement,
      current: meaning,
    });
    const subject = meaning && (await subjectFor(builder, meaning, { left, alias }, options));
    if (subject || !meaning) return subject;
  }
}

async function chooseManyTable(
  { desk, placement }: Builder,
  pages: readonly FieldPage[],
): Promise<string | undefined> {
  const items = pages.map((page) => ({ label: page.title, value: page }));
  const help = 'Each of these tables can have many records for one row.';
  const page =
    pages.length === 1
      ? pages[0]
      : await desk.session.pickFrom('In which table?', items, { help, placement });
  return page?.aliasOnceRelated();
}

/** Gives the entries of the further page of the field popup. `pages` are those of the tables with many records. */
export function manyPageItems(
  builder: Builder,
  pages: readonly FieldPage[],
  options: ManyOptions,
): Item<() => Promise<Subject | undefined>>[] {
  const ask = async ({ label, value: meaning }: Item<Meaning>): Promise<Subject | undefined> => {
    const left = meaning === 'COUNT' ? '' : await options.field(label, typesFor(meaning, options));
    if (left === undefined) return undefined;
    const alias = (left && (await manyAliasIn(builder, left))) || (await chooseManyTable(builder, pages));
    return alias === undefined ? undefined : subjectFor(builder, meaning, { left, alias }, options);
  };
  const whole = (quantifier: Quantifier) => async (): Promise<Subject | undefined> => {
    const alias = await chooseManyTable(builder, pages);
    return alias === undefined ? undefined : { left: writeQuantified(quantifier, alias, ''), isWhole: true };
  };
  return [
    ...meaningItems(options, true).map((item) => ({
      ...item,
      label: `${item.label}...`,
      help: HELP,
      value: () => ask(item),
    })),
    ...(options.offersTests
      ? [
          { label: 'Has any at all', detail: 'The row has at least one record', value: whole('any') },
          { label: 'Has none at all', detail: 'The row has no records', value: whole('none') },
        ]
      : []),
  ];
}
