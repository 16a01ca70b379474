// STR and STRZERO turn a number into text. Their width and overflow depend on the dialect.
import type { Decimal } from '../../base/decimal.ts';
import { generateTest, generateValue } from '../generate.ts';
import { checkTextLength } from '../limits.ts';
import { overloadAt, type Overload, type Site } from '../overload.ts';
import { dialectOf, type Scope } from '../scope.ts';
import type { Typed } from '../typed.ts';
import { fittedText, fixedText } from '../values/numbers.ts';
import { wholeCount } from '../values/text.ts';

const MOST_DECIMALS = 18;
const USUAL_WIDTH = 10;
/** Clipper gives a quotient, and any other number whose decimals are not known, this many. */
const USUAL_DECIMALS = 2;

/** FoxPro writes an exponent only for a number of more digits than this, and only if it is given this much room. */
const MOST_PLAIN_DIGITS = 10;
const NARROWEST_EXPONENT = 7;

type Layout = readonly [width: number, decimals: number];

function usualLayout(decimals: number): Layout {
  return [USUAL_WIDTH + Math.sign(decimals) + decimals, decimals];
}

/** VAL's number is as wide as its text, and every place after the point counts as a decimal. */
function layoutOfText(text: string): Layout {
  if (text === '') return usualLayout(0);
  const whole = /^ *[+-]?\d*\./.exec(text)?.[0];
  return [text.length, whole === undefined ? 0 : text.length - whole.length];
}

/** Gives the width and decimals that a number carries with it in Clipper, for the current record. */
function layoutOfSource(number: Typed, scope: Scope): () => Layout {
  const fixed = (layout: Layout) => (): Layout => layout;
  const [name, inner] = number.kind === 'call' ? [number.name, number.args[0]] : [];
  if (name === 'RECNO') return fixed([dialectOf(scope).recnoWidth, 0]);
  if (name === 'VAL') {
    const text = generateValue(inner!) as () => string;
    return () => layoutOfText(text());
  }
  if (name === 'INT') {
    const innerLayout = layoutOfSource(inner!, scope);
    return () => {
      const [width, decimals] = innerLayout();
      return [width - Math.sign(decimals) - decimals, 0];
    };
  }
  const ownLayout = fixed(usualLayout(number.decimals ?? USUAL_DECIMALS));
  if (name === '%') return fixed(usualLayout(USUAL_DECIMALS));
  if (name === 'ABS') {
    const [value, innerLayout] = [generateValue(inner!), layoutOfSource(inner!, scope)];
    return () => (Number(value()) < 0 ? ownLayout() : innerLayout());
  }
  // MAX, MIN and IIF hand on one of their arguments, with its layout.
  if (number.kind === 'call' && (name === 'MAX' || name === 'MIN')) {
    const result = generateValue(number);
    const options = number.args.map((arg) => [generateValue(arg), layoutOfSource(arg, scope)] as const);
    return () => (options.find(([value]) => value() === result())?.[1] ?? ownLayout)();
  }
  if (number.kind === 'choice') {
    const options = number.cases.map(
      ([test, result]) => [generateTest(test), layoutOfSource(result, scope)] as const,
    );
    const otherwise = layoutOfSource(number.otherwise, scope);
    return () => (options.find(([holds]) => holds())?.[1] ?? otherwise)();
  }
  const { columns, decimals = USUAL_DECIMALS } = number;
  return fixed(columns === undefined ? usualLayout(decimals) : [columns, decimals]);
}

function wholeOrAsterisks(value: number | Decimal, width: number, places: number): string {
  const text = fixedText(value, places);
  return text.length <= width ? text.padStart(width) : '*'.repeat(width);
}

/** Gives the most characters that the whole part of a number can take, its sign included. */
function wholeWidthOf(number: Typed): number {
  if (number.kind === 'constant') return fixedText(Number(number.value), 0).length;
  if (number.kind === 'field')
    return number.field.type === 'I' ? MOST_PLAIN_DIGITS : (number.columns ?? Infinity);
  if (number.kind === 'choice')
    return Math.max(
      wholeWidthOf(number.otherwise),
      ...number.cases.map(([, result]) => wholeWidthOf(result)),
    );
  if (number.kind !== 'call') return Infinity;
  const { name, args, columns } = number;
  const [first] = args as [Typed];
  if (name === 'RECNO') return MOST_PLAIN_DIGITS;
  if (name === 'VAL') return first.width ?? Infinity;
  if (name === 'ABS' || name === 'INT') return wholeWidthOf(first);
  const isSum =
    (name === '+' || name === '-') && args.every(({ kind, type }) => kind !== 'call' && type === 'N');
  return isSum ? Math.max(...args.map(wholeWidthOf)) + 1 : (columns ?? Infinity);
}

/** An index key asks its dialect only if its number can be that large, so that the usual keys are the same in all. */
function writesExponent({ scope, args: [number, givenWidth] }: Site): boolean {
  const width = !givenWidth
    ? USUAL_WIDTH
    : givenWidth.kind === 'constant'
      ? Number(givenWidth.value)
      : undefined;
  const canMatter = (): boolean =>
    (width ?? Infinity) >= NARROWEST_EXPONENT &&
    wholeWidthOf(number!) > Math.max(MOST_PLAIN_DIGITS, width ?? 0);
  return (!scope.dialect || canMatter()) && dialectOf(scope).strOfHuge === 'exponent';
}

/** Writes a number with an exponent. FoxPro keeps a column for the sign, and cuts the digits off without rounding them. */
function exponentText(value: number, width: number): string | undefined {
  if (width < NARROWEST_EXPONENT || Math.abs(value) < 10 ** MOST_PLAIN_DIGITS) return undefined;
  const [digits = '', power = ''] = Math.abs(value).toExponential(14).split('e');
  const room = width - power.length - 2;
  return `${value < 0 ? '-' : ''}${digits.slice(0, room)}E${power}`.padStart(width);
}

function withLeadingZeros(text: string): string {
  return text.replace(/^( *)(-?)/, (_, blanks: string, sign: string) => sign + '0'.repeat(blanks.length));
}

/** Gives the overloads of STR, or with `zeros` those of STRZERO, which is Clipper's and so never writes an exponent. */
export function numberAsText(padding: 'blanks' | 'zeros'): Overload[] {
  const bind = (site: Site): ((value: number, width?: number, decimals?: number) => string) => {
    const { args, scope } = site;
    const [number, givenWidth, givenDecimals] = args;
    const dialect = dialectOf(scope);
    const layout = !givenWidth && dialect.strWidth === 'source' ? layoutOfSource(number!, scope) : undefined;
    const hasDecimals = givenDecimals && !(givenDecimals.kind === 'constant' && givenDecimals.value === 0);
    const fit =
      (layout ?? hasDecimals) && dialect.strOverflow === 'asterisks' ? wholeOrAsterisks : fittedText;
    const hasExponent = padding === 'blanks' && writesExponent(site);
    const write = (value: number, width = USUAL_WIDTH, decimals = 0): string => {
      checkTextLength(width);
      const places = Math.min(MOST_DECIMALS, wholeCount(decimals));
      const text = fit(number?.exact?.() ?? value, wholeCount(width), places);
      if (padding === 'zeros') return withLeadingZeros(text);
      return hasExponent && text.startsWith('*') ? (exponentText(value, text.length) ?? text) : text;
    };
    return layout ? (value: number) => write(value, ...layout()) : write;
  };
  return [overloadAt('N N? N? -> C', bind, { keepsDigits: true })];
}
