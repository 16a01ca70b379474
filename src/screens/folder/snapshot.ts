import { basename, resolve } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { FileExists } from '../../exchange/export/target.ts';
import { checkedSnapshotPath } from '../../folder/snapshot/snapshot-target.ts';
import { describeSnapshot, takeSnapshot } from '../../folder/snapshot/take-snapshot.ts';
import { tableOfRows } from '../../workspace/results.ts';
import type { Desk } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';
import { askFolder } from './ask-folder.ts';
import { numberColumn, textColumn } from './record-rows.ts';

function askCopy({ session, workspace, folder }: Desk): Promise<string | undefined> {
  const prompt = {
    title: 'Name of the copy',
    help: 'A name that ends in .zip makes a zip file, and any other makes a folder. It is made in the folder of the table on screen, unless you type a path.',
    proposed: 'snapshot.zip',
    note: `A zip file or a new folder, in ${resolve(folder)}`,
  };
  return session.askUnderMenu(prompt, (text) => {
    if (text.trim() === '') throw new UserError('Type a name for the copy.');
    return checkedSnapshotPath(workspace, resolve(folder, text.trim()), true);
  });
}

/** Asks for a folder and the name of its copy, takes the snapshot, and lists the files that it holds. */
export async function snapshotFolder(desk: Desk): Promise<void> {
  const { session, workspace } = desk;
  const listing = await askFolder(desk, 'Snapshot of which folder?');
  const path = listing && (await askCopy(desk));
  if (!path) return;
  const name = basename(path);
  const exists = attempt(() => checkedSnapshotPath(workspace, path, false)) instanceof FileExists;
  if (!(await mayWrite(desk, name, exists))) return;
  const snapshot = await session.wait('Copying', takeSnapshot(workspace, listing, path, exists));
  const rows = snapshot.files.map((file) => [file.name, file.bytes]);
  const table = tableOfRows([textColumn('File'), numberColumn('Bytes')], rows);
  await desk.results.show({ alias: 'SNAPSHOT', title: `Files in ${name}`, table });
  session.notify(describeSnapshot(snapshot, name));
}
