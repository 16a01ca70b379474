import { dirname, extname, join, resolve } from 'node:path';
import type { Job } from '../../base/job.ts';
import { isSameFile } from '../../engine/connection.ts';
import type { Workspace } from '../workspace.ts';
import { findLinks } from './find-links.ts';
import type { TableLink } from './table-link.ts';

/** These files state links, so the links are looked for again when one of them changes. */
const STATING = ['.rules', '.view', '.dbc'];

/** Gives the links of a folder. Popups and forms open far more often than tables come and go, so the answer is kept. */
export function* folderLinks(workspace: Workspace, folder: string): Job<readonly TableLink[]> {
  const { files } = workspace.access;
  const stating = files.namesIn(folder).filter((name) => STATING.includes(extname(name).toLowerCase()));
  const stamp = [
    folder,
    ...files.tablesIn(folder),
    ...stating.map((name) => files.stats(join(folder, name))?.mtimeMs),
  ].join('\0');
  if (workspace.knownLinks?.stamp !== stamp)
    workspace.knownLinks = { stamp, links: yield* findLinks(workspace, folder) };
  const given = workspace.givenLinks.filter(({ child }) => resolve(dirname(child)) === resolve(folder));
  const isReplaced = (link: TableLink): boolean =>
    given.some(
      (one) =>
        isSameFile(one.child, link.child) &&
        (link.source === 'guess'
          ? one.key === link.key || isSameFile(one.parent, link.parent)
          : one.key === link.key),
    );
  return [...given, ...workspace.knownLinks.links.filter((link) => !isReplaced(link))];
}
