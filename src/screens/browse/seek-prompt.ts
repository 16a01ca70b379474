import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { seekTyped } from '../../engine/indexes/seek.ts';
import { describeTag, tagsOf } from '../../engine/indexes/table-tags.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import type { Desk } from '../desk/desk.ts';

const PROMPT_ROWS = 6;

/** The cursor follows what is typed. Esc puts it back. */
export async function seekAsTyped(desk: Desk, typed = ''): Promise<void> {
  const { session, workspace, area, open: sheet } = desk;
  const [start, tag] = [sheet.here, area.order.tag!];
  const selection = execute(workspace, rowsOf(area, { filters: [area.filter] }));
  const accepts = (recno: number): boolean => {
    selection.row.cursor.goTo(recno);
    return !selection.row.cursor.isPastEnd && selection.passes();
  };
  const facts = tagsOf(workspace, area.table).findLast(({ name }) => name === tag);
  let miss: string | undefined;
  const onEdit = (text: string): void => {
    const found =
      text === '' ? undefined : attempt(() => seekTyped(workspace, area.table, tag, text, accepts));
    const place = found && !(found instanceof UserError) ? sheet.rows.placeOf(found.recno) : undefined;
    if (place !== undefined) sheet.moveNearTop(place);
    const isFound = place !== undefined && !(found instanceof UserError) && found?.isMatch;
    miss =
      found instanceof UserError
        ? found.message
        : isFound || text === ''
          ? undefined
          : `No row has a key that starts with "${excerpt(text)}".`;
  };
  onEdit(typed);
  const prompt = {
    title: `Seek in ${tag}`,
    help: 'Type the start of a key. The cursor goes to the first row that has it, or to the row after where it would be.',
    typed,
    placement: () => ({ x: 3, y: session.size.height - 1 - PROMPT_ROWS, bottom: session.size.height - 1 }),
    note: () => miss ?? `The key is ${facts ? describeTag(facts) : tag}`,
    onEdit,
  };
  const isKept = await session.ask(prompt, () => {
    // A macro must not go on to change the row that only happens to come next.
    if (miss && desk.options.isUnattended) throw new UserError(miss);
    return true;
  });
  if (!isKept && start !== undefined) sheet.moveTo(start);
}
