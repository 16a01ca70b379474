// The old query program kept its colours and options in the memory file QQUERY.QSM.
import { finish, stepless } from '../../base/job.ts';
import { attempt } from '../../base/user-error.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { datumOf } from '../values/datum.ts';
import type { Folders } from './folders.ts';
import { memoryFileBytes } from './memory-file.ts';

/** The name of the file. */
export const QUERY_SETTINGS_FILE = 'qquery.qsm';

/** The variables of a new file. */
export const USUAL_QUERY_SETTINGS: Readonly<Record<string, string>> = {
  QQSCRNNRML: 'W/N,N/W,N',
  QQSCRNBOLD: 'W+/N',
  QQSCRNBLNK: 'W+*/N',
  QQSCRNHLPB: 'N/W',
  QQSCRNHLPT: 'W/N',
  QQSCOLNRML: 'W+/B,W+/BG,B',
  QQSCOLBOLD: 'GR+/B',
  QQSCOLBLNK: 'W+*/B',
  QQSCOLHLPB: 'B/W',
  QQSCOLHLPT: 'W+/BG',
  QQSCOPTION: '/FLDPOP',
};

/** Makes the file in the current folder, unless one can be found or nothing can be saved there. */
export function provideQuerySettings({ access, settings }: Workspace, folders: Folders): void {
  if (folders.find(QUERY_SETTINGS_FILE, []) || !access.allows('saveOwnFiles')) return;
  const variables = Object.entries(USUAL_QUERY_SETTINGS).map(([name, text]) => ({
    name,
    value: datumOf(text),
  }));
  const bytes = memoryFileBytes(variables, codePageNamed('cp437'), settings);
  const path = folders.pathOf(QUERY_SETTINGS_FILE);
  attempt(() => finish(writeWholeFile(access, path, false, (output) => stepless(() => output.add(bytes)))));
}
