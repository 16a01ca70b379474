// This file leads through the popups of one line of a query: field, comparison, value and connector. Esc goes back one
// step.
import { attempt, UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { compileCondition, compileExpression, type Expression } from '../../query/compile.ts';
import { comparisonsFor, type Comparison } from '../../query/conditions/comparisons.ts';
import type { Connector } from '../../query/conditions/lines.ts';
import type { Term } from '../../query/conditions/read-term.ts';
import { retypedValue } from '../../query/conditions/typed-value.ts';
import { ignoresCase, inCaseOfLeft, withCaseSwitched, writeTerm } from '../../query/conditions/write-term.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { blankAnswers } from '../../workspace/variables.ts';
import { chooseField, chooseValues } from '../choosers/choose-expression.ts';
import type { Draft, PendingLine } from './draft.ts';

/** A popup returns this for Ctrl+W, which saves the query and uses it. No expression has this text. */
export const FINISH = '(finish';

const NULL_NOTE = 'A record whose field is NULL passes no comparison but "is blank".';

function chooseComparison(
  draft: Draft,
  left: Expression,
  present: Comparison | undefined,
): Promise<Comparison | undefined> {
  const items = comparisonsFor(left.type).map((comparison) => ({
    label: comparison.label,
    aliases: comparison.symbols,
    detail: comparison.symbols[0],
    note: comparison.help,
    help: `${comparison.help}.${left.readsNullable ? ` ${NULL_NOTE}` : ''}`,
    value: comparison,
  }));
  const help =
    'Pick how the field is compared. Only the comparisons that suit its type are listed. Typing a sign, such as >=, finds its entry too.';
  return draft.desk.session.pickFrom(left.text, items, {
    help,
    placement: draft.placement,
    current: present,
  });
}

/** Asks for the values of a comparison, and returns the line's term. `before` is what the line held. */
async function completeTerm(
  draft: Draft,
  left: Expression,
  comparison: Comparison,
  before: Term | undefined,
  isCaseIgnored: boolean,
): Promise<Term | undefined> {
  const types: ValueType[] = left.type === 'T' ? ['T', 'D'] : [left.type];
  const letterCase = left.type === 'C' ? { isIgnored: isCaseIgnored } : undefined;
  const fits = (value: string): boolean => {
    const old = attempt(() => compileExpression(value, draft.scope()));
    return !(old instanceof UserError) && types.includes(old.type);
  };
  const isList = comparison.values === 'list';
  const retyped = (before?.values ?? [])
    .filter(fits)
    .map((value) => (isList && /[,;]/.test(value) ? value : retypedValue(value, left.type, draft.scope())));
  const values: string[] = [];
  for (let step = 0; step < (comparison.values === 'list' ? 1 : comparison.values); step++) {
    const title = [
      left.text,
      comparison.label,
      ...(comparison.values === 2 ? [step === 0 ? '<from> and ...' : '... and <to>'] : []),
    ].join(' ');
    const typed = await chooseValues(draft, {
      title,
      types,
      left: left.text,
      isList,
      letterCase,
      proposed: isList ? retyped.join(', ') : retyped[step],
    });
    if (!typed) return undefined;
    values.push(...typed);
  }
  const term = { left: left.text, comparison, values };
  return letterCase?.isIgnored && values.length > 0 && !ignoresCase(term)
    ? withCaseSwitched(term)
    : inCaseOfLeft(term);
}

/**
 * Builds one line from popups. Returns its xBase text, FINISH, or undefined if the user backs out of the field
 * popup.
 */
export async function composeLine(
  draft: Draft,
  place: PendingLine,
  present?: Term,
): Promise<string | undefined> {
  const isCaseIgnored = present !== undefined && ignoresCase(present);
  const before = isCaseIgnored ? withCaseSwitched(present) : present;
  const show = (parts: Partial<PendingLine>): void => {
    draft.pending = { ...place, ...parts };
    draft.scroller.moveTo(place.index);
  };
  try {
    for (let field = before?.left, comparison = before?.comparison; ;) {
      show({});
      field = await chooseField(draft, {
        current: field,
        finish: draft.lines.length > 0 ? FINISH : undefined,
      });
      if (field === undefined || field === FINISH) return field;
      const left = compileExpression(field, draft.scope());
      for (
        show({ left: field });
        (comparison = await chooseComparison(draft, left, comparison));
        show({ left: field })
      ) {
        show({ left: field, comparison: comparison.label });
        const term = await completeTerm(draft, left, comparison, before, isCaseIgnored);
        if (term) return writeTerm(term, draft.scope());
      }
    }
  } finally {
    draft.pending = undefined;
  }
}

/** Asks for And or Or. With `offersDone` the list also has Done, which returns undefined just as Esc does. */
export async function chooseConnector(
  draft: Draft,
  title: string,
  offersDone: boolean,
): Promise<Connector | typeof FINISH | undefined> {
  const items: Item<Connector | typeof FINISH | null>[] = [
    { label: 'And', detail: 'Rows must also pass another test', value: '.AND.' },
    { label: 'Or', detail: 'Rows may pass another test instead', value: '.OR.' },
    ...(offersDone ? [{ label: 'Done', detail: 'That is all', value: null }] : []),
  ];
  const choice = await draft.desk.session.pickFrom(title, items, {
    help: 'And narrows the rows, and Or widens them. And is worked out before Or; Nest puts in parentheses to change that.',
    placement: draft.placement,
    commands: (_, done) =>
      offersDone ? { 'dialog.finish': { run: () => done(FINISH), hint: 'Save and use' } } : {},
  });
  return choice ?? undefined;
}

/** Asks for a condition as xBase text, and accepts only one that compiles. */
export function askCondition(draft: Draft, title: string, proposed: string): Promise<string | undefined> {
  const help =
    'Type a condition in xBase, such as AMOUNT >= 10000 .AND. customer->STATE = "OH". Write m->NAME for a value that is to be asked for each time.';
  const note =
    proposed === ''
      ? 'Such as AMOUNT >= 10000 .AND. PAID'
      : 'Typing replaces it all. An arrow key keeps it, to be edited.';
  return draft.desk.session.ask({ title, help, proposed, note, placement: draft.placement }, (text) => {
    const { questions } = draft.queryWith(text.trim());
    return compileCondition(text.trim(), {
      ...draft.scope(),
      variables: new Map([...draft.answers, ...blankAnswers(questions)]),
    }).text;
  });
}
