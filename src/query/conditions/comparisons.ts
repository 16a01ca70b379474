import { VALUE_TYPES, type ValueType } from '../../base/value.ts';

/** The facts about a comparison's two sides that decide which xBase text is written for it. */
export interface Sides {
  readonly type: ValueType;
  readonly isNullable: boolean;
  readonly isValueConstant: boolean;
}

/** One of the comparisons that the query editor offers, such as "contains". */
export interface Comparison {
  readonly label: string;
  /** Typing one of these words or symbols in the popup finds the comparison too. */
  readonly symbols: readonly string[];
  readonly help: string;
  readonly types: readonly ValueType[];
  /** The number of values that follow the comparison. */
  readonly values: 0 | 1 | 2 | 'list';
  /**
   * The comparison's spellings in xBase. L is the left side, V and W are values, and K is a value that is
   * constant text. All are recognised in a condition. `pick` says which to write, and the first is the
   * default.
   */
  readonly templates: readonly string[];
  readonly pick?: (sides: Sides) => number;
  /** True if the sides are compared as `=` does it, where a longer right side never matches. */
  readonly needsEqualWidths?: true;
  /** The comparison with this label takes its place when the value is a period of days, such as a year. */
  readonly forPeriod?: string;
}

const ORDERED: readonly ValueType[] = ['C', 'N', 'D', 'T'];

function ordering(label: string, operator: string, help: string, ...words: string[]): Comparison {
  return {
    label,
    symbols: [operator, ...words],
    help,
    types: ORDERED,
    values: 1,
    templates: [`L ${operator} V`],
    needsEqualWidths: true,
  };
}

const byConstant = ({ isValueConstant }: Sides): number => (isValueConstant ? 0 : 1);

/**
 * Picks the test for a blank. Zero and false are values, so numbers and logicals are not tested with EMPTY.
 */
const byBlankness = ({ type, isNullable }: Sides): number =>
  (isNullable ? 2 : 0) + (type === 'N' || type === 'L' ? 1 : 0);

function onText(label: string, help: string, templates: string[], pick?: Comparison['pick']): Comparison {
  return { label, symbols: [], help, types: ['C'], values: 1, templates, pick };
}

function onBlanks(label: string, help: string, templates: string[]): Comparison {
  return { label, symbols: [], help, types: VALUE_TYPES, values: 0, templates, pick: byBlankness };
}

const BLANK_TEMPLATES = [
  'EMPTY(L)',
  'ISBLANK(L)',
  '(ISNULL(L) .OR. EMPTY(L))',
  '(ISNULL(L) .OR. ISBLANK(L))',
];

// "contains" spells its trim RTRIM and "is contained in" TRIM, so that each is recognised again as itself.
const CONTAINS_TEMPLATES = ['K $ L', 'RTRIM(V) $ L'];
const CONTAINED_TEMPLATES = ['TRIM(L) $ V', 'L $ V'];
const LIKE_TEMPLATES = ['LIKE(K, TRIM(L))', 'LIKE(TRIM(V), TRIM(L))'];

const negated = (templates: readonly string[]): string[] => templates.map((template) => `.NOT. ${template}`);

/** All the comparisons, in the order of the popup. */
export const COMPARISONS: readonly Comparison[] = [
  {
    ...ordering('matches', '=', 'Is equal. Text matches when it starts with the value', 'equals', 'is'),
    types: VALUE_TYPES,
    forPeriod: 'is between',
  },
  {
    ...onText(
      'exactly matches',
      'Is this text and nothing more',
      ['TRIM(L) == K', 'TRIM(L) == TRIM(V)', 'L == V'],
      byConstant,
    ),
    symbols: ['=='],
  },
  {
    ...ordering('does not match', '<>', 'Is different. Text must not start with the value', '!=', '#'),
    types: VALUE_TYPES,
    forPeriod: 'is not between',
  },
  ordering('is before', '<', 'Is less, earlier, or sooner in the alphabet', 'less than'),
  ordering('is before or matches', '<=', 'Is at most the value, or on or before the date', 'at most'),
  ordering('is after', '>', 'Is more, later, or further on in the alphabet', 'more than', 'greater than'),
  ordering('is after or matches', '>=', 'Is at least the value, or on or after the date', 'at least'),
  {
    label: 'is between',
    symbols: [],
    help: 'Lies in a range, both ends included',
    types: ORDERED,
    values: 2,
    templates: ['BETWEEN(L, V, W)'],
  },
  {
    label: 'is one of',
    symbols: [],
    help: 'Matches any value in a list',
    types: ORDERED,
    values: 'list',
    templates: ['INLIST(L, V)'],
  },
  onText('contains', 'Has the value anywhere in it', CONTAINS_TEMPLATES, byConstant),
  onText('does not contain', 'Has the value nowhere in it', negated(CONTAINS_TEMPLATES), byConstant),
  {
    ...onText('is contained in', 'Occurs in the value, such as 85718,85740', CONTAINED_TEMPLATES),
    symbols: ['$'],
  },
  onText('is not contained in', 'Does not occur in the value', negated(CONTAINED_TEMPLATES)),
  onText('is like', 'Fits a pattern: * is anything and ? is any one character', LIKE_TEMPLATES, byConstant),
  onBlanks('is blank', 'Was never filled in, or is NULL', BLANK_TEMPLATES),
  onBlanks('is not blank', 'Has been filled in', negated(BLANK_TEMPLATES)),
  { label: 'is true', symbols: [], help: 'Is Y or T', types: ['L'], values: 0, templates: ['L'] },
  {
    label: 'is false',
    symbols: [],
    help: 'Is N, F or blank',
    types: ['L'],
    values: 0,
    templates: ['.NOT. L'],
  },
  {
    label: 'is not between',
    symbols: [],
    help: 'Lies outside a range',
    types: ORDERED,
    values: 2,
    templates: ['.NOT. BETWEEN(L, V, W)'],
  },
  {
    label: 'is not one of',
    symbols: [],
    help: 'Matches no value in a list',
    types: ORDERED,
    values: 'list',
    templates: ['.NOT. INLIST(L, V)'],
  },
  onText('is not like', 'Does not fit a pattern of * and ?', negated(LIKE_TEMPLATES), byConstant),
];

/** Returns the comparison that has this label. An unknown label is a fault in the program. */
export function comparisonNamed(label: string): Comparison {
  const comparison = COMPARISONS.find((one) => one.label === label);
  if (!comparison) throw new Error(`no comparison "${label}"`);
  return comparison;
}

/** Lists the comparisons that suit a type. For a logical, "is true" and "is false" come first. */
export function comparisonsFor(type: ValueType): Comparison[] {
  const fitting = COMPARISONS.filter(({ types }) => types.includes(type));
  return [
    ...fitting.filter(({ types }) => types.join() === 'L'),
    ...fitting.filter(({ types }) => types.join() !== 'L'),
  ];
}

/** Tells whether a comparison says what a value is not, which people expect to hold where there is no value. */
export function denies({ label }: Comparison): boolean {
  return label !== 'is not blank' && /\b(not|false)\b/.test(label);
}
