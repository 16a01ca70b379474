export interface DateStyle {
  readonly order: 'mdy' | 'dmy' | 'ymd';
  readonly separator: string;
}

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
  /** What stands between the parts of a date; empty for the DATE style's own. */
  readonly mark: string;
  /** The decimal point, the thousands separator and the currency sign, as people read and type them. */
  readonly point: string;
  readonly separator: string;
  readonly currency: string;
}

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
};

export const RULE_NAMES = Object.keys(DEFAULT_RULES) as (keyof Rules)[];

/** Those that differ from the defaults. Only these are saved or shown with a query. */
export function unusualRules(rules: Rules): (keyof Rules)[] {
  return RULE_NAMES.filter((name) => rules[name] !== DEFAULT_RULES[name]);
}

/** The rules alone, out of a larger set of settings. */
export function rulesOf({
  date,
  century,
  epoch,
  exact,
  decimals,
  mark,
  point,
  separator,
  currency,
}: Rules): Rules {
  return { date, century, epoch, exact, decimals, mark, point, separator, currency };
}

/** Setting only POINT to a comma must not leave a comma as the separator too. */
export function separatorOf({ point, separator }: Rules): string {
  return separator !== point ? separator : point === ',' ? '.' : ',';
}
