import type { Desk } from '../desk/desk.ts';
import type { Action } from '../session/action.ts';

/** This action shows the rows of a local view of a Visual FoxPro database. */
export const LOCAL_VIEW_ACTION: Action<Desk> = {
  id: 'query.views',
  title: 'Views',
  help: "Run a query that is saved in the folder's Visual FoxPro database",
  words: 'local view dbc container foxpro',
  whyNot: undefined,
  run: async (desk) => (await import('../desk/open-local-view.ts')).pickLocalView(desk),
};
