// STR and STRZERO, whose width and overflow depend on the dialect.
import type { Decimal } from '../../data/decimal.ts';
import { formAt, type Form, type Site } from '../form.ts';
import { generateTest, generateValue } from '../generate.ts';
import { checkTextLength } from '../limits.ts';
import { dialectOf, type Scope } from '../scope.ts';
import type { Typed } from '../typed.ts';
import { fittedText, fixedText } from '../values/numbers.ts';
import { wholeCount } from '../values/text.ts';

const MOST_DECIMALS = 18;
const USUAL_WIDTH = 10;
/** Clipper gives a quotient, and any other number whose decimals are not known, this many. */
const USUAL_DECIMALS = 2;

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

/** Gives the width and decimals that a number carries with it in Clipper, for the record in hand. */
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

/** Gives the forms of STR, or of a function like it. `finish` is applied to the text that STR would give. */
export function numberAsText(finish: (text: string) => string): Form[] {
  const bind = ({ args, scope }: Site): ((value: number, width?: number, decimals?: number) => string) => {
    const [number, givenWidth, givenDecimals] = args;
    const dialect = dialectOf(scope);
    const layout = !givenWidth && dialect.strWidth === 'source' ? layoutOfSource(number!, scope) : undefined;
    const hasDecimals = givenDecimals && !(givenDecimals.kind === 'constant' && givenDecimals.value === 0);
    const fit =
      (layout ?? hasDecimals) && dialect.strOverflow === 'asterisks' ? wholeOrAsterisks : fittedText;
    const write = (value: number, width = USUAL_WIDTH, decimals = 0): string => {
      checkTextLength(width);
      const places = Math.min(MOST_DECIMALS, wholeCount(decimals));
      return finish(fit(number?.exact?.() ?? value, wholeCount(width), places));
    };
    return layout ? (value: number) => write(value, ...layout()) : write;
  };
  return [formAt('N N? N? -> C', bind, { keepsDigits: true })];
}
