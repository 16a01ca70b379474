import { conditionOf, linesOf } from '../../query/conditions/lines.ts';
import { readTerm } from '../../query/conditions/read-term.ts';
import { NameTakenError } from '../../query/library/library.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { readyToSave } from '../../workspace/queries.ts';
import { nameQuery } from '../choosers/name-query.ts';
import type { Draft } from './draft.ts';

/** Returns a condition without its values. */
function outlineOf(condition: string): string {
  const outline = (text: string): string => {
    const term = readTerm(text);
    return term ? `${term.left} ${term.comparison.label}` : text;
  };
  return conditionOf(linesOf(condition).map((line) => ({ ...line, text: outline(line.text) })));
}

/**
 * Returns true if saving may replace `existing` without asking. That holds for the query that was opened, unless
 * someone has changed it since. It also holds for one that differs only in its values, which is what a nightly macro
 * saves again and again.
 */
function isOwn(existing: SavedQuery, query: SavedQuery, stored: SavedQuery | undefined): boolean {
  if (stored?.name === existing.name) return existing.condition === stored.condition;
  return (
    existing.description === query.description && outlineOf(existing.condition) === outlineOf(query.condition)
  );
}

/**
 * Saves the draft in the table's query library, asking for a name if it has none. Returns false if the user backs
 * out.
 */
export async function saveDraft(draft: Draft): Promise<boolean> {
  const { desk, stored } = draft;
  const checked = readyToSave(desk.workspace, desk.area, draft.queryWith(draft.condition));
  const naming =
    checked.name === '' ? await nameQuery(desk, { title: 'Name for this query', mayReplace: true }) : checked;
  if (!naming) return false;
  const query = { ...checked, name: naming.name, description: naming.description };
  const library = desk.workspace.libraryOf(desk.area);
  try {
    await library.save(query, (existing) => isOwn(existing, query, stored));
  } catch (error) {
    if (!(error instanceof NameTakenError)) throw error;
    const { name, description, condition } = error.existing;
    const cause =
      stored?.name === name
        ? `Someone has changed ${name} since you opened it`
        : `There is another query ${name}`;
    if (await desk.session.confirm(`Replace ${name}?`, `${cause}: ${description}\n${condition}`)) {
      await library.save(query, () => true);
    } else {
      draft.query = { ...draft.query, name: '' };
      return saveDraft(draft);
    }
  }
  draft.markSaved(query);
  return true;
}
