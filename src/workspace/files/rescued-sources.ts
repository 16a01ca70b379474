// A rescued source is a text that was unsaved in the source editor when the terminal's connection dropped. It waits in
// the user's own folder, as a JSON file, until the editor is next opened.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { userFolder } from '../../base/environment.ts';
import { listed } from '../../base/wording.ts';
import type { Access } from '../../engine/access.ts';

const VERSION = 1;
const MOST_NAMED = 3;

/** Holds the unsaved text of one file. */
export interface RescuedSource {
  /** This is the file's full path. A text that had no file yet has none. */
  readonly path?: string | undefined;
  readonly title: string;
  readonly text: string;
  readonly line: number;
  /** This is a digest of the file's bytes when the editor read them, which tells whether they have changed since. */
  readonly digest: string;
}

function folder(): string {
  return join(userFolder(), 'unsaved-sources');
}

/** Saves a text that was being edited. It is called as the program ends, so it is synchronous and ignores failure. */
export function rescueSource({ files }: Access, source: RescuedSource): void {
  try {
    files.makeFolder(folder());
    const path = join(folder(), `${Date.now()}-${randomUUID()}.json`);
    files.writeText(path, JSON.stringify({ version: VERSION, ...source }), false, 0o600);
  } catch {
    // The home folder is full, or cannot be written.
  }
}

function rescuedIn({ files }: Access, path: string): RescuedSource | undefined {
  try {
    const file = files.open(path);
    try {
      const held = JSON.parse(file.read(0, file.stats().size).toString()) as RescuedSource & {
        version: unknown;
      };
      return held.version === VERSION && typeof held.text === 'string' ? held : undefined;
    } finally {
      file.close();
    }
  } catch {
    return undefined;
  }
}

/** Lists the rescued texts, latest first, each with a function that deletes it. One that cannot be read is left alone. */
export function rescuedSources(access: Access): (RescuedSource & { readonly forget: () => void })[] {
  return access.files
    .namesIn(folder())
    .toReversed()
    .flatMap((name) => {
      const path = join(folder(), name);
      const source = rescuedIn(access, path);
      return source ? { ...source, forget: () => access.files.remove(path) } : [];
    });
}

/** Gives the notice that tells a user of rescued texts, if there are any that the user could go on with. */
export function rescuedSourcesNotice(access: Access): string | undefined {
  const titles = access.allows('saveOwnFiles')
    ? [...new Set(rescuedSources(access).map(({ title }) => title))]
    : [];
  if (titles.length === 0) return undefined;
  const named = titles.length > MOST_NAMED ? `${titles.length} files` : listed(titles, 'and');
  return `Your unsaved text of ${named} was kept. Open the source editor to go on with it.`;
}
