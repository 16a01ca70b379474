import type { Table } from '../data/table.ts';
import { literalOf } from '../query/conditions/literal.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import { parse } from '../query/syntax/parser.ts';
import { namesIn } from '../query/syntax/tree.ts';
import type { Filter } from '../workspace/work-area.ts';
import { chooseQuery, useQuery } from './actions/query-actions.ts';
import type { Desk } from './desk.ts';
import type { DeskStart } from './open-desk.ts';

/** The script that gets the condition has no way to know what was answered, so the answers are written in. */
function withAnswers({ query: { condition }, variables }: Filter, table: Table): string {
  return namesIn(parse(condition)).reduceRight((text, { alias, name, at, end }) => {
    const isVariable = alias === undefined ? !table.fieldNamed(name) : alias.toUpperCase() === 'M';
    const answer = isVariable ? variables.get(name.toUpperCase()) : undefined;
    return answer ? `${text.slice(0, at)}(${literalOf(answer.type, answer.value)})${text.slice(end)}` : text;
  }, condition);
}

/**
 * Makes the desk open on the list of queries, and end as soon as one is used. Esc in that list ends it with
 * none, and / leads on to the whole menu, where a query can be made or edited first.
 */
export function pickingQuery(onPick: (query: SavedQuery) => void): Pick<DeskStart, 'onOpen' | 'onUse'> {
  const onOpen = async (desk: Desk): Promise<void> => {
    const { session } = desk;
    const [menuKey] = session.keymap.keysFor('browse', 'menu.open');
    let wantsMenu = false;
    const query = await chooseQuery(desk, 'Use', [], {
      lead: `Pick a query. To make or change one first, press ${menuKey} for the menu.`,
      leavesOn: (text) => (wantsMenu = text === menuKey),
    });
    if (query) await useQuery(desk, query);
    else if (wantsMenu) session.handlers()['menu.open']?.run();
    else session.end();
  };
  return {
    onOpen,
    onUse: (filter, { table }) => onPick({ ...filter.query, condition: withAnswers(filter, table) }),
  };
}
