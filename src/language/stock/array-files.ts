// These methods of an array fill it with a row for each of some files.
import { basename, resolve } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { fileRow } from '../functions/files.ts';
import { pickOne } from '../input/run-menu.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, type Datum } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';
import type { List } from '../values/list.ts';

/** Supplies an array with dir() and getFile(), which need the program's folders and its screen. */
export class ArrayFiles extends Instance {
  constructor(
    private readonly machine: Machine,
    private readonly list: List,
  ) {
    super('ARRAY');
  }

  protected override members(): Members {
    const patternIn = (given: Datum | undefined): string => (given && asText(given).trim()) || '*';
    return {
      dir: (pattern, attributes) => {
        const withFolders = Boolean(attributes) && /D/i.test(asText(attributes));
        return this.fill(this.machine.folders.fitting(patternIn(pattern), withFolders), basename);
      },
      getFile: (pattern) => this.pick(patternIn(pattern)),
    };
  }

  /** With no files the array is left as it was, as in dBASE. */
  private fill(paths: readonly string[], titleOf: (path: string) => string): number {
    const rows = paths.map((path) => fileRow(this.machine.folders, path, titleOf(path)));
    if (rows.length > 0) this.list.resize([rows.length, rows[0]!.length]).items = rows.flat();
    return rows.length;
  }

  /** Lets the user tick files with Enter, and finish with the first line of the list. Esc picks none. */
  private *pick(patterns: string): Steps<number> {
    const { machine } = this;
    const paths = [...new Set(patterns.split(/\s*[;,]\s*/).flatMap((one) => machine.folders.fitting(one)))];
    if (paths.length === 0)
      throw new UserError(`No file fits ${excerpt(patterns)}, so there is none to pick.`, 'noFile');
    const ticked = new Set<string>();
    for (let line = 2; line !== 1;) {
      const texts = paths.map((path) => `[${ticked.has(path) ? 'x' : ' '}] ${basename(path)}`);
      line = yield* pickOne(machine, ['Use the ticked files', ...texts], line, { top: 3, left: 25 });
      if (line === 0) return 0;
      const path = paths[line - 2];
      if (path !== undefined && !ticked.delete(path)) ticked.add(path);
    }
    return this.fill(
      paths.filter((path) => ticked.has(path)),
      resolve,
    );
  }
}
