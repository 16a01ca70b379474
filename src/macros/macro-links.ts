// A macro states the links that were guessed while it was recorded, since other data could lead to other guesses.
import { stemOf } from '../base/files/find-file.ts';
import { UserError } from '../base/user-error.ts';
import type { TableLink } from '../workspace/links/table-link.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { escapedText } from './macro-variables.ts';

/** Is a link as a macro states it, with its tables by name. */
export type NamedLink = Pick<TableLink, 'child' | 'key' | 'parent' | 'on'>;

/** Reads what follows "link" on a macro's line. */
export function parseLink(text: string): NamedLink {
  const [, child, key, parent, on] = /^(.+?): *(.+) INTO (.+?) ON (.+)$/i.exec(text) ?? [];
  if (child && key && parent && on) return { child, key, parent, on };
  throw new UserError('Write a link like "link orders: CUSTNO INTO customer ON CUSTNO".');
}

/** Makes a link hold for as long as the workspace does. Throws if one of its tables is not in the folder. */
export function giveLink(workspace: Workspace, folder: string, link: NamedLink): void {
  const [child, parent] = [
    workspace.findTable(link.child, [folder]),
    workspace.findTable(link.parent, [folder]),
  ];
  const given: TableLink = { ...link, child, parent, source: 'guess', reason: 'as the macro states' };
  if (!workspace.givenLinks.some((one) => JSON.stringify(one) === JSON.stringify(given)))
    workspace.givenLinks.push(given);
}

/** Gives the lines that state the guessed links among the tables which are open, or which a recording names. */
export function linkLines({ knownLinks, areas }: Workspace, recording: string): string[] {
  const named = `${recording} ${areas.map(({ table }) => stemOf(table.path)).join(' ')}`.toUpperCase();
  const isNamed = (path: string): boolean => named.includes(stemOf(path).toUpperCase());
  return (knownLinks?.links ?? [])
    .filter(({ source, child, parent }) => source === 'guess' && isNamed(child) && isNamed(parent))
    .map(
      ({ child, key, parent, on }) =>
        `link ${escapedText(`${stemOf(child)}: ${key} INTO ${stemOf(parent)} ON ${on}`)}`,
    );
}
