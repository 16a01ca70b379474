// In xBase, &name is a substitution: the variable's text takes the place of its name before the line is read.
import { ExpressionError } from '../../query/expression-error.ts';
import { LimitError } from '../../query/limits.ts';
import { textLiteral } from '../../query/syntax/print-tree.ts';
import { asText, kindOf, type Datum } from '../values/datum.ts';
import { QUOTED } from './keywords.ts';

const PARTS = new RegExp(
  `${QUOTED}|&\\(|&(?:M->|M\\.(?=[a-z_]))?([A-Za-z_]\\w*)(\\.(?!(?:AND|OR|NOT)\\.))?`,
  'gi',
);
const IN_TEXT = /&([A-Za-z_]\w*)\.?/g;
const DEEPEST = 8;

type Lookup = (name: string) => Datum | undefined;

/** Tells whether a line has a substitution outside its quotes, and so cannot be read before it is run. */
export function hasSubstitution(text: string): boolean {
  return [...text.matchAll(PARTS)].some(([part]) => part.startsWith('&'));
}

/** Substitutes within quotes. A value stays text whatever it holds, and an unknown name is left alone. */
function quotedWith(literal: string, valueOf: Lookup): string {
  const text = literal.slice(1, -1);
  const filled = text.replace(IN_TEXT, (whole, name: string) => {
    const value = valueOf(name.toUpperCase());
    return value?.type === 'C' ? asText(value) : whole;
  });
  if (filled === text) return literal;
  return filled.includes('"') ? `(${textLiteral(filled)})` : `"${filled}"`;
}

/**
 * Carries out the substitutions in text. The text that one brings in may have more, but not within its quotes,
 * which may hold users' data.
 */
export function substituted(text: string, valueOf: Lookup, inQuotes: boolean, depth = 0): string {
  if (depth > DEEPEST)
    throw new LimitError(`Macros are nested past the limit of ${DEEPEST} levels. One may name itself.`);
  return text.replace(PARTS, (part, name: string | undefined, _point, at: number) => {
    if (part === '&(') return 'EVALUATE(';
    if (name === undefined) return inQuotes && part.includes('&') ? quotedWith(part, valueOf) : part;
    const value = valueOf(name.toUpperCase());
    if (value?.type === 'C')
      return asText(value).includes('&')
        ? substituted(asText(value), valueOf, false, depth + 1)
        : asText(value);
    const reason =
      value === undefined
        ? `There is no variable ${name}.`
        : `${name} holds ${kindOf(value)}, but & needs text.`;
    throw new ExpressionError(reason, text, at, value === undefined ? 'noVariable' : 'mixedTypes').about(
      name,
    );
  });
}
