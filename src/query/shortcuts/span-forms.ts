// This file says which operators and functions have a form that works on spans, and what arguments each form takes.
import { trimBlanks } from '../../base/value.ts';
import { MEMO_WIDTH, SOUNDS } from '../functions/text-search.ts';
import { dialectOf, type Scope } from '../scope.ts';
import type { TypedCall } from '../typed.ts';
import { isOrdering, ORDER_TESTS, orderingCollation } from '../values/compare.ts';
import { joined, upper } from '../values/text.ts';
import * as searching from './span-searching.ts';
import * as shaping from './span-shaping.ts';
import { lengthOf, startOf, type Span, type TextBuffer } from './text-buffer.ts';

/** Carries out a call on spans and whole numbers. It gives a span for text, and null if it cannot do the work. */
export type SpanRunner = (buffer: TextBuffer, ...args: never[]) => number | boolean | null;

/** The types of a form's arguments, of which a call may give fewer, and the function that makes its runner. */
type SpanForm = readonly [takes: string, make: (call: TypedCall, scope: Scope) => SpanRunner];

function form(takes: string, run: SpanRunner): SpanForm {
  return [takes, () => run];
}

const soundex = shaping.soundex.bind(undefined, SOUNDS);

const RECASING: SpanForm = [
  'C',
  ({ run }, scope) =>
    shaping.recaser(run as (text: string) => string, dialectOf(scope).letterCase !== 'unicode'),
];

/** The first character decides these functions, so the ordinary one is asked once about each ASCII character. */
const BY_FIRST_CHARACTER: SpanForm = [
  'C',
  ({ run }) => {
    const known = new Array<number | boolean | undefined>(0x80).fill(undefined);
    return ({ units }, text: Span) => {
      const unit = units[startOf(text)]!;
      if (lengthOf(text) === 0 || unit >= known.length) return null;
      return (known[unit] ??= (run as (text: string) => number | boolean)(String.fromCharCode(unit)));
    };
  },
];

function positionInAnyCase(): SpanRunner {
  const inCapitals = shaping.recaser(upper, false);
  return (buffer, sought: Span, text: Span, occurrence?: number) => {
    const a = inCapitals(buffer, sought);
    const b = inCapitals(buffer, text);
    return a === null || b === null ? null : searching.positionOf(buffer, a, b, occurrence);
  };
}

function comparison({ name }: TypedCall, { rules }: Scope): SpanRunner {
  const tail = name === '==' ? 'counts' : rules.exact ? 'padded' : 'ignored';
  const passes = ORDER_TESTS[isOrdering(name) ? name : '='];
  const needsOrder = !['=', '==', '<>'].includes(name);
  return (buffer, a: Span, b: Span) => {
    const order = searching.orderOf(tail, buffer, a, b);
    return needsOrder && Number.isNaN(order) ? null : passes(order);
  };
}

const FORMS: Readonly<Record<string, SpanForm>> = {
  '+': form('CC', shaping.joined),
  '-': form('CC', shaping.closedUp),
  UPPER: RECASING,
  LOWER: RECASING,
  PROPER: form('C', shaping.proper),
  TRIM: form('C', (buffer, text: Span) => buffer.trimEnd(text)),
  LTRIM: form('C', (buffer, text: Span) => buffer.trimStart(text)),
  ALLTRIM: form('C', (buffer, text: Span) => buffer.trimStart(buffer.trimEnd(text))),
  LEFT: form('CN', (buffer, text: Span, length: number) => shaping.part(buffer, text, 1, length)),
  RIGHT: form('CN', shaping.lastPart),
  SUBSTR: form('CNN', shaping.part),
  STUFF: form('CNNC', shaping.stuffed),
  STRTRAN: form('CCC', shaping.replaced),
  CHRTRAN: form('CCC', shaping.translated),
  PADL: form('CNC', shaping.padded.bind(undefined, 1)),
  PADR: form('CNC', shaping.padded.bind(undefined, 0)),
  PADC: form('CNC', shaping.padded.bind(undefined, 0.5)),
  REPLICATE: form('CN', shaping.repeated),
  GETWORDNUM: form('CNC', shaping.word),
  STREXTRACT: form('CCC', shaping.extracted),
  MLINE: form('CN', shaping.onlyLine.bind(undefined, MEMO_WIDTH)),
  SOUNDEX: form('C', soundex),

  ...Object.fromEntries(['==', ...Object.keys(ORDER_TESTS)].map((name) => [name, ['CC', comparison]])),
  $: form('CC', (buffer, sought: Span, text: Span) => searching.positionOf(buffer, sought, text) > 0),
  EMPTY: form('C', searching.isEmpty),
  LEN: form('C', (_, text: Span) => lengthOf(text)),
  AT: form('CCN', searching.positionOf),
  ATC: ['CCN', positionInAnyCase],
  RAT: form('CCN', searching.lastPositionOf),
  OCCURS: form('CC', searching.occurrences),
  LIKE: form('CC', searching.isLike),
  GETWORDCOUNT: form('CC', searching.wordCount),
  ASC: BY_FIRST_CHARACTER,
  ISALPHA: BY_FIRST_CHARACTER,
  ISDIGIT: BY_FIRST_CHARACTER,
  ISUPPER: BY_FIRST_CHARACTER,
  ISLOWER: BY_FIRST_CHARACTER,
  DIFFERENCE: form('CC', (buffer, text: Span, other: Span) => {
    const a = soundex(buffer, text);
    const b = soundex(buffer, other);
    return a === null || b === null ? null : searching.agreements(buffer, a, b);
  }),
};

/** These functions of SQL do the same as one of xBase, on the arguments that a form takes. */
const SAME_AS: Readonly<Record<string, string>> = {
  LENGTH: 'LEN',
  REPLACE: 'STRTRAN',
  TRANSLATE: 'CHRTRAN',
  REPEAT: 'REPLICATE',
};

/** Gives the form of a call, if it has one. SQL's `||` and its trimming of arguments have no name, only their runner. */
export function spanFormOf({ name, run }: TypedCall, scope: Scope): SpanForm | undefined {
  if (isOrdering(name) && orderingCollation(scope)) return undefined;
  return FORMS[run === trimBlanks ? 'TRIM' : run === joined ? '+' : (SAME_AS[name] ?? name)];
}
