// This file shows the first screen in a folder, and carries out what is picked there.
import { basename } from 'node:path';
import { isFolder } from '../../base/files/find-file.ts';
import { messageOf, UserError } from '../../base/user-error.ts';
import type { Handlers } from '../../widgets/layer.ts';
import type { Item, Page } from '../../widgets/list-popup.ts';
import { tableTitle } from '../../workspace/links/table-link.ts';
import { FolderContents, type SavedWork } from '../browse/folder-contents.ts';
import { StartScreen, startTitle } from '../browse/start-screen.ts';
import { tableItemsIn, typedPathItem, type Choice } from '../choosers/choose-table.ts';
import type { Desk } from '../desk/desk.ts';
import { useQuery } from '../queries/use-query.ts';
import { loadSqlFile } from '../sql/sql-actions.ts';
import { runDesign } from './print-actions.ts';
import { openViewFile } from './view-actions.ts';

/** Stands for the wish to ask a question about the table at `path`. */
interface Question {
  readonly kind: 'ask';
  readonly path: string;
}

/** Opens a table, or switches to it if it is open. */
type OpenTable = (choice: Choice) => Promise<void>;

type Picked = Choice | SavedWork | Question;

const ASK = 'query.ask';
/** Nobody reads the sizes and links under a macro, which therefore does not wait for them in a larger folder. */
const MOST_READ_UNATTENDED = 100;

const HELP = `These are the tables of the folder, with their sizes and the tables that each is linked to. The links of \
the table under the cursor stand below the list, each with where it was learnt. A guess should be checked.

Type a few letters to narrow the list. Pick a folder to look inside it, or type a path.

Saved queries, views and reports stand at the right, if there are any. Right goes there, and Enter opens one.

Ctrl+R opens the navigator, which lists the folder's programs, forms and projects too.

Esc leads to the menu, where Areas, Tables brings this screen back.`;

async function pickIn(desk: Desk, contents: FolderContents): Promise<Picked | undefined> {
  const { session, options } = desk;
  const { folder, tablePaths } = contents;
  const saved = await contents.savedItems();
  const pages: Page<Picked>[] = [
    { title: startTitle(folder), items: tableItemsIn(desk, folder, { offersRecent: true }) },
    ...(saved.length > 0 ? [{ title: 'Saved work', items: saved }] : []),
  ];
  const isRead = !options.isUnattended || tablePaths.length <= MOST_READ_UNATTENDED;
  const task = isRead
    ? session.background(
        contents.read(),
        () => undefined,
        (error) => session.notify(messageOf(error)),
      )
    : undefined;
  const commands = (item: Item<Picked> | undefined, done: (picked: Picked) => void): Handlers => {
    const table = item?.value;
    const showFiles = (): void => done({ kind: 'navigator' });
    const navigator = {
      'start.navigator': { run: showFiles, hint: 'Files' },
      'areas.navigator': { run: showFiles },
    };
    if (typeof table !== 'string' || isFolder(table)) return navigator;
    const run = (): void => done({ kind: 'ask', path: table });
    return { 'start.ask': { run, hint: 'Ask a question' }, [ASK]: { run }, ...navigator };
  };
  const advice = (isOnSaved: boolean): string => {
    const [enter, ask] = ['dialog.accept', 'start.ask'].map((id) => session.keymap.keysFor('list', id)[0]);
    if (isOnSaved) return `${enter} opens the saved work under the cursor.`;
    if (tablePaths.length === 0) return 'Pick a folder, or type a path.';
    return `${enter} shows a table's rows${ask ? `; ${ask} asks a question` : ''}.`;
  };
  const picked = await session.show<Picked | undefined>(
    (done) =>
      new StartScreen<Picked>(
        {
          pages,
          contents,
          help: HELP,
          enterHint: 'Open',
          fallback: (typed) => typedPathItem(desk, folder, typed),
          commands,
          advice,
          isReading: () => task?.isRunning ?? false,
        },
        done,
      ),
  );
  if (task?.isRunning) task.stop();
  return picked;
}

/** A design does not name its table, so the user picks one. The cursor starts on the table whose fields it uses. */
export function chooseTableFor(
  { session, workspace }: Desk,
  contents: FolderContents,
  design: string | undefined,
  { title, verb } = { title: `Run ${basename(design ?? '')} on which table?`, verb: 'Run' },
): Promise<string | undefined> {
  const items = contents.tablePaths.map((path) => ({ label: tableTitle(path), value: path }));
  return session.pickFrom(title, items, {
    help: 'The report lists the rows of this table. The cursor starts on the table whose fields the design uses.',
    leadIfEmpty: 'There is no table in this folder. Open one, and then use Print, Run.',
    current: design && contents.tableBestFor(workspace.access.files.readText(design)),
    enterHint: verb,
  });
}

/** Opens what was picked. Gives false if the user backs out before anything is open. */
async function openPicked(
  desk: Desk,
  contents: FolderContents,
  picked: Picked,
  open: OpenTable,
): Promise<boolean> {
  if (typeof picked === 'string' || !('kind' in picked)) await open(picked);
  else if (picked.kind === 'navigator' || picked.kind === 'project')
    await (await desk.navigator()).show(contents.folder, 'path' in picked ? picked.path : undefined);
  else if (picked.kind === 'view') await openViewFile(desk, picked.path);
  else if (picked.kind === 'sql') {
    loadSqlFile(desk, picked.path);
    await (await import('../sql/sql-window.ts')).showSqlWindow(desk, 'text', contents.folder);
  } else if (picked.kind === 'databaseView')
    await (await import('../desk/open-local-view.ts')).openLocalView(desk, picked.view);
  else {
    const table = picked.kind === 'design' ? await chooseTableFor(desk, contents, picked.path) : picked.path;
    if (table === undefined) return false;
    await open(table);
    if (!desk.sheet) return false;
    if (picked.kind === 'query') await useQuery(desk, picked.query);
    else if (picked.kind === 'design') await runDesign(desk, picked.path);
    else desk.session.handlers()[ASK]?.run();
  }
  return true;
}

/** Shows the first screen until the user opens something or leaves it. It comes back if nothing could be opened. */
export async function showStartScreen(desk: Desk, open: OpenTable): Promise<void> {
  for (let { folder } = desk; ;) {
    if (desk.session.isEnded) return;
    const contents = new FolderContents(desk.workspace, folder);
    const picked = await pickIn(desk, contents);
    if (picked === undefined) return;
    try {
      if (typeof picked === 'string' && isFolder(picked)) folder = picked;
      else if ((await openPicked(desk, contents, picked, open)) && desk.sheet) return;
    } catch (error) {
      if (!(error instanceof UserError) || desk.sheet) throw error;
      await desk.session.showError(error);
    }
  }
}
