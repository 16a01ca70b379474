// This file builds one line of a query, by popups or as typed text.
import { compileCondition } from '../../query/compile.ts';
import { readQuantified, writeQuantified } from '../../query/conditions/child-test.ts';
import { readTerm } from '../../query/conditions/read-term.ts';
import { blankAnswers } from '../../workspace/variables.ts';
import { builderWith } from '../choosers/builder.ts';
import { chooseSubject, chooseValues } from '../choosers/choose-expression.ts';
import { FINISH } from '../choosers/compose-term.ts';
import { composeTest, type ComposedTest } from '../choosers/compose-test.ts';
import { QUANTIFIER_ITEMS } from '../choosers/many-records.ts';
import type { Draft } from './draft.ts';
import type { LinePlace } from './line-actions.ts';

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

async function changeQuantifier({ desk, placement }: Draft, line: string): Promise<string | undefined> {
  const { alias, condition, quantifier: current } = readQuantified(line)!;
  const items = QUANTIFIER_ITEMS.filter(({ value }) => condition || value !== 'all');
  const help = 'Say how many of the related records must pass the tests under this line.';
  const title = `How many ${alias.toUpperCase()} records?`;
  const quantifier = await desk.session.pickFrom(title, items, { help, placement, current });
  return quantifier && writeQuantified(quantifier, alias, condition);
}

/** Builds one line. A line that fits no comparison is changed as text. */
export async function composeLine(
  draft: Draft,
  { present, inHand, previous, show }: LinePlace,
): Promise<ComposedTest | undefined> {
  const { rows, scroller } = draft.edited;
  const term = present && readTerm(present.text);
  if (present && (!term || present.group?.heading)) {
    const text = await (term
      ? changeQuantifier(draft, present.text)
      : askCondition(draft, `Line ${scroller.index + 1} as xBase text`, present.text));
    return text === undefined ? undefined : { text };
  }
  const builder = builderWith(draft, { inHand });
  const alias = previous?.group?.alias;
  return composeTest(builder, {
    present: term,
    keepsNull: draft.isAsked,
    show,
    values: chooseValues,
    subject: (current) =>
      chooseSubject(builder, {
        current,
        finish: rows.length > 0 ? FINISH : undefined,
        offersTests: true,
        previous: alias === undefined ? undefined : { alias, number: rows.indexOf(previous!) + 1 },
        asksAboutMany: draft.isAsked ? 'always' : undefined,
      }),
  });
}
