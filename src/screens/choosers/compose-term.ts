// This file leads through the popups of one comparison, once its left side is known. Esc goes back one step.
import { attempt, UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import { comparisonNamed, comparisonsFor, type Comparison } from '../../query/conditions/comparisons.ts';
import type { Connector } from '../../query/conditions/notation.ts';
import { periodEndOf, termInWords } from '../../query/conditions/period-terms.ts';
import type { Term } from '../../query/conditions/read-term.ts';
import { retypedValue } from '../../query/conditions/typed-value.ts';
import type { Item } from '../../widgets/list-popup.ts';
import type { Builder } from './builder.ts';
import type { ValueRequest } from './value-line.ts';

/** A popup returns this for Ctrl+W, which saves the query and uses it. No expression has this text. */
export const FINISH = '(finish';

/** Is what the popups need to know of a comparison's left side. Its `title` is how they name it. */
export type LeftSide = Pick<Expression, 'text' | 'type' | 'readsNullable'> & {
  readonly title?: string | undefined;
};

/** Is a comparison as the user has put it together. Its text does not yet ignore letter case, even if it is to. */
export interface ComposedTerm extends Term {
  readonly ignoresCase: boolean;
}

/** Says how a comparison is asked for. */
export interface TermRequest {
  readonly left: LeftSide;
  /** The popups start on the comparison and the values of this term. */
  readonly before?: ComposedTerm | undefined;
  /** This shows the value line. The caller supplies it, since the popups of that line can lead here. */
  readonly values: (request: ValueRequest) => Promise<string[] | undefined>;
  /** This is told the comparison's label once it is picked, and undefined when the user goes back. */
  readonly onComparison?: ((label: string | undefined) => void) | undefined;
  /** This gives the comparisons in place of those of xBase. */
  readonly comparisons?: ((type: ValueType) => Comparison[]) | undefined;
}

/** Typing the start of one of these finds the comparison with that sign. */
const EVERYDAY_WORDS: Readonly<Record<string, string>> = {
  '=': 'equals same',
  '<>': 'different except',
  '<': 'lessthan under below smaller earlier',
  '<=': 'atmost until upto',
  '>': 'morethan over above greaterthan larger later',
  '>=': 'atleast since from',
};

const NULL_NOTE = 'A record whose field is NULL passes no comparison but "is blank".';

function chooseComparison(
  { desk, placement }: Builder,
  { left, comparisons = comparisonsFor }: TermRequest,
  present: Comparison | undefined,
): Promise<Comparison | undefined> {
  const items = comparisons(left.type).map((comparison) => ({
    label: comparison.label,
    aliases: comparison.symbols,
    words: EVERYDAY_WORDS[comparison.symbols[0] ?? '']?.split(' '),
    detail: comparison.symbols[0],
    note: comparison.help,
    help: `${comparison.help}.${left.readsNullable ? ` ${NULL_NOTE}` : ''}`,
    value: comparison,
  }));
  const help =
    'Pick how the field is compared. Only the comparisons that suit its type are listed. Typing a sign or a word, such as >= or over, finds its entry too.';
  return desk.session.pickFrom(left.title ?? left.text, items, {
    help,
    placement,
    searchesDetails: true,
    startsOn: ({ label }) => label === present?.label,
  });
}

/** Gives the values of a term as they are put on the value line again. */
function retypedValues(
  builder: Builder,
  before: Term,
  types: readonly ValueType[],
  isList: boolean,
): string[] {
  const scope = builder.scope();
  const fits = (value: string): boolean => {
    const old = attempt(() => compileExpression(value, scope));
    return !(old instanceof UserError) && types.includes(old.type);
  };
  const { words } = termInWords(before);
  const retyped = (value: string): string =>
    isList && /[,;]/.test(value) ? value : retypedValue(value, types[0]!, scope);
  return words.flatMap((typed, index) => {
    const value = before.values[index]!;
    return fits(value) ? (typed ?? retyped(value)) : [];
  });
}

async function askValuesOf(
  builder: Builder,
  { left, before, values: ask }: TermRequest,
  comparison: Comparison,
): Promise<ComposedTerm | undefined> {
  const types: ValueType[] = left.type === 'T' ? ['T', 'D'] : [left.type];
  const letterCase = left.type === 'C' ? { isIgnored: before?.ignoresCase ?? false } : undefined;
  const isList = comparison.values === 'list';
  const retyped = before ? retypedValues(builder, before, types, isList) : [];
  const values: string[] = [];
  for (let step = 0; step < (comparison.values === 'list' ? 1 : comparison.values); step++) {
    const title = [
      left.title ?? left.text,
      comparison.label,
      ...(comparison.values === 2 ? [step === 0 ? '<from> and ...' : '... and <to>'] : []),
    ].join(' ');
    const typed = await ask({
      title,
      types,
      left: left.text,
      isList,
      letterCase,
      periodEnd: periodEndOf(comparison, step),
      proposed: isList ? retyped.join(', ') : retyped[step],
    });
    if (!typed) return undefined;
    values.push(...typed);
  }
  const isPeriod = comparison.values === 1 && values.length === 2;
  return {
    left: left.text,
    comparison: isPeriod ? comparisonNamed(comparison.forPeriod!) : comparison,
    values,
    ignoresCase: letterCase?.isIgnored === true && values.length > 0,
  };
}

/** Asks for a comparison and its values. Returns undefined if the user backs out of the comparison. */
export async function composeTerm(builder: Builder, request: TermRequest): Promise<ComposedTerm | undefined> {
  const { before, onComparison } = request;
  for (let comparison = before && termInWords(before).comparison; ;) {
    onComparison?.(undefined);
    comparison = await chooseComparison(builder, request, comparison);
    if (!comparison) return undefined;
    onComparison?.(comparison.label);
    const term = await askValuesOf(builder, request, comparison);
    if (term) return term;
  }
}

/** Asks for And or Or. With `offers`, the list also has Done, which returns undefined just as Esc does. */
export async function chooseConnector(
  { desk, placement }: Builder,
  title: string,
  offers?: { readonly finishHint?: string | undefined },
): Promise<Connector | typeof FINISH | undefined> {
  const items: Item<Connector | typeof FINISH | null>[] = [
    { label: 'And', detail: 'Rows must also pass another test', value: '.AND.' },
    { label: 'Or', detail: 'Rows may pass another test instead', value: '.OR.' },
    ...(offers ? [{ label: 'Done', detail: 'That is all', value: null }] : []),
  ];
  const hint = offers?.finishHint;
  const choice = await desk.session.pickFrom(title, items, {
    help: 'And narrows the rows, and Or widens them. And is worked out before Or; Nest puts in parentheses to change that.',
    placement,
    commands: (_, done) => (hint ? { 'dialog.finish': { run: () => done(FINISH), hint } } : {}),
  });
  return choice ?? undefined;
}
