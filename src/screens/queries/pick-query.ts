import type { SavedQuery } from '../../query/library/saved-query.ts';
import { queryWithAnswers } from '../../workspace/queries.ts';
import type { Desk, DeskOptions } from '../desk/desk.ts';
import { chooseQuery, useQuery } from './use-query.ts';

/**
 * Opens the list of queries. Esc there calls `close`, and / leads to the menu, where a query can be made or edited
 * first.
 */
export async function offerQueries(desk: Desk, close: () => void): Promise<void> {
  const { session } = desk;
  const [menuKey] = session.keymap.keysFor('browse', 'menu.open');
  const below = session.handlers();
  let next: string | undefined;
  const query = await chooseQuery(desk, 'Use', [], {
    lead: `Pick a query. ${below['query.new'] ? 'To make or change one first, press' : 'Esc goes back; press'} ${menuKey} for the menu.`,
    leavesOn: (text) => (next = text === menuKey ? 'menu.open' : undefined) !== undefined,
    // A macro may name a query action here, just as in the browse window.
    commands: (_, done) =>
      Object.fromEntries(
        Object.keys(below)
          .filter((id) => /^query\.|^desk\.exit/.test(id))
          .map((id) => [id, { run: () => done(void (next = id)) }]),
      ),
  });
  if (query) await useQuery(desk, query);
  else if (next) below[next]?.run();
  else close();
}

/** Returns the options that make a desk open on the list of queries, and end as soon as one is used. */
export function pickingQuery(
  onPick: (query: SavedQuery) => void,
): Pick<DeskOptions, 'onUse'> & { readonly onOpen: (desk: Desk) => Promise<void> } {
  return {
    onOpen: (desk) => offerQueries(desk, () => desk.session.end()),
    onUse(filter, { table }, { session }) {
      onPick(queryWithAnswers(filter, table));
      session.end();
    },
  };
}
