/** The order and the separator of the parts of a date. */
export interface DateStyle {
  readonly order: 'mdy' | 'dmy' | 'ymd';
  readonly separator: string;
}

/** The date styles, under the names that the DATE setting takes. */
export const DATE_STYLES = {
  american: { order: 'mdy', separator: '/' },
  ansi: { order: 'ymd', separator: '.' },
  british: { order: 'dmy', separator: '/' },
  french: { order: 'dmy', separator: '/' },
  german: { order: 'dmy', separator: '.' },
  italian: { order: 'dmy', separator: '-' },
  japan: { order: 'ymd', separator: '/' },
  usa: { order: 'mdy', separator: '-' },
  mdy: { order: 'mdy', separator: '/' },
  dmy: { order: 'dmy', separator: '/' },
  ymd: { order: 'ymd', separator: '/' },
  iso: { order: 'ymd', separator: '-' },
} as const satisfies Record<string, DateStyle>;

/** The settings that change what an expression means. */
export interface Rules {
  readonly date: keyof typeof DATE_STYLES;
  readonly century: boolean;
  /** The first year of the hundred that two-digit years fall in. */
  readonly epoch: number;
  readonly exact: boolean;
  readonly decimals: number;
  /** The character between the parts of a date. If it is empty, the DATE style's own is used. */
  readonly mark: string;
  /** The decimal point, the thousands separator and the currency sign, as people read and type them. */
  readonly point: string;
  readonly separator: string;
  readonly currency: string;
  /** The side of a number on which a picture puts the currency sign. */
  readonly currencyside: 'left' | 'right';
}

/** The settings under which expressions are evaluated unless the user changes them. */
export const DEFAULT_RULES: Rules = {
  date: 'american',
  century: true,
  epoch: 1950,
  exact: false,
  decimals: 2,
  mark: '',
  point: '.',
  separator: ',',
  currency: '$',
  currencyside: 'left',
};

/** The names of the settings that change what an expression means. */
export const RULE_NAMES = Object.keys(DEFAULT_RULES) as (keyof Rules)[];

/** Lists the settings that differ from the defaults. Only these are saved or shown with a query. */
export function unusualRules(rules: Rules): (keyof Rules)[] {
  return RULE_NAMES.filter((name) => rules[name] !== DEFAULT_RULES[name]);
}

/** Picks the settings that affect expressions out of a larger set. */
export function rulesOf(settings: Rules): Rules {
  const { date, century, epoch, exact, decimals, mark, point, separator, currency, currencyside } = settings;
  return { date, century, epoch, exact, decimals, mark, point, separator, currency, currencyside };
}

/**
 * Returns the thousands separator. It never equals the decimal point, even if only POINT was set to a comma.
 */
export function separatorOf({ point, separator }: Rules): string {
  return separator !== point ? separator : point === ',' ? '.' : ',';
}
