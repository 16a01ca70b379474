import { counted, excerpt } from '../../base/wording.ts';
import { findValue } from '../../folder/find/find-value.ts';
import { SoughtValue } from '../../folder/find/sought-value.ts';
import { shownText } from '../../folder/typed-cell.ts';
import type { Desk } from '../desk/desk.ts';
import { askFolder, folderTitle } from './ask-folder.ts';
import { numberColumn, RecordRows, tellOfUnread, textColumn } from './record-rows.ts';

const COLUMNS = [textColumn('Table'), numberColumn('Record'), textColumn('Field'), textColumn('Value')];

/** Asks for a folder and a value, and lists every field that holds it. */
export async function findInFolder(desk: Desk): Promise<void> {
  const { session, workspace } = desk;
  const listing = await askFolder(desk, 'Find in which folder?');
  if (!listing) return;
  const prompt = {
    title: 'Find in every table',
    note: 'A text, a number or a date',
    help: 'Text is found anywhere in a field or a memo, in any letter case. A field of numbers or dates must have that very value. Deleted records are passed over.',
  };
  const asked = await session.askUnderMenu(prompt, (text) => ({
    text,
    sought: new SoughtValue(text, workspace.settings),
  }));
  if (!asked) return;
  const { text, sought } = asked;
  const rows = new RecordRows(desk, COLUMNS);
  const job = findValue(workspace, listing.tables, sought, ({ table, recno, field, value }) =>
    rows.add([table.name, recno, field, shownText(sought.shortened(value), workspace.settings)], {
      path: table.path,
      recno,
      field,
    }),
  );
  const unread = await rows.fill('Searching', job);
  await rows.show({
    alias: 'FOUND',
    title: `"${excerpt(text.trim())}" in ${folderTitle(listing.folder)}`,
    whenEmpty: `Nothing was found in ${counted(listing.tables.length - unread.length, 'table')}.`,
  });
  await tellOfUnread(desk, unread);
}
