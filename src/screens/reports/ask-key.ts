// This file asks for the values in a report design.
import { UserError } from '../../base/user-error.ts';
import type { DesignKey } from '../../reports/design-keys.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import type { LayoutDraft } from './layout-draft.ts';

const NONE = '(none)';
const TOTALS = {
  Sum: 'SUM',
  Count: 'COUNT',
  Average: 'AVG',
  Minimum: 'MIN',
  Maximum: 'MAX',
  'Standard deviation': 'STD',
  Variance: 'VAR',
};

async function askTotal(draft: LayoutDraft): Promise<string | undefined> {
  const items = Object.entries(TOTALS).map(([label, value]) => ({ label, value }));
  const name = await draft.desk.session.pickFrom('Which total?', items, {
    help: 'It is worked out for each group, and for all rows.',
    placement: draft.placement,
  });
  if (name === undefined || name === 'COUNT') return name && 'COUNT()';
  const expression = await chooseField(draft, {
    title: `${name} of`,
    ...(!name.startsWith('M') && { types: ['N'] }),
  });
  return expression && `${name}(${expression})`;
}

/** Asks for the value of one key of a design. The empty text removes the key, and undefined leaves it as it is. */
export async function askKey(
  draft: LayoutDraft,
  { title, takes, help }: DesignKey,
  present: string | undefined,
  isRequired: boolean,
): Promise<string | undefined> {
  const { desk, placement } = draft;
  if (takes === 'flag') return present === undefined || present === 'off' ? 'on' : '';
  if (takes === 'total') return askTotal(draft);
  if (takes === 'expression') {
    const text = await chooseField(draft, {
      current: present,
      ...(!isRequired && { title, first: [{ label: NONE, value: NONE }] }),
    });
    return text === NONE ? '' : text;
  }
  if (takes === 'text' || takes === 'number')
    return desk.session.ask({ title, help: `${help}.`, proposed: present, placement, note: help }, (text) => {
      if (takes === 'number' && !/^(\d{1,3}([.,]\d{1,4})?)?$/.test(text.trim()))
        throw new UserError('Type a number below 1000, or nothing.');
      return text.trim();
    });
  const words = takes === 'area' ? draft.scope().links.map(({ alias }) => alias) : takes;
  const items = [
    ...words.map((word) => ({ label: word, value: word })),
    ...(isRequired ? [] : [{ label: NONE, value: '' }]),
  ];
  return desk.session.pickFrom(title, items, {
    help: `${help}.`,
    lead: help,
    placement,
    current: present,
  });
}
