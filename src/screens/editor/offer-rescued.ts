import { rescuedQueries } from '../../workspace/files/rescued-queries.ts';
import { faultOfQuery } from '../../workspace/queries.ts';
import type { Desk } from '../desk/desk.ts';
import { editQuery } from './edit-query.ts';

const CHOICES = [
  { label: 'Edit', detail: 'Go on where you were', value: 'edit' },
  { label: 'Later', detail: 'Ask me again next time', value: 'later' },
  { label: 'Discard', detail: 'Throw it away', value: 'discard' },
];

/** Offers each query of the current table that was being edited when the program was cut off. */
export async function offerRescued(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  for (const { query, forget } of rescuedQueries(desk.workspace.access, area.table.path)) {
    const choice = await session.pickFrom(
      `Go on with ${query.name ? `the query ${query.name}` : 'your question'}?`,
      CHOICES,
      {
        lead: `It was not saved when dbfdesk was cut off.\n${query.condition}`,
        help: 'A query that is in the editor when the line drops is kept for you. Esc is the same as Later.',
      },
    );
    if (choice === 'discard') forget();
    if (choice !== 'edit') continue;
    // This restores the query's relations. An error in the query shows in the editor, at its line.
    faultOfQuery(workspace, area, query, 'replace');
    // If the connection drops again, the editor's own copy is the one that is rescued.
    forget();
    return editQuery(
      desk,
      { query, variables: new Map(), isRescued: true, isAsked: query.name === '' },
      undefined,
    );
  }
}
